import { runtimeCodecOf } from "../codec/codecSource";
import { writtenRange } from "../codec/layouts/bounded";
import { FLOAT_OVERFLOW } from "../codec/layouts/float";
import { placeFields } from "../codec/layouts/placeFields";
import { gridCodeSource, gridValueSource, planGrid } from "../codec/layouts/quantized";
import { KINDS, type SizedInteger } from "../codec/schema/kinds";
import type { Grid, Range, Schema, SchemaOf } from "../codec/schema/Schema";
import { WIDEST_IN_A_WORD } from "../codec/stream/codes";
import { block, entry, index, join, type Lines, literal, plus } from "./luau";
import { type Address, freshName, giveUpIf, type Scope, shifted } from "./Scope";

/** Code for the part of a type that lies in its block. */
export interface Fixed {
	/** The Luau type of its values, for the native compiler. */
	readonly annotation?: string;
	/** Statements that check the local `v`, which they may replace, and that then write it. */
	readonly check: (v: string, at: Address) => Lines;
	readonly put: (v: string, at: Address) => Lines;
	/** Gives an expression, and adds to `before` the statements that it needs. */
	readonly read: (at: Address, before: (string | Lines)[]) => string;
}

/** A value to write, as an expression. */
export interface Placed {
	readonly fixed: Fixed;
	readonly value: string;
	readonly at: Address;
}

// Luau allows 200 locals in a function. Each level of a struct holds a group of them open, and reading takes a few a field.
const GROUP_SIZE = 8;
const DEEPEST_STRUCT = 6;
const MOST_FIELDS_AT_ONCE = 24;
const AXES = ["X", "Y", "Z"];

/** Fetches a group of values, then checks them, then writes them. Native code takes a quarter longer one by one. */
export function writeAll(scope: Scope, values: readonly Placed[]): Lines {
	const groups = new Array<Lines>();
	for (const first of $range(0, values.size() - 1, GROUP_SIZE)) {
		const group = values.filter((_, position) => position >= first && position < first + GROUP_SIZE);
		const names = group.map(() => freshName(scope, "v"));
		const fetches = group.map(({ fixed: { annotation }, value }, position) => {
			return `local ${names[position]}${annotation !== undefined ? `: ${annotation}` : ""} = ${value}`;
		});
		const checks = group.map(({ fixed, at }, position) => fixed.check(names[position], at));
		const puts = group.map(({ fixed, at }, position) => fixed.put(names[position], at));
		groups.push(block(join([fetches, ...checks, ...puts])));
	}
	return join(groups);
}

/** Where code may raise, comparing a number is test enough of its type. */
function checkNumber(scope: Scope, v: string, condition: string, otherwise = scope.giveUp): Lines {
	return scope.mayRaise
		? [`if not (${condition}) then ${otherwise} end`]
		: [giveUpIf(scope, `not (type(${v}) == "number" and ${condition})`)];
}

/** Reads an expression into a local, and has `check` look at it. */
function checked(scope: Scope, before: (string | Lines)[], source: string, check: (v: string) => string): string {
	const v = freshName(scope, "v");
	before.push(`local ${v} = ${source}`, check(v));
	return v;
}

const checkNaN = (scope: Scope, v: string): string =>
	`if ${v} ~= ${v} then ${scope.mayRaise ? "checkNaN(reader)" : scope.giveUp} end`;

function sizedInteger(scope: Scope, { bytes, min, max }: SizedInteger): Fixed {
	const suffix = `${min < 0 ? "i" : "u"}${bytes * 8}`;
	return {
		annotation: "number",
		check: (v, at) => checkNumber(scope, v, `${v} > ${at.bound(min - 1)} and ${v} < ${at.bound(max + 1)}`),
		put: (v, at) => [`buffer.write${suffix}(bytes, ${at.byte(0, bytes)}, ${v})`],
		read: (at) => `buffer.read${suffix}(bytes, ${at.byte(0, bytes)})`,
	};
}

function float(scope: Scope, bytes: number): Fixed {
	const overflow = FLOAT_OVERFLOW[bytes];
	return {
		annotation: "number",
		check: (v, at) => {
			const isUsual = `${v} > ${at.bound(-overflow)} and ${v} < ${at.bound(overflow)}`;
			return checkNumber(scope, v, isUsual, `checkUnusualFloat(writer, ${v})`);
		},
		put: (v, at) => [`buffer.writef${bytes * 8}(bytes, ${at.byte(0, bytes)}, ${v})`],
		read: (at, before) =>
			checked(scope, before, `buffer.readf${bytes * 8}(bytes, ${at.byte(0, bytes)})`, (v) => checkNaN(scope, v)),
	};
}

