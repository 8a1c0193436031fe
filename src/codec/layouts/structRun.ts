//!native
//!optimize 2
import type { ReadRun, Size } from "../Codec";
import { borrowList, type List, returnList, type Row } from "../stream/lists";
import { checkNaN, malformed, type Reader, TRUNCATED } from "../stream/Reader";
import { takeVarint } from "../stream/varint";
import { STRAY_BITS } from "../stream/block";
import type { PlacedField } from "./placeFields";
import { Op, type Step } from "./structSteps";

/** Whether a struct's only tails are strings, so that reading it claims nothing and nests nothing. */
export function readsInRuns(fields: readonly PlacedField[]): boolean {
	return fields.every(({ schema, codec }) => codec.tail === undefined || schema.kind === "string");
}

/** Fills one field of every struct. `starts` holds where each struct's fixed bytes begin. */
function readField(reader: Reader, step: Step, bitBytes: number, starts: number[], structs: List<Row>): void {
	const source = reader.buffer;
	const { op, key, byte } = step;
	const isUnsigned = step.below === -1;
	if (op === Op.Bool) {
		const offset = step.bit.idiv(8) - bitBytes;
		const mask = 1 << (step.bit % 8);
		for (const [row, start] of ipairs(starts)) {
			if (bit32.btest(buffer.readu8(source, start + offset), mask)) structs[row][key] = true;
		}
	} else if (op === Op.Float32) {
		for (const [row, start] of ipairs(starts)) {
			const value = buffer.readf32(source, start + byte);
			if (value !== value) checkNaN(reader);
			structs[row][key] = value;
		}
	} else if (op === Op.Integer8 && isUnsigned) {
		for (const [row, start] of ipairs(starts)) structs[row][key] = buffer.readu8(source, start + byte);
	} else if (op === Op.Integer16 && isUnsigned) {
		for (const [row, start] of ipairs(starts)) structs[row][key] = buffer.readu16(source, start + byte);
	} else if (op === Op.Integer32 && isUnsigned) {
		for (const [row, start] of ipairs(starts)) structs[row][key] = buffer.readu32(source, start + byte);
	} else {
		const { readOne, bit } = step;
		for (const [row, start] of ipairs(starts)) {
			structs[row][key] = readOne(reader, (start - bitBytes) * 8 + bit, start + byte, 0)[0];
		}
	}
}

/**
 * Reads structs that were sent one by one as if they were a column: one pass finds where each starts, and then each
 * field has a loop.
 */
export function structRunReader(steps: readonly Step[], size: Size, template: Row): ReadRun {
	const bitBytes = math.ceil(size.bits / 8);
	const strayFrom = 2 ** (size.bits - (bitBytes - 1) * 8);
	const fixedSteps = steps.filter((step) => step.op !== Op.String);
	const stringKeys = steps.filter((step) => step.op === Op.String).map((step) => step.key);
	return (reader, cursor, structs, most) => {
		const { buffer: source, limit } = reader;
		const [clone, blank, keys, head, body] = [table.clone, template, stringKeys, bitBytes, size.bytes];
		const starts = borrowList<number>();
		let count = 0;
		while (cursor < limit) {
			if (count === most) return math.huge;
			count += 1;
			const struct = clone(blank);
			structs[count] = struct;
			cursor += head;
			starts[count] = cursor;
			if (strayFrom !== 256 && buffer.readu8(source, cursor - 1) >= strayFrom) malformed(STRAY_BITS);
			cursor += body;
			for (const key of keys) {
				let length = buffer.readu8(source, cursor);
				let start = cursor + 1;
				if (length >= 128) [length, start] = takeVarint(source, cursor);
				cursor = start + length;
				if (cursor > limit) malformed(TRUNCATED);
				struct[key] = buffer.readstring(source, start, length);
			}
		}
		if (cursor > limit) malformed(TRUNCATED);
		for (const step of fixedSteps) readField(reader, step, bitBytes, starts as number[], structs as List<Row>);
		returnList(starts, count);
		return count;
	};
}
