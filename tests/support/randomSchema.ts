import type Library from "../../src";
import { measurerOf } from "../../src/codec/layouts/bounded";
import type { DataType } from "../../src/codec/schema/Schema";
import { allowsNil } from "../../src/codec/schema/walk";
import { randomLeaf } from "./randomLeaf";
import { schemaOf } from "./schemaOf";
import type { SeededRandom } from "./seededRandom";

export interface SchemaOptions {
	/** Leaves out the types whose values do not come back equal. */
	readonly lossless?: boolean;
	/** Leaves out `inst`, `instanceOf` and `unknown`. */
	readonly referenceFree?: boolean;
	/** How deeply containers may nest. The default is 3. */
	readonly depth?: number;
}

type Type = DataType<unknown>;

const WHOLE = ["uint8", "uint16", "uint24", "uint32", "int8", "int16", "int24", "int32", "varuint", "varint"] as const;
const FLOATS = ["float16", "float32", "float64"] as const;
const VECTORS = ["vec2", "vec3", "vec2int16", "vec3int16"] as const;
// prettier-ignore
const DATATYPES = [
	"color3", "brickColor", "udim", "udim2", "ray", "rect", "numberRange", "numberSequence", "colorSequence",
	"dateTime", "tweenInfo", "font", "physicalProperties", "axes", "faces",
] as const;
const LOSSY = ["unitVec3", "cframe", "compactCFrame", "region3"] as const;

