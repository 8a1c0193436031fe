import { withoutBounds } from "../../codec/layouts/bounded";
import { raise } from "../../codec/raise";
import { expectList, expectOptions, expectSchema } from "../../codec/schema/define";
import { KINDS } from "../../codec/schema/kinds";
import { primitives } from "../../codec/schema/primitives";
import type { Schema, SchemaOf } from "../../codec/schema/Schema";
import { refuseHiddenParts } from "../../codec/schema/visibility";
import { show } from "../../codec/show";
import { expectSetName } from "./drawnWith";
import { readSpeeds, type Speeds } from "./speeds";
import type { EntitiesOptions } from "./types";
import { type Blend, blendOf } from "./values/blends";

const PLACE = "defineEntities";
const ID_KINDS: readonly Schema["kind"][] = ["varint", "varuint", "integer", "string"];
// A server has no more frames than this in a second.
const HIGHEST_RATE = 60;
// Any less would go on the messages' headers alone.
const SMALLEST_BUDGET = 256;
const LARGEST_BUDGET = 2 ** 26;
// Four moves a second, with room for a loop that waits a frame or two longer.
const LONGEST_STEP = 0.3;

export interface Interest {
	readonly field: string;
	readonly radius: number;
	/** Whether the field is a Vector2, which stands for X and Z at any height. */
	readonly isFlat: boolean;
}

export interface Owned {
	readonly fields: ReadonlySet<string>;
	/** Those of them that can have a speed. */
	readonly places: readonly string[];
	readonly maxSpeed: Speeds;
}

/** The options of `defineEntities`, checked and with their defaults. */
export interface Settings {
	readonly schema: SchemaOf<"struct">;
	readonly idSchema: Schema;
	readonly rate: number;
	readonly bytesPerSecond: number;
	readonly interest?: Interest;
	readonly blends: ReadonlyMap<string, Blend>;
	readonly owned?: Owned;
	readonly drawnWith?: string;
	/** How many ticks old a baseline may be. Both sides remember that much, which is also enough for `rewind`. */
	readonly window: number;
	/** Changes that are further apart than this many seconds are separate movements, with a rest between them. */
	readonly longestStep: number;
}

function fieldSchema(schema: SchemaOf<"struct">, name: unknown, place: string): Schema {
	const field = schema.fields.find(({ key }) => key === name);
	if (field !== undefined) return withoutBounds(field.schema);
	raise(`${place} must name a field (${schema.fields.map(({ key }) => key).join(", ")}), got ${show(name)}.`);
}

function expectAbove(value: unknown, lowest: number, place: string): number {
	if (typeIs(value, "number") && value > lowest) return value;
	raise(`${place} must be a number above ${lowest}, got ${show(value)}.`);
}

function isPlace({ kind }: Schema): boolean {
	const typeName = KINDS[kind].luauType?.lower() ?? "";
	return typeName === "cframe" || typeName.sub(1, 6) === "vector";
}

function readInterest(schema: SchemaOf<"struct">, interest: { field: unknown; radius: unknown }): Interest {
	expectOptions(interest, ["field", "radius"], `${PLACE}: interest`);
	const field = fieldSchema(schema, interest.field, `${PLACE}: interest.field`);
	const kind = field.kind;
	if (!isPlace(field)) {
		raise(`${PLACE}: interest.field must be a vector or a CFrame, and the type of ${interest.field} is ${kind}.`);
	}
	const radius = expectAbove(interest.radius, 0, `${PLACE}: interest.radius`);
	if (radius === math.huge) raise(`${PLACE}: interest.radius must be finite. Leave interest out to send everything.`);
	return { field: interest.field as string, radius, isFlat: KINDS[kind].luauType!.sub(1, 7) === "Vector2" };
}

function readBlends(schema: SchemaOf<"struct">, smooth: unknown): Map<string, Blend> {
	const blends = new Map<string, Blend>();
	for (const name of expectList(smooth, `${PLACE}: smooth`)) {
		const field = fieldSchema(schema, name, `${PLACE}: each entry of smooth`);
		const blend = blendOf(field);
		if (blend === undefined) {
			raise(
				`${PLACE}: smooth takes numbers, angles, vectors and CFrames, and the type of ${name} is ${field.kind}.`,
			);
		}
		blends.set(name as string, blend);
	}
	return blends;
}

function readOwned(schema: SchemaOf<"struct">, owned: { fields: unknown; maxSpeed?: unknown }): Owned {
	expectOptions(owned, ["fields", "maxSpeed"], `${PLACE}: owned`);
	const fields = expectList(owned.fields, `${PLACE}: owned.fields`) as string[];
	if (fields.isEmpty()) raise(`${PLACE}: owned.fields must name at least one field.`);
	const places = fields.filter((name) => isPlace(fieldSchema(schema, name, `${PLACE}: each entry of owned.fields`)));
	return {
		fields: new Set(fields),
		places,
		maxSpeed: readSpeeds(owned.maxSpeed ?? {}, places, `${PLACE}: owned.maxSpeed`),
	};
}

export function readSettings<T, Id>(options: EntitiesOptions<T, Id>): Settings {
	expectOptions(
		options,
		["value", "id", "rate", "bytesPerSecond", "interest", "smooth", "owned", "drawnWith"],
		PLACE,
	);
	const value = expectSchema(options.value, `${PLACE}: value`);
	if (value.kind !== "struct") raise(`${PLACE}: value must be a struct, got ${value.kind}.`);
	const schema = value as SchemaOf<"struct">;
	const idSchema = expectSchema(options.id ?? primitives.varint, `${PLACE}: id`);
	for (const part of [value, idSchema]) refuseHiddenParts(part, `${PLACE}: a type`, false);
	const idKind = withoutBounds(idSchema).kind;
	if (!ID_KINDS.includes(idKind) && KINDS[idKind].integer === undefined) {
		raise(`${PLACE}: id must be string or a type of whole numbers, such as varint, got ${idKind}.`);
	}
	const rate = math.min(expectAbove(options.rate ?? 20, 0, `${PLACE}: rate`), HIGHEST_RATE);
	const budget = options.bytesPerSecond ?? 16 * 1024;
	if (!typeIs(budget, "number") || !(budget >= SMALLEST_BUDGET)) {
		raise(`${PLACE}: bytesPerSecond must be a number of at least ${SMALLEST_BUDGET}, got ${show(budget)}.`);
	}
	return {
		schema,
		idSchema,
		rate,
		bytesPerSecond: math.min(budget, LARGEST_BUDGET),
		interest: options.interest !== undefined ? readInterest(schema, options.interest) : undefined,
		blends: readBlends(schema, options.smooth ?? []),
		owned: options.owned !== undefined ? readOwned(schema, options.owned) : undefined,
		drawnWith: expectSetName(options.drawnWith, PLACE),
		window: math.ceil(rate * 1.25) + 4,
		longestStep: math.max(LONGEST_STEP, 2 / rate),
	};
}
