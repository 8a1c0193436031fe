//!native
//!optimize 2
import { singleRange } from "../bytes/singleRange";
import type { Codec } from "../Codec";
import { completeCodec } from "../completeCodec";
import { measureOf, KINDS } from "../schema/kinds";
import type { Range, Schema, SchemaOf } from "../schema/Schema";
import { allowsNil } from "../schema/walk";
import { lastPosition, type Row } from "../stream/lists";
import { plainTable } from "../stream/plainTable";
import { readBack } from "../stream/readBack";
import { malformed } from "../stream/Reader";
import { reject } from "../stream/Writer";
import { OUT_OF_BOUNDS } from "./array";

// A vector made as `direction.Unit * 10` is only that long to single precision.
const MAGNITUDE_TOLERANCE = 1e-6;

export function withoutBounds(schema: Schema): Schema {
	return schema.kind === "bounded" ? withoutBounds(schema.item) : schema;
}

/** Gives what `bounded` compares, or is nil where that is the value itself. */
export function measurerOf(bounded: Schema): ((value: unknown) => number) | undefined {
	const schema = withoutBounds(bounded);
	const kind = schema.kind;
	if (schema.kind === "array" && allowsNil(schema.item)) return (value) => lastPosition(plainTable(value));
	if (kind === "string") return (value) => (value as string).size();
	if (kind === "array") return (value) => plainTable<defined[]>(value).size();
	if (kind === "buff") return (value) => buffer.len(value as buffer);
	if (kind === "map" || kind === "set") {
		// Counting loops over the value, which would call a function.
		return (value) => (typeIs(value, "function") ? reject() : plainTable(value).size());
	}
	if (kind === "vec2" || kind === "vec2int16") {
		return (value) => math.sqrt((value as Vector2).X ** 2 + (value as Vector2).Y ** 2);
	}
	if (measureOf(bounded) === "value") return undefined;
	return (value) => math.sqrt((value as Vector3).X ** 2 + (value as Vector3).Y ** 2 + (value as Vector3).Z ** 2);
}

/** The measures that may be written. */
export function writtenRange(schema: SchemaOf<"bounded">): Range {
	const { min, max } = schema;
	// Otherwise truncating could take a value out of its bounds.
	if (KINDS[withoutBounds(schema).kind].integer !== undefined) return { min: math.ceil(min), max: math.floor(max) };
	if (measureOf(schema) !== "magnitude") return { min, max };
	return { min: min * (1 - MAGNITUDE_TOLERANCE), max: max * (1 + MAGNITUDE_TOLERANCE) };
}

/** How far rounding can move a measure near `bound`. A reader allows that, or it would refuse honest values. */
function roundingNear(schema: Schema, bound: number): number {
	if (math.abs(bound) === math.huge) return 0;
	if (schema.kind === "float32") return math.abs(bound) * 2 ** -24 + 2 ** -150;
	if (schema.kind === "float16") return math.abs(bound) * 2 ** -11 + 2 ** -25;
	if (schema.kind === "quantized") return schema.step * 0.5001 + math.max(-schema.min, schema.max) * 2 ** -50;
	if (schema.kind === "quantizedVec3") return schema.axes[0].step * 0.8661 + math.abs(bound) * MAGNITUDE_TOLERANCE;
	return 0;
}

/** Whether a map still has `min` entries once rounding has made some of its keys the same. */
function keepsKeys(entries: Map<unknown, unknown>, keyCodec: Codec, min: number): boolean {
	const kept = new Set<unknown>();
	let count = 0;
	for (const [entryKey] of entries) {
		const read = readBack(keyCodec, entryKey);
		if (read === undefined || kept.has(read)) continue;
		kept.add(read);
		count += 1;
		if (count >= min) return true;
	}
	return false;
}

/** `keyCodec` is for a map or set. */
export function boundedCodec(schema: SchemaOf<"bounded">, item: Codec, keyCodec?: Codec): Codec {
	const measure = measurerOf(schema);
	const { min, max } = writtenRange(schema);
	const inner = withoutBounds(schema);
	const { min: low, max: high } = KINDS[inner.kind].isFractional ? singleRange(schema) : { min, max };
	const lowest = low - roundingNear(inner, low);
	const highest = high + roundingNear(inner, high);
	const countsKeys = keyCodec !== undefined && min > 1;
	// A number is clamped when it is read. A vector cannot be, so one that rounding put outside may be written again.
	const isRoundedVector = (value: unknown, amount: number): boolean =>
		typeIs(value, "Vector3") && amount >= lowest && amount <= highest && readBack(item, value) === value;
	return completeCodec({
		bits: item.bits,
		bytes: item.bytes,
		tail: item.tail,
		memory: item.memory,
		scratch: item.scratch,
		write: (writer, rows, key, count, bitAt, byteAt, cursor) => {
			for (const row of $range(1, count)) {
				const value = key !== undefined ? (rows[row] as Row)[key] : rows[row];
				const amount = measure !== undefined ? measure(value) : (value as number);
				if (!(amount >= low && amount <= high) && !isRoundedVector(value, amount)) reject();
				if (countsKeys && !keepsKeys(plainTable(value), keyCodec, min)) reject();
			}
			return item.write(writer, rows, key, count, bitAt, byteAt, cursor);
		},
		read: (reader, rows, key, count, bitAt, byteAt, cursor) => {
			cursor = item.read(reader, rows, key, count, bitAt, byteAt, cursor);
			for (const row of $range(1, count)) {
				const value = key !== undefined ? (rows[row] as Row)[key] : rows[row];
				const amount = measure !== undefined ? measure(value) : (value as number);
				if (amount >= min && amount <= max) continue;
				if (!(amount >= lowest && amount <= highest)) malformed(OUT_OF_BOUNDS);
				if (measure !== undefined) continue;
				if (key !== undefined) (rows[row] as Row)[key] = math.clamp(amount, min, max);
				else rows[row] = math.clamp(amount, min, max);
			}
			return cursor;
		},
	});
}