// Checked as it is written, since the branch on its value is what costs.
const bool = (scope: Scope): Fixed => ({
	check: () => [],
	put: (v, at) => [`if ${v} ~= false then`, [giveUpIf(scope, `${v} ~= true`), at.setBit(0)], "end"],
	read: (at) => at.bitAt(0),
});

const checkVector = (scope: Scope, v: string): string => giveUpIf(scope, `typeof(${v}) ~= "Vector3"`);

const vec3 = (scope: Scope): Fixed => ({
	annotation: "Vector3",
	check: (v) => [
		checkVector(scope, v),
		giveUpIf(scope, `${v} ~= ${v}${scope.mayRaise ? " and writer.refusesNaN" : ""}`),
	],
	put: (v, at) =>
		block([
			`local at = ${at.byte(0, 12)}`,
			...AXES.map((axis, position) => `buffer.writef32(bytes, ${plus("at", position * 4)}, ${v}.${axis})`),
		]),
	read: (at, before) => {
		const first = freshName(scope, "at");
		const components = [0, 4, 8].map((offset) => `buffer.readf32(bytes, ${plus(first, offset)})`);
		before.push(`local ${first} = ${at.byte(0, 12)}`);
		return checked(scope, before, `Vector3.new(${components.join(", ")})`, (v) => checkNaN(scope, v));
	},
});

export const setCode = (at: Address, bits: number, code: string): Lines =>
	bits > 0 ? [at.setCode(0, bits, code)] : [];
export const codeAt = (at: Address, bits: number): string => (bits > 0 ? at.codeAt(0, bits) : "0");

function codeUpTo(scope: Scope, at: Address, before: (string | Lines)[], bits: number, last: number): string {
	const isAny = last === 2 ** bits - 1;
	return checked(scope, before, codeAt(at, bits), (v) => (isAny ? "" : giveUpIf(scope, `${v} > ${at.bound(last)}`)));
}

function enumeration(scope: Scope, { values }: SchemaOf<"enumeration">, bits: number): Fixed {
	const codes = `{ ${values.map((value, code) => `[${literal(value)}] = ${code}`).join(", ")} }`;
	return {
		check: (v) => [`${v} = ${scope.constant(codes)}[${v}]`, giveUpIf(scope, `${v} == nil`)],
		put: (v, at) => setCode(at, bits, v),
		read: (at, before) => {
			const constants = scope.constant(`{ ${values.map(literal).join(", ")} }`);
			return checked(scope, before, `${constants}[${codeAt(at, bits)} + 1]`, (v) =>
				giveUpIf(scope, `${v} == nil`),
			);
		},
	};
}

const isWithin = (v: string, at: Address, { min, max }: Range): string =>
	`${v} >= ${at.bound(min)} and ${v} <= ${at.bound(max)}`;

function integer(scope: Scope, range: Range, bits: number): Fixed {
	return {
		annotation: "number",
		check: (v, at) => checkNumber(scope, v, `${isWithin(v, at, range)} and ${v} % 1 == 0`),
		put: (v, at) => setCode(at, bits, `(${plus(v, -range.min)})`),
		read: (at, before) => plus(codeUpTo(scope, at, before, bits, range.max - range.min), range.min),
	};
}

function quantized(scope: Scope, grid: Grid): Fixed {
	const plan = planGrid(grid);
	return {
		annotation: "number",
		check: (v, at) => checkNumber(scope, v, isWithin(v, at, { min: plan.low, max: plan.high })),
		put: (v, at) => setCode(at, plan.bits, gridCodeSource(plan, v, literal, at.bound)),
		read: (at, before) =>
			gridValueSource(plan, codeUpTo(scope, at, before, plan.bits, plan.lastCode), literal, at.bound),
	};
}

function quantizedVec3(scope: Scope, grids: readonly Grid[]): Fixed | undefined {
	const widths = grids.map((grid) => planGrid(grid).bits);
	if (widths.some((width) => width > WIDEST_IN_A_WORD)) return undefined;
	const axes = grids.map((grid) => quantized(scope, grid));
	const addressOf = (at: Address, axis: number): Address =>
		shifted(at, [0, widths[0], widths[0] + widths[1]][axis], 0);
	return {
		annotation: "Vector3",
		check: (v) => [checkVector(scope, v)],
		put: (v, at) =>
			writeAll(
				scope,
				axes.map((fixed, axis) => ({ fixed, value: `${v}.${AXES[axis]}`, at: addressOf(at, axis) })),
			),
		read: (at, before) =>
			`Vector3.new(${axes.map((fixed, axis) => fixed.read(addressOf(at, axis), before)).join(", ")})`,
	};
}

