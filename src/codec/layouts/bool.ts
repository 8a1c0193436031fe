//!native
//!optimize 2
import { completeCodec } from "../completeCodec";
import { readBits } from "../stream/bits";
import type { Key, List, Row } from "../stream/lists";
import { reject } from "../stream/Writer";

const WORD_BITS = 32;

/**
 * Packs `count` values, a multiple of eight, from byte `position` on. Fetching eight before testing any makes a
 * mispredicted branch much cheaper.
 */
function writeWholeBytes(target: buffer, position: number, values: List, count: number): void {
	for (const first of $range(1, count, 8)) {
		const bit0 = values[first];
		const bit1 = values[first + 1];
		const bit2 = values[first + 2];
		const bit3 = values[first + 3];
		const bit4 = values[first + 4];
		const bit5 = values[first + 5];
		const bit6 = values[first + 6];
		const bit7 = values[first + 7];
		let byte = 0;
		if (bit0 !== false) {
			if (bit0 !== true) reject();
			byte += 1;
		}
		if (bit1 !== false) {
			if (bit1 !== true) reject();
			byte += 2;
		}
		if (bit2 !== false) {
			if (bit2 !== true) reject();
			byte += 4;
		}
		if (bit3 !== false) {
			if (bit3 !== true) reject();
			byte += 8;
		}
		if (bit4 !== false) {
			if (bit4 !== true) reject();
			byte += 16;
		}
		if (bit5 !== false) {
			if (bit5 !== true) reject();
			byte += 32;
		}
		if (bit6 !== false) {
			if (bit6 !== true) reject();
			byte += 64;
		}
		if (bit7 !== false) {
			if (bit7 !== true) reject();
			byte += 128;
		}
		buffer.writeu8(target, position, byte);
		position += 1;
	}
}

/** Writes the bits of rows `first` to `last`, the first of them at `bitAt`. */
function writeBits(target: buffer, bitAt: number, rows: List, key: Key | undefined, first: number, last: number): void {
	for (const start of $range(first, last, WORD_BITS)) {
		const run = math.min(WORD_BITS, last - start + 1);
		let [word, weight] = [0, 1];
		for (const row of $range(start, start + run - 1)) {
			let value = rows[row];
			if (key !== undefined) value = (value as Row)[key];
			if (value !== false) {
				if (value !== true) reject();
				word += weight;
			}
			weight += weight;
		}
		buffer.writebits(target, bitAt + start - first, run, word);
	}
}

function readFields(source: buffer, bitAt: number, rows: List<Row>, key: Key, count: number): void {
	for (const start of $range(1, count, WORD_BITS)) {
		const run = math.min(WORD_BITS, count - start + 1);
		const word = buffer.readbits(source, bitAt + start - 1, run);
		let weight = 1;
		for (const row of $range(start, start + run - 1)) {
			if (bit32.btest(word, weight)) rows[row][key] = true;
			weight += weight;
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
		else readFields(reader.buffer, bitAt, rows as List<Row>, key, count);
		return cursor;
	},
	writeOne: (writer, value, bitAt, _byteAt, cursor) => {
		if (value === true) buffer.writebits(writer.buffer, bitAt, 1, 1);
		else if (value !== false) reject();
		return cursor;
	},
	readOne: (reader, bitAt, _byteAt, cursor) => $tuple(buffer.readbits(reader.buffer, bitAt, 1) === 1, cursor),
});