/** A schema of any kinds, made with the given copy of Bytelane. The same seed gives each copy the same schema. */
export function randomSchema(Bytelane: typeof Library, random: SeededRandom, options: SchemaOptions = {}): Type {
	const either = (...makers: Array<() => Type>): Type => random.pick(makers)();
	const named = (names: ReadonlyArray<keyof typeof Library>) => () => Bytelane[random.pick(names)] as Type;
	const several = <T extends defined>(count: number, make: (index: number) => T) =>
		table.create(count, 0).map((_, index) => make(index));
	const names = (count: number) => several(count, (index) => `${random.text(2)}${index}`);

	const integer = (): Type => {
		const span = 2 ** random.pick([0, 1, 2, 3, 4, 7, 8, 13, 16, 31, 32, 33, 47, 53]) - 1;
		const min = random.pick([0, -3, -math.floor(span / 2) + 0]);
		return Bytelane.integer(min, min + math.max(0, span - random.integer(0, 2)));
	};
	const grid = (): [number, number, number] => {
		const min = random.pick([0, -1, -512, 0.3, random.number(-100, 100)]);
		const span = random.pick([0, 1, 25.5, 1024, random.number(0, 50)]);
		return [min, min + span, random.pick([1, 0.1, 0.01, 0.25, 3, 1e-9, random.number(0.001, 2)])];
	};
	const constants = () => random.pick([names(random.integer(1, 9)), [false, true], [5, "5", 0.5, false]] as const);
	const enumeration = (): Type => Bytelane.enumeration<string | number | boolean>(constants());
	const number = (): Type =>
		options.lossless !== true && random.chance(0.2)
			? Bytelane.quantized(...grid())
			: either(named(WHOLE), named(WHOLE), named(FLOATS), integer);
	const vector = (): Type =>
		options.lossless !== true && random.chance(0.4) ? Bytelane.quantizedVec3(...grid()) : named(VECTORS)();
	const enumItem = (): Type => Bytelane.enumItem(random.pick<Enum>([Enum.Material, Enum.NormalId, Enum.KeyCode]));
	const key = () => either(named(["string", "bool"]), named(WHOLE), integer, enumeration);

	// Bounds are taken from samples, so that some values always lie within them.
	const boundedAmount = (item: Type): Type => {
		const measure = measurerOf(schemaOf(item));
		const rounds = options.lossless !== true && schemaOf(item).kind.sub(1, 5) === "float";
		const amounts = several(8, () => {
			const sample = randomLeaf(schemaOf(item), random, rounds);
			return measure?.(sample) ?? (sample as number);
		}).sort();
		const [min, max] = [amounts[1], amounts[6]];
		return Bytelane.bounded(item, random.pick([{ min }, { max }, { min, max }]));
	};
	const boundedLength = (item: Type, largestMin: number): Type => {
		const min = random.integer(0, largestMin);
		return Bytelane.bounded(item, { min, max: min + random.integer(0, 10) });
	};

	const leaf = (): Type => {
		if (options.referenceFree !== true && random.chance(0.06)) {
			return either(named(["inst", "unknown"]), () => Bytelane.instanceOf("Folder"));
		}
		if (options.lossless !== true && random.chance(0.12)) {
			const turn = () => Bytelane.angle(random.pick([2, 3, 256, 360, 2 ** 32]));
			return either(named(LOSSY), named(LOSSY), named(LOSSY), turn, () => Bytelane.quantizedCFrame(...grid()));
		}
		return either(
			number,
			number,
			number,
			vector,
			enumeration,
			enumItem,
			named(["bool"]),
			named(["string", "string", "buff"]),
			named(["auto", "auto", "nothing"]),
			named(DATATYPES),
			named(DATATYPES),
			() => Bytelane.literal(random.pick(["a", 7, false, true])),
			() => Bytelane.flags(names(random.pick([1, 2, 6, 8, 33, 53]))),
			() => boundedAmount(either(number, number, vector)),
			() => boundedLength(named(["string", "buff"])(), 2),
		);
	};

	const struct = (depth: number, given: Record<string, Type> = {}): DataType<object> => {
		const fields = { ...given };
		for (const name of names(random.integer(0, 5))) fields[name] = make(depth - 1);
		return Bytelane.struct(fields);
	};
	// The commonest fields are done in place, some of which need a struct with no other.
	const commonStruct = (): Type => {
		const fields: Record<string, Type> = {};
		const field = () => either(named(WHOLE), named(FLOATS), named(["bool", "string", "vec3"]));
		for (const name of names(random.integer(1, 4))) fields[name] = field();
		return Bytelane.struct(fields);
	};
	const union = (depth: number): Type => {
		const variants: Record<string, DataType<object>> = {};
		for (const tag of names(random.integer(1, 5))) variants[tag] = struct(depth - 1);
		return Bytelane.union("kind", variants);
	};
	const oneOf = (depth: number): Type => {
		const tabular = either(
			() => struct(depth - 1),
			() => Bytelane.array(make(depth - 1)),
		);
		const text = either(named(["string"]), () => Bytelane.enumeration(names(3)));
		const others = [text, vector(), enumItem(), Bytelane.literal(false), Bytelane.nothing, tabular];
		return Bytelane.oneOf([...others.filter(() => random.chance()), number()]);
	};
	const recursive = (depth: number): Type => {
		const itself: Type = Bytelane.lazy(() => target);
		const target: Type = either(
			() => struct(depth, { next: Bytelane.optional(itself) }),
			() => struct(depth, { children: Bytelane.array(itself) }),
			() => Bytelane.oneOf([number(), Bytelane.map(Bytelane.string, itself)]),
			() => Bytelane.union("kind", { branch: struct(0, { left: itself, right: itself }), leaf: struct(depth) }),
			() => make(depth - 1),
		);
		return random.chance() ? itself : target;
	};

	function make(depth: number): Type {
		if (depth <= 0 || random.chance(0.15)) return leaf();
		const item = () => make(depth - 1);
		return either(
			() => struct(depth),
			() => (random.chance() ? commonStruct() : Bytelane.array(commonStruct())),
			() => Bytelane.array(struct(depth)),
			() => Bytelane.array(item()),
			() => Bytelane.optional(item()),
			() => Bytelane.map(key(), item()),
			() => Bytelane.tuple(several(random.integer(0, 3), item)),
			() => (random.chance() ? Bytelane.set(key()) : boundedLength(Bytelane.set(key()), 1)),
			() => union(depth),
			() => oneOf(depth),
			() => recursive(depth),
			() => boundedLength(Bytelane.map(key(), item()), 0),
			() => {
				const inner = leaf();
				return boundedLength(Bytelane.array(inner), allowsNil(schemaOf(inner)) ? 0 : 2);
			},
			() =>
				Bytelane.transform(
					item(),
					(box: { boxed: unknown }) => box.boxed,
					(boxed) => ({ boxed }),
				),
		);
	}

	return make(options.depth ?? 3);
}