/** What rounding puts just outside is clamped, which only the runtime does. A message's code can leave that to it. */
function bounded(scope: Scope, schema: SchemaOf<"bounded">): Fixed | undefined {
	const { luauType, isFractional } = KINDS[schema.item.kind];
	const item = luauType === "number" && !(isFractional && scope.mayRaise) ? fixedOf(scope, schema.item) : undefined;
	const check = (v: string, at: Address): string => giveUpIf(scope, `not (${isWithin(v, at, writtenRange(schema))})`);
	if (item === undefined) return undefined;
	return {
		...item,
		check: (v, at) => [...item.check(v, at), check(v, at)],
		read: (at, before) => checked(scope, before, item.read(at, before), (v) => check(v, at)),
	};
}

export const isStruct = (schema: Schema): schema is SchemaOf<"struct" | "tuple"> =>
	schema.kind === "struct" || schema.kind === "tuple";

function fieldCount(schema: Schema): number {
	return isStruct(schema) ? schema.fields.reduce((sum, field) => sum + fieldCount(field.schema), 0) : 1;
}

/** A field that has no `Fixed` is left false, so that the table has all its keys, for the code that comes after. */
function struct(scope: Scope, schema: SchemaOf<"struct" | "tuple">, depth: number): Fixed {
	const fields = placeFields(schema.fields, runtimeCodecOf)[0].map((field) => ({
		...field,
		fixed: fixedOf(scope, field.schema, depth + 1),
	}));
	return {
		check: (v) => [giveUpIf(scope, `type(${v}) ~= "table"`)],
		put: (v, at) =>
			writeAll(
				scope,
				fields.mapFiltered(
					({ fixed, key, bit, byte }) => fixed && { fixed, value: index(v, key), at: shifted(at, bit, byte) },
				),
			),
		read: (at, before) => {
			const isAtOnce = fieldCount(schema) <= MOST_FIELDS_AT_ONCE;
			const entries = fields.map(({ fixed, key, bit, byte }) =>
				entry(key, (isAtOnce ? fixed?.read(shifted(at, bit, byte), before) : undefined) ?? "false"),
			);
			if (isAtOnce) return `{ ${entries.join(", ")} }`;
			const row = checked(scope, before, `{ ${entries.join(", ")} }`, () => "");
			for (const { fixed, key, bit, byte } of fields) {
				if (fixed === undefined) continue;
				const own = new Array<string | Lines>();
				const value = fixed.read(shifted(at, bit, byte), own);
				before.push("do", [...own, `${index(row, key)} = ${value}`], "end");
			}
			return row;
		},
	};
}

/** Straight-line code for a type of fixed size, or for the fields of a struct that are such. Nil for any other. */
export function fixedOf(scope: Scope, schema: Schema, depth = 0): Fixed | undefined {
	const sized = KINDS[schema.kind].integer;
	if (sized !== undefined) return sized.bytes === 3 ? undefined : sizedInteger(scope, sized);
	const { bits, bytes } = runtimeCodecOf(schema);
	switch (schema.kind) {
		case "float32":
		case "float64":
			return float(scope, bytes);
		case "bool":
			return bool(scope);
		case "vec3":
			return vec3(scope);
		case "literal": {
			const constant = literal(schema.value);
			return { check: (v) => [giveUpIf(scope, `${v} ~= ${constant}`)], put: () => [], read: () => constant };
		}
		case "enumeration":
			return bits <= WIDEST_IN_A_WORD ? enumeration(scope, schema, bits) : undefined;
		case "integer":
			return bits <= WIDEST_IN_A_WORD ? integer(scope, schema, bits) : undefined;
		case "quantized":
			return bits <= WIDEST_IN_A_WORD ? quantized(scope, schema) : undefined;
		case "quantizedVec3":
			return quantizedVec3(scope, schema.axes);
		case "bounded":
			return bounded(scope, schema);
		case "struct":
		case "tuple": {
			const fits = depth === 0 || (depth <= DEEPEST_STRUCT && fieldCount(schema) <= MOST_FIELDS_AT_ONCE);
			return fits ? struct(scope, schema as SchemaOf<"struct">, depth) : undefined;
		}
		default:
			return undefined;
	}
}
