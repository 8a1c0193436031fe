import { raise } from "../raise";
import { show } from "../show";
import { MAX_SAFE_INTEGER } from "../stream/varint";
import { defineType, expectFunction, expectOptions, expectSchema } from "./define";
import { measureOf, KINDS } from "./kinds";
import type { DataType, Range, Schema } from "./Schema";
import type { Matching } from "./valueTypes";

export interface Bounds {
	readonly min?: number;
	readonly max?: number;
}

/** The numbers that a schema takes, where they have limits of their own. */
function rangeOf(schema: Schema): Range | undefined {
	if (schema.kind === "integer" || schema.kind === "quantized") return schema;
	if (schema.kind === "varuint") return { min: 0, max: MAX_SAFE_INTEGER };
	if (schema.kind === "varint") return { min: -MAX_SAFE_INTEGER, max: MAX_SAFE_INTEGER };
	return KINDS[schema.kind].integer;
}

function hasWholeMeasure(schema: Schema): boolean {
	return measureOf(schema) === "length" || (rangeOf(schema) !== undefined && schema.kind !== "quantized");
}

/** `item`, limited in value if it is a number, in magnitude if it is a vector, and otherwise in length. */
export function bounded<T>(item: DataType<T>, bounds: Bounds): DataType<T> {
	const schema = expectSchema(item, "bounded: the type");
	if (schema.kind === "angle") raise("bounded: an angle wraps round, so it has no ends. Use quantized() instead.");
	if (measureOf(schema) === undefined) {
		raise(
			`bounded: ${schema.kind} has no value, magnitude or length to limit. ` +
				"Put bounded() directly around a number, vector, string, buff, array, map or set.",
		);
	}
	expectOptions(bounds, ["min", "max"], "bounded");
	if (bounds.min === undefined && bounds.max === undefined) raise("bounded: give a min, a max or both.");
	const { min = -math.huge, max = math.huge } = bounds;
	for (const bound of [min, max]) {
		if (!typeIs(bound, "number") || bound !== bound)
			raise(`bounded: a bound must be a number, got ${show(bound)}.`);
	}
	if (min > max) raise(`bounded: min (${min}) is above max (${max}). Swap them.`);
	if (max < 0 && measureOf(schema) !== "value") raise(`bounded: a ${measureOf(schema)} is never below 0. Raise max.`);
	if (hasWholeMeasure(schema) && math.ceil(min) > max) {
		raise(`bounded: no whole number is within the bounds, from ${min} to ${max}. Widen them.`);
	}
	const range = rangeOf(schema);
	if (range !== undefined && (min > range.max || max < range.min)) {
		raise(`bounded: no ${schema.kind} from ${range.min} to ${range.max} is within the bounds. Use a wider type.`);
	}
	return defineType({ kind: "bounded", item: schema, min, max });
}

/** Your own kind of value, which travels as `item`. Neither function may yield; `fromWire` raises to refuse a value. */
export function transform<Wire, T>(
	item: DataType<Wire>,
	toWire: (value: T) => Wire,
	fromWire: (wire: Wire) => T,
): DataType<T> {
	const schema = expectSchema(item, "transform: the type");
	expectFunction(toWire, "transform: toWire");
	expectFunction(fromWire, "transform: fromWire");
	return defineType({
		kind: "transform",
		item: schema,
		toWire: withoutYielding(toWire as (value: unknown) => unknown),
		fromWire: withoutYielding(fromWire as (value: unknown) => unknown),
	});
}

// A yield in the middle of a batch would let later messages overtake it. Luau forbids one inside a metamethod.
function withoutYielding(convert: (value: unknown) => unknown): (value: unknown) => unknown {
	const gate = setmetatable({}, { __add: (_, value) => convert(value) as object }) as unknown as number;
	return (value) => gate + (value as number);
}

/** Gives a function that returns its data type, and compiles only if that has exactly the values of `T`. */
export function exact<T>(): <Described>(dataType: DataType<Described> & Matching<T, Described>) => DataType<T> {
	return (dataType) => expectSchema(dataType, "exact: the type") as unknown as DataType<T>;
}
