//!native
//!optimize 2
import type { ReadOne, SingleCodec, Size, ValueCodec, WriteOne } from "../Codec";
import type { Schema } from "../schema/Schema";
import { SIZED_INTEGERS } from "../schema/sizedIntegers";
import { STRAY_BITS } from "../stream/block";
import type { Key, Row } from "../stream/lists";
import { checkNaN, malformed, TRUNCATED } from "../stream/Reader";
import { checkUnusualFloat, grow, reject } from "../stream/Writer";
import { FLOAT_OVERFLOW } from "./float";
import type { PlacedField } from "./placeFields";

// One struct has no column to loop over, so its commonest fields are done in place instead of through a call each.
const enum Op {
	Integer8,
	Integer16,
	Integer32,
	Float32,
	Float64,
	Bool,
	String,
	Call,
}

const OPS: Partial<Record<Schema["kind"], Op>> = {
	uint8: Op.Integer8,
	int8: Op.Integer8,
	uint16: Op.Integer16,
	int16: Op.Integer16,
	uint32: Op.Integer32,
	int32: Op.Integer32,
	float32: Op.Float32,
	float64: Op.Float64,
	bool: Op.Bool,
	string: Op.String,
};

interface Step {
	readonly op: Op;
	readonly key: Key;
	readonly bit: number;
	readonly byte: number;
	/** A number must lie strictly between these. */
	readonly below: number;
	readonly above: number;
	readonly writeOne: WriteOne;
	readonly readOne: ReadOne;
}

function stepOf({ key, schema, codec, bit, byte }: PlacedField): Step {
	const integer = SIZED_INTEGERS[schema.kind];
	const overflow = FLOAT_OVERFLOW[codec.bytes] ?? 0;
	const [below, above] = integer !== undefined ? [integer.min - 1, integer.max + 1] : [-overflow, overflow];
	const { writeOne, readOne } = codec;
	return { op: OPS[schema.kind] ?? Op.Call, key, bit, byte, below, above, writeOne, readOne };
}

function writeFields(steps: readonly Step[]): WriteOne {
	return (writer, struct, bitAt, byteAt, cursor) => {
		if (!typeIs(struct, "table")) reject();
		let target = writer.buffer;
		for (const step of steps) {
			const value = (struct as Row)[step.key] as number;
			const op = step.op;
			if (op <= Op.Float64) {
				const at = byteAt + step.byte;
				if (!(value > step.below && value < step.above)) {
					if (op <= Op.Integer32) reject();
					checkUnusualFloat(writer, value);
				}
				if (op === Op.Integer8) buffer.writeu8(target, at, value);
				else if (op === Op.Float32) buffer.writef32(target, at, value);
				else if (op === Op.Integer16) buffer.writeu16(target, at, value);
				else if (op === Op.Integer32) buffer.writeu32(target, at, value);
				else buffer.writef64(target, at, value);
			} else if (op === Op.Bool) {
				if ((value as unknown) === true) {
					const bit = bitAt + step.bit;
					const at = bit.idiv(8);
					buffer.writeu8(target, at, buffer.readu8(target, at) + (1 << (bit - at * 8)));
				} else if ((value as unknown) !== false) {
					reject();
				}
			} else if (op === Op.String && (value as unknown as string).size() < 128) {
				const length = (value as unknown as string).size();
				if (cursor + length >= writer.capacity) target = grow(writer, cursor + length + 1);
				buffer.writeu8(target, cursor, length);
				buffer.writestring(target, cursor + 1, value as unknown as string);
				cursor += length + 1;
			} else {
				cursor = step.writeOne(writer, value, bitAt + step.bit, byteAt + step.byte, cursor);
				target = writer.buffer;
			}
		}
		return cursor;
	};
}

function readFields(steps: readonly Step[], template: Row): ReadOne {
	return (reader, bitAt, byteAt, cursor) => {
		const source = reader.buffer;
		const struct = table.clone(template);
		for (const step of steps) {
			const op = step.op;
			if (op <= Op.Integer32) {
				const at = byteAt + step.byte;
				let value: number;
				if (op === Op.Integer8) value = buffer.readu8(source, at);
				else if (op === Op.Integer16) value = buffer.readu16(source, at);
				else value = buffer.readu32(source, at);
				struct[step.key] = value < step.above ? value : value - step.above * 2;
			} else if (op <= Op.Float64) {
				const at = byteAt + step.byte;
				const value = op === Op.Float32 ? buffer.readf32(source, at) : buffer.readf64(source, at);
				if (value !== value) checkNaN(reader);
				struct[step.key] = value;
			} else if (op === Op.Bool) {
				const bit = bitAt + step.bit;
				const at = bit.idiv(8);
				if (bit32.btest(buffer.readu8(source, at), 1 << (bit - at * 8))) struct[step.key] = true;
			} else if (op === Op.String && buffer.readu8(source, cursor) < 128) {
				const length = buffer.readu8(source, cursor);
				cursor += length + 1;
				if (cursor > reader.limit) malformed(TRUNCATED);
				struct[step.key] = buffer.readstring(source, cursor - length, length);
			} else {
				const [value, finish] = step.readOne(reader, bitAt + step.bit, byteAt + step.byte, cursor);
				struct[step.key] = value;
				cursor = finish;
			}
		}
		return $tuple(struct, cursor);
	};
}

/** A struct on its own, which is what most messages are. `template` holds false for each boolean. */
export function loneStructCodec(fields: readonly PlacedField[], size: Size, template: Row): SingleCodec & ValueCodec {
	const writeOne = writeFields(fields.map(stepOf));
	const readOne = readFields(fields.filter((field) => field.schema.kind !== "literal").map(stepOf), template);
	const bitBytes = math.ceil(size.bits / 8);
	const blockBytes = bitBytes + size.bytes;
	const strayFrom = 2 ** (size.bits - (bitBytes - 1) * 8);
	return {
		writeOne,
		readOne,
		writeValue: (writer, value, cursor) => {
			if (cursor + blockBytes > writer.capacity) grow(writer, cursor + blockBytes);
			if (bitBytes === 1) buffer.writeu8(writer.buffer, cursor, 0);
			else if (bitBytes > 1) buffer.fill(writer.buffer, cursor, 0, bitBytes);
			return writeOne(writer, value, cursor * 8, cursor + bitBytes, cursor + blockBytes);
		},
		readValue: (reader, cursor) => {
			if (cursor + blockBytes > reader.limit) malformed(TRUNCATED);
			if (bitBytes > 0 && buffer.readu8(reader.buffer, cursor + bitBytes - 1) >= strayFrom) malformed(STRAY_BITS);
			return readOne(reader, cursor * 8, cursor + bitBytes, cursor + blockBytes);
		},
	};
}
