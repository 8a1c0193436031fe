import { measurerOf, withoutBounds } from "../../src/codec/layouts/bounded";
import { measureOf } from "../../src/codec/schema/kinds";
import type { DataType, Range, Schema, SchemaOf } from "../../src/codec/schema/Schema";
import { resolveLazy } from "../../src/codec/schema/walk";
import { randomLeaf } from "./randomLeaf";
import { schemaOf } from "./schemaOf";
import type { SeededRandom } from "./seededRandom";

export interface ValueOptions {
	/** Also gives values that floats, colours and sized integers round. */
	readonly rounds?: boolean;
	/** The Folders that references point at. New ones are made by default. */
	readonly folders?: readonly Instance[];
}

// prettier-ignore
const EXACT_IN_AUTO = [
	"bool", "uint8", "int32", "varint", "float32", "float64", "string", "buff", "vec2", "vec3", "color3", "vec2int16",
	"vec3int16", "brickColor", "udim", "udim2", "ray", "rect", "numberRange", "numberSequence", "colorSequence",
	"dateTime", "tweenInfo", "font", "physicalProperties", "axes", "faces",
] as const;
const MOST_PARTS = 300;
const DEEPEST = 12;

/** A value of any schema from `randomSchema`. It never holds NaN, and of a lossless schema it comes back equal. */
export function randomValue(dataType: DataType<unknown> | Schema, random: SeededRandom, options: ValueOptions = {}) {
	let partsLeft = MOST_PARTS;
	const folder = () => (options.folders !== undefined ? random.pick(options.folders) : new Instance("Folder"));
	const exactLeaf = (kind: string) => randomLeaf({ kind } as Schema, random, false);

	// The lengths lie on both sides of those at which the codecs change their method.
	const length = (isSpent: boolean): number => {
		if (isSpent) return 0;
		return random.chance(0.7) ? random.integer(0, 4) : random.pick([7, 8, 9, 16, 17, 33, 130]);
	};

	const untyped = (kinds: readonly string[], depth: number): unknown => {
		if (depth > 2 || random.chance(0.7)) return exactLeaf(random.pick(kinds));
		const entries = new Map<unknown, unknown>();
		const isList = random.chance();
		for (const position of $range(1, random.integer(0, 3))) {
			entries.set(isList ? position : random.text(position), untyped(kinds, depth + 1));
		}
		return entries;
	};

	const container = (schema: SchemaOf<"array" | "map" | "set">, count: number, depth: number): unknown => {
		const entries = new Map<unknown, unknown>();
		for (const position of $range(1, count)) {
			let key: unknown = position;
			if (schema.kind !== "array")
				key = schema.key.kind === "instanceOf" ? folder() : randomLeaf(schema.key, random, false);
			entries.set(key, schema.kind === "set" ? true : make(schema.item, depth + 1));
		}
		return entries;
	};

	const bounded = (schema: SchemaOf<"bounded">, depth: number, isSpent: boolean): unknown => {
		const { min, max }: Range = schema;
		const item = withoutBounds(schema);
		if (measureOf(schema) === "length") {
			const count = math.clamp(length(isSpent), min, max);
			if (item.kind === "string") return random.text(count);
			return item.kind === "buff" ? random.bytes(count) : container(item as SchemaOf<"array">, count, depth);
		}
		for (const _ of $range(1, 10000)) {
			const value = make(schema.item, depth);
			const amount = measurerOf(schema)?.(value) ?? (value as number);
			if (amount >= min && amount <= max) return value;
			if (typeIs(value, "number")) return math.clamp(value, min, max);
		}
		error("No value was found within the bounds");
	};

	function make(schema: Schema, depth: number): unknown {
		partsLeft -= 1;
		const isSpent = partsLeft <= 0 || depth > DEEPEST;
		switch (schema.kind) {
			case "struct":
			case "tuple": {
				const value = new Map<unknown, unknown>();
				for (const field of schema.fields) value.set(field.key, make(field.schema, depth + 1));
				return value;
			}
			case "array":
			case "map":
			case "set":
				return container(schema as SchemaOf<"array">, length(isSpent), depth);
			case "optional":
				return isSpent || random.chance(0.3) ? undefined : make(schema.item, depth);
			case "union": {
				// A recursive union ends in its last variant.
				const variant = isSpent ? schema.variants[schema.variants.size() - 1] : random.pick(schema.variants);
				return make(variant.schema, depth);
			}
			case "oneOf":
				return make(random.pick(schema.options), depth);
			case "lazy":
				return make(resolveLazy(schema), depth);
			case "bounded":
				return bounded(schema, depth, isSpent);
			case "transform":
				return schema.fromWire(make(schema.item, depth));
			case "inst":
				return random.chance(0.2) ? undefined : folder();
			case "instanceOf":
				return folder();
			case "unknown":
				return random.chance(0.2) ? folder() : untyped(["bool", "float64", "string", "buff", "vec3"], 0);
			case "auto":
				if (random.chance(0.1)) return random.chance() ? undefined : random.pick(Enum.KeyCode.GetEnumItems());
				return untyped(EXACT_IN_AUTO, 0);
			default:
				return randomLeaf(schema, random, options.rounds === true);
		}
	}

	return make(schemaOf(dataType), 0);
}
