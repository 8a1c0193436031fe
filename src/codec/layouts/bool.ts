//!native
//!optimize 2
import { completeCodec } from "../completeCodec";
import { packCodes, scratchCodes, unpackCodes } from "../stream/codes";
import { type List, moveList, type Row } from "../stream/lists";
import { reject } from "../stream/Writer";

// The eight booleans of every byte.
const PATTERNS = new Array<List<boolean>>(256);
for (const byte of $range(0, 255)) {
	PATTERNS[byte] = [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => (byte >>> bit) % 2 === 1) as List<boolean>;
}

function bitOf(value: unknown, weight: number): number {
	if (value === true) return weight;
	if (value !== false) reject();
	return 0;
}

/** How many values of a column can go eight at a time: those of a plain list that starts on a byte. */
function wholeBytesOf(key: unknown, count: number, bitAt: number): number {
	return key === undefined && bitAt % 8 === 0 ? count - (count % 8) : 0;
}

export const boolCodec = completeCodec({
	bits: 1,
	bytes: 0,
	write: (writer, rows, key, count, bitAt, _byteAt, cursor) => {
		const target = writer.buffer;
		const quick = wholeBytesOf(key, count, bitAt);
		let position = bitAt / 8;
		for (const row of $range(1, quick, 8)) {
			const low =
				bitOf(rows[row], 1) + bitOf(rows[row + 1], 2) + bitOf(rows[row + 2], 4) + bitOf(rows[row + 3], 8);
			const high =
				bitOf(rows[row + 4], 16) +
				bitOf(rows[row + 5], 32) +
				bitOf(rows[row + 6], 64) +
				bitOf(rows[row + 7], 128);
			buffer.writeu8(target, position, low + high);
			position += 1;
		}
		if (quick === count) return cursor;
		const codes = scratchCodes(count - quick);
		for (const row of $range(quick + 1, count)) {
			let value = rows[row];
			if (key !== undefined) value = (value as Row)[key];
			codes[row - quick] = bitOf(value, 1);
		}
		packCodes(target, bitAt + quick, 1, codes, count - quick);
		return cursor;
	},
	read: (reader, rows, key, count, bitAt, _byteAt, cursor) => {
		const source = reader.buffer;
		const quick = wholeBytesOf(key, count, bitAt);
		let position = bitAt / 8;
		for (const row of $range(1, quick, 8)) {
			moveList(PATTERNS[buffer.readu8(source, position)], 1, 8, row, rows);
			position += 1;
		}
		if (quick === count) return cursor;
		const codes = scratchCodes(count - quick);
		unpackCodes(source, bitAt + quick, 1, codes, count - quick);
		for (const row of $range(quick + 1, count)) {
			if (key !== undefined) (rows[row] as Row)[key] = codes[row] === 1;
			else rows[row] = codes[row - quick] === 1;
		}
		return cursor;
	},
	writeOne: (writer, value, bitAt, _byteAt, cursor) => {
		buffer.writebits(writer.buffer, bitAt, 1, bitOf(value, 1));
		return cursor;
	},
	readOne: (reader, bitAt, _byteAt, cursor) => $tuple(buffer.readbits(reader.buffer, bitAt, 1) === 1, cursor),
});
