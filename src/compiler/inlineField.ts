import { runtimeCodecOf } from "../codec/codecSource";
import { FLOAT_OVERFLOW } from "../codec/layouts/float";
import { placeFields } from "../codec/layouts/placeFields";
import { axisRange, planGrid } from "../codec/layouts/quantized";
import type { Grid, Range, Schema, SchemaOf } from "../codec/schema/Schema";
import { SIZED_INTEGERS, type SizedInteger } from "../codec/schema/sizedIntegers";
import { entry, index, join, type Lines, literal, plus } from "./luau";

/** Where a value sits, as source, given the bits and bytes before it in a row and its own width. */
export interface Address {
	readonly byte: (offset: number, width: number) => string;
	/** A byte and a number of bits after it, as two arguments. */
	readonly bit: (offset: number, width: number) => string;
	/** Keeps a table for the life of the codec, and gives an expression for it. */
	readonly constant: (source: string) => string;
	/** A number to compare with. In a loop it is a local, which the interpreter need not load each time. */
	readonly bound: (value: number) => string;
	/** False in `tryWriteValue`, which tests each type itself and gives up by returning infinity. */
	readonly mayRaise: boolean;
}

/** Code for a type of fixed size. It uses `bytes`, and `writer` or else `reader` and its `limit`. */
export interface Inline {
	/** Statements that check and write `value`, an expression. They stand in a block of their own. */
	readonly write: (value: string, at: Address) => Lines;
	/** An expression. */
	readonly read: (at: Address) => string;
}

// A code of this width fits in four bytes wherever in the first it starts.
const WIDEST_CODE = 25;
// Each level holds a local open, and the parser's own depth is limited.
const DEEPEST_STRUCT = 8;
const AXES = ["X", "Y", "Z"];

export function shifted(at: Address, bits: number, bytes: number): Address {
	return {
		...at,
		byte: (offset, width) => at.byte(offset + bytes, width),
		bit: (offset, width) => at.bit(offset + bits, width),
	};
}

export function giveUp(at: Address): string {
	return at.mayRaise ? "reject()" : "return math.huge";
}

/** Puts a number in `v`. Where code may raise, comparing it is test enough of its type. */
function takeNumber(value: string, at: Address, condition: string, otherwise = "reject()"): Lines {
	const check = at.mayRaise
		? `if not (${condition}) then ${otherwise} end`
		: `if not (type(v) == "number" and ${condition}) then ${giveUp(at)} end`;
	return [`local v: number = ${value}`, check];
}

function sizedInteger({ bytes, min, max }: SizedInteger): Inline {
	const suffix = `${min < 0 ? "i" : "u"}${bytes * 8}`;
	return {
		write: (value, at) => [
			...takeNumber(value, at, `v > ${at.bound(min - 1)} and v < ${at.bound(max + 1)}`),
			`buffer.write${suffix}(bytes, ${at.byte(0, bytes)}, v)`,
		],
		read: (at) => `buffer.read${suffix}(bytes, ${at.byte(0, bytes)})`,
	};
}

function float(bytes: number): Inline {
	const overflow = FLOAT_OVERFLOW[bytes];
	return {
		write: (value, at) => [
			...takeNumber(
				value,
				at,
				`v > ${at.bound(-overflow)} and v < ${at.bound(overflow)}`,
				"checkUnusualFloat(writer, v)",
			),
			`buffer.writef${bytes * 8}(bytes, ${at.byte(0, bytes)}, v)`,
		],
		read: (at) => `float(reader, buffer.readf${bytes * 8}(bytes, ${at.byte(0, bytes)}))`,
	};
}

const bool: Inline = {
	write: (value, at) => [
		`local v = ${value}`,
		"if v ~= false then",
		[`if v ~= true then ${giveUp(at)} end`, `setBit(bytes, ${at.bit(0, 1)})`],
		"end",
	],
	read: (at) => `bitAt(bytes, ${at.bit(0, 1)})`,
};

const takeVector = (value: string, at: Address): Lines => [
	`local v: Vector3 = ${value}`,
	`if typeof(v) ~= "Vector3" then ${giveUp(at)} end`,
];

const vec3: Inline = {
	write: (value, at) => [
		...takeVector(value, at),
		`if v ~= v and writer.refusesNaN then ${giveUp(at)} end`,
		`local at = ${at.byte(0, 12)}`,
		...AXES.map((axis, position) => `buffer.writef32(bytes, ${plus("at", position * 4)}, v.${axis})`),
	],
	read: (at) => `vectorAt(reader, bytes, ${at.byte(0, 12)})`,
};

const setCode = (at: Address, bits: number, code: string): Lines =>
	bits > 0 ? [`setCode(bytes, ${at.bit(0, bits)}, ${code})`] : [];
const codeAt = (at: Address, bits: number): string =>
	bits > 0 ? `codeAt(bytes, limit, ${at.bit(0, bits)}, ${bits})` : "0";

