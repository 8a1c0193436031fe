//!native
//!optimize 2
import { completeCodec } from "../completeCodec";
import { readBits } from "../stream/bits";
import type { Key, List, Row, Rows } from "../stream/lists";
import { reject } from "../stream/Writer";

/** Packs `count` values, a multiple of eight, from byte `position` on. Unrolled, it is twice as quick. */
function writeWholeBytes(target: buffer, position: number, values: List, count: number): void {
	for (const first of $range(1, count, 8)) {
		let byte = 0;
		const bit0 = values[first];
		if (bit0 !== false) {
			if (bit0 !== true) reject();
			byte += 1;
		}
		const bit1 = values[first + 1];
		if (bit1 !== false) {
			if (bit1 !== true) reject();
			byte += 2;
		}
		const bit2 = values[first + 2];
		if (bit2 !== false) {
			if (bit2 !== true) reject();
			byte += 4;
		}
		const bit3 = values[first + 3];
		if (bit3 !== false) {
			if (bit3 !== true) reject();
			byte += 8;
		}
		const bit4 = values[first + 4];
		if (bit4 !== false) {
			if (bit4 !== true) reject();
			byte += 16;
		}
		const bit5 = values[first + 5];
		if (bit5 !== false) {
			if (bit5 !== true) reject();
			byte += 32;
		}
		const bit6 = values[first + 6];
		if (bit6 !== false) {
			if (bit6 !== true) reject();
			byte += 64;
		}
		const bit7 = values[first + 7];
		if (bit7 !== false) {
			if (bit7 !== true) reject();
			byte += 128;
		}
		buffer.writeu8(target, position, byte);
		position += 1;
	}
}

/** Adds the bits of rows `first` to `last` to bytes that may hold other columns' bits too. */
function writeBits(target: buffer, bitAt: number, rows: List, key: Key | undefined, first: number, last: number): void {
	let position = bitAt.idiv(8);
	let weight = 1 << (bitAt % 8);
	let byte = 0;
	for (const row of $range(first, last)) {
		let value = rows[row];
		if (key !== undefined) value = (value as Row)[key];
		if (value !== false) {
			if (value !== true) reject();
			byte += weight;
		}
		weight *= 2;
		if (weight === 256) {
			buffer.writeu8(target, position, buffer.readu8(target, position) + byte);
			position += 1;
			weight = 1;
			byte = 0;
		}
	}
	if (byte > 0) buffer.writeu8(target, position, buffer.readu8(target, position) + byte);
}

function readFields(source: buffer, bitAt: number, rows: Rows, key: Key): void {
	let position = bitAt.idiv(8);
	let weight = 1 << (bitAt % 8);
	for (const [, row] of ipairs(rows)) {
		if (bit32.btest(buffer.readu8(source, position), weight)) row[key] = true;
		weight *= 2;
		if (weight === 256) {
			position += 1;
			weight = 1;
		}
	}
}

export const boolCodec = completeCodec({
	bits: 1,
	bytes: 0,
	write: (writer, rows, key, count, bitAt, _byteAt, cursor) => {
		const whole = key === undefined && bitAt % 8 === 0 ? count - (count % 8) : 0;
		if (whole > 0) writeWholeBytes(writer.buffer, bitAt / 8, rows, whole);
		if (whole < count) writeBits(writer.buffer, bitAt + whole, rows, key, whole + 1, count);
		return cursor;
	},
	read: (reader, rows, key, count, bitAt, _byteAt, cursor) => {
		if (key === undefined) readBits(reader.buffer, bitAt, rows, count);
		else readFields(reader.buffer, bitAt, rows as Rows, key);
		return cursor;
	},
	writeOne: (writer, value, bitAt, _byteAt, cursor) => {
		if (value === true) buffer.writebits(writer.buffer, bitAt, 1, 1);
		else if (value !== false) reject();
		return cursor;
	},
	readOne: (reader, bitAt, _byteAt, cursor) => $tuple(buffer.readbits(reader.buffer, bitAt, 1) === 1, cursor),
});
