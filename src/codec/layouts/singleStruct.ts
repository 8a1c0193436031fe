//!native
//!optimize 2
import type { Codec, SingleCodec, Size, ValueCodec } from "../Codec";
import { STRAY_BITS } from "../stream/block";
import type { Row } from "../stream/lists";
import { checkNaN, malformed, type Reader, TRUNCATED } from "../stream/Reader";
import { grow, reject, type Writer } from "../stream/Writer";
import type { PlacedField } from "./placeFields";
import { readsInRuns, structRunReader } from "./structRun";
import { Op, type Step, stepOf } from "./structSteps";

// One struct has no column to loop over, so its commonest fields are done in place instead of through a call each.
// Anything unusual about a value sends it on to its own codec, which has the last word.

/** Without `bitAt` and `byteAt` these handle the struct's own block too, which spares a message one call. */
type WriteFields = (writer: Writer, struct: unknown, cursor: number, bitAt?: number, byteAt?: number) => number;
type ReadFields = (reader: Reader, cursor: number, bitAt?: number, byteAt?: number) => LuaTuple<[unknown, number]>;

function writeFields(steps: readonly Step[], size: Size): WriteFields {
	const bitBytes = math.ceil(size.bits / 8);
	const blockBytes = bitBytes + size.bytes;
	return (writer, struct, cursor, firstBit, firstByte) => {
		if (!typeIs(struct, "table")) reject();
		let target = writer.buffer;
		let bitAt = firstBit!;
		let byteAt = firstByte!;
		if (firstBit === undefined) {
			const start = cursor;
			bitAt = start * 8;
			byteAt = start + bitBytes;
			cursor += blockBytes;
			if (cursor > writer.capacity) target = grow(writer, cursor);
			if (bitBytes === 1) buffer.writeu8(target, start, 0);
			else if (bitBytes !== 0) buffer.fill(target, start, 0, bitBytes);
		}
		for (const step of steps) {
			const value = (struct as Row)[step.key];
			const op = step.op;
			if (typeIs(value, "number")) {
				if (value > step.below && value < step.above) {
					const at = byteAt + step.byte;
					if (op === Op.Float32) buffer.writef32(target, at, value);
					else if (op === Op.Integer16) buffer.writeu16(target, at, value);
					else if (op === Op.Integer8) buffer.writeu8(target, at, value);
					else if (op === Op.Integer32) buffer.writeu32(target, at, value);
					else buffer.writef64(target, at, value);
					continue;
				}
			} else if (op === Op.Bool) {
				if (value === false) continue;
				if (value === true) {
					const bit = bitAt + step.bit;
					const at = bit.idiv(8);
					buffer.writeu8(target, at, buffer.readu8(target, at) + (1 << (bit % 8)));
					continue;
				}
			} else if (op === Op.String) {
				const length = typeIs(value, "string") ? value.size() : 128;
				if (length < 128) {
					const finish = cursor + length + 1;
					if (finish > writer.capacity) target = grow(writer, finish);
					buffer.writeu8(target, cursor, length);
					buffer.writestring(target, cursor + 1, value as string);
					cursor = finish;
					continue;
				}
			} else if (op === Op.Vector) {
				if (typeIs(value, "Vector3") && value === value) {
					const at = byteAt + step.byte;
					buffer.writef32(target, at, value.X);
					buffer.writef32(target, at + 4, value.Y);
					buffer.writef32(target, at + 8, value.Z);
					continue;
				}
			}
			cursor = step.writeOne(writer, value, bitAt + step.bit, byteAt + step.byte, cursor);
			target = writer.buffer;
		}
		return cursor;
	};
}

function readFields(steps: readonly Step[], size: Size, template: Row): ReadFields {
	const bitBytes = math.ceil(size.bits / 8);
	const blockBytes = bitBytes + size.bytes;
	const strayFrom = 2 ** (size.bits - (bitBytes - 1) * 8);
	return (reader, cursor, firstBit, firstByte) => {
		const source = reader.buffer;
		let bitAt = firstBit!;
		let byteAt = firstByte!;
		if (firstBit === undefined) {
			bitAt = cursor * 8;
			byteAt = cursor + bitBytes;
			cursor += blockBytes;
			if (cursor > reader.limit) malformed(TRUNCATED);
			if (strayFrom !== 256 && buffer.readu8(source, byteAt - 1) >= strayFrom) malformed(STRAY_BITS);
		}
		const struct = table.clone(template);
		for (const step of steps) {
			const op = step.op;
			if (op <= Op.Float64) {
				let value: number;
				if (op === Op.Float32) value = buffer.readf32(source, byteAt + step.byte);
				else if (op === Op.Integer16) value = buffer.readu16(source, byteAt + step.byte);
				else if (op === Op.Integer8) value = buffer.readu8(source, byteAt + step.byte);
				else if (op === Op.Integer32) value = buffer.readu32(source, byteAt + step.byte);
				else value = buffer.readf64(source, byteAt + step.byte);
				if (!(value < step.above)) {
					if (op <= Op.Integer32) value -= step.above * 2;
					else if (value !== value) checkNaN(reader);
				}
				struct[step.key] = value;
			} else if (op === Op.Bool) {
				const bit = bitAt + step.bit;
				if (bit32.btest(buffer.readu8(source, bit.idiv(8)), 1 << (bit % 8))) struct[step.key] = true;
			} else {
				const length = op === Op.String ? buffer.readu8(source, cursor) : 128;
				if (length < 128) {
					const start = cursor + 1;
					cursor = start + length;
					if (cursor > reader.limit) malformed(TRUNCATED);
					struct[step.key] = buffer.readstring(source, start, length);
				} else {
					const [value, finish] = step.readOne(reader, bitAt + step.bit, byteAt + step.byte, cursor);
					struct[step.key] = value;
					cursor = finish;
				}
			}
		}
		return $tuple(struct, cursor);
	};
}

/** One struct, and not a column of them. `template` holds false for each boolean. */
export function singleStructCodec(
	fields: readonly PlacedField[],
	size: Size,
	template: Row,
): SingleCodec & ValueCodec & Pick<Codec, "readRun"> {
	const steps = fields.map(stepOf);
	const writeValue = writeFields(steps, size);
	const storedSteps = steps.filter((_, index) => fields[index].schema.kind !== "literal");
	const readValue = readFields(storedSteps, size, template);
	return {
		writeOne: (writer, value, bitAt, byteAt, cursor) => writeValue(writer, value, cursor, bitAt, byteAt),
		readOne: (reader, bitAt, byteAt, cursor) => readValue(reader, cursor, bitAt, byteAt),
		writeValue,
		readValue,
		readRun: readsInRuns(fields) ? structRunReader(storedSteps, size, template) : undefined,
	};
}