function enumeration({ values }: SchemaOf<"enumeration">, bits: number): Inline {
	const codes = `{ ${values.map((value, code) => `[${literal(value)}] = ${code}`).join(", ")} }`;
	const constants = `{ ${values.map(literal).join(", ")} }`;
	return {
		write: (value, at) => [
			`local code = ${at.constant(codes)}[${value}]`,
			`if code == nil then ${giveUp(at)} end`,
			...setCode(at, bits, "code"),
		],
		read: (at) => `${at.constant(constants)}[atMost(${codeAt(at, bits)}, ${values.size() - 1}) + 1]`,
	};
}

function integer({ min, max }: Range, bits: number): Inline {
	return {
		write: (value, at) => [
			...takeNumber(value, at, `v >= ${at.bound(min)} and v <= ${at.bound(max)} and v % 1 == 0`),
			...setCode(at, bits, plus("v", -min)),
		],
		read: (at) => plus(`atMost(${codeAt(at, bits)}, ${literal(max - min)})`, min),
	};
}

function quantized(grid: Grid, accepted: Range): Inline {
	const { bits, min, max, step, lastCode, lastFrom, multiplier, offset, divisor } = planGrid(grid);
	const rounded = `((${plus("v", -min)}) / ${literal(step)} + 0.5) // 1`;
	return {
		write: (value, at) => [
			...takeNumber(value, at, `v >= ${at.bound(accepted.min)} and v <= ${at.bound(accepted.max)}`),
			...setCode(
				at,
				bits,
				`if v >= ${at.bound(lastFrom)} then ${lastCode} elseif v <= ${at.bound(min)} then 0 else ${rounded}`,
			),
		],
		read: (at) =>
			`onGrid(${codeAt(at, bits)}, ${[lastCode, max, multiplier, offset, divisor].map(literal).join(", ")})`,
	};
}

function quantizedVec3(grids: readonly Grid[]): Inline | undefined {
	const widths = grids.map((grid) => planGrid(grid).bits);
	if (widths.some((width) => width > WIDEST_CODE)) return undefined;
	const axes = grids.map((grid) => quantized(grid, axisRange(grid)));
	const starts = [0, widths[0], widths[0] + widths[1]];
	return {
		write: (value, at) =>
			join([
				takeVector(value, at),
				...axes.map((axis, position): Lines => {
					return ["do", axis.write(`v.${AXES[position]}`, shifted(at, starts[position], 0)), "end"];
				}),
			]),
		read: (at) =>
			`Vector3.new(${axes.map((axis, position) => axis.read(shifted(at, starts[position], 0))).join(", ")})`,
	};
}

function struct(schema: SchemaOf<"struct" | "tuple">, depth: number): Inline | undefined {
	const inlines = schema.fields.mapFiltered((field) => inlineField(field.schema, depth + 1));
	if (inlines.size() < schema.fields.size()) return undefined;
	const [placed] = placeFields(schema.fields, runtimeCodecOf);
	const name = `inner${depth}`;
	return {
		write: (value, at) =>
			join([
				[`local ${name} = ${value}`, `if type(${name}) ~= "table" then ${giveUp(at)} end`],
				...placed.map(({ key, bit, byte }, position): Lines => {
					return ["do", inlines[position].write(index(name, key), shifted(at, bit, byte)), "end"];
				}),
			]),
		read: (at) => {
			const entries = placed.map(({ key, bit, byte }, position) =>
				entry(key, inlines[position].read(shifted(at, bit, byte))),
			);
			return `{ ${entries.join(", ")} }`;
		},
	};
}

/** Straight-line code for a type, or nil for one that has a tail or gains nothing from it. */
export function inlineField(schema: Schema, depth = 1): Inline | undefined {
	const sized = SIZED_INTEGERS[schema.kind];
	if (sized !== undefined) return sized.bytes === 3 ? undefined : sizedInteger(sized);
	const { bits, bytes } = runtimeCodecOf(schema);
	switch (schema.kind) {
		case "float32":
		case "float64":
			return float(bytes);
		case "bool":
			return bool;
		case "vec3":
			return vec3;
		case "literal": {
			const constant = literal(schema.value);
			return {
				write: (value, at) => [`if ${value} ~= ${constant} then ${giveUp(at)} end`],
				read: () => constant,
			};
		}
		case "enumeration":
			return bits <= WIDEST_CODE ? enumeration(schema, bits) : undefined;
		case "integer":
			return bits <= WIDEST_CODE ? integer(schema, bits) : undefined;
		case "quantized":
			return bits <= WIDEST_CODE ? quantized(schema, schema) : undefined;
		case "quantizedVec3":
			return quantizedVec3(schema.axes);
		case "struct":
		case "tuple":
			return depth <= DEEPEST_STRUCT ? struct(schema as SchemaOf<"struct">, depth) : undefined;
		default:
			return undefined;
	}
}
