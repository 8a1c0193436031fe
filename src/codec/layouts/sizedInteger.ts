//!native
//!optimize 2
import type { Codec, ColumnPass } from "../Codec";
import { completeCodec } from "../completeCodec";
import type { SizedInteger } from "../schema/kinds";
import type { List, Row, Rows } from "../stream/lists";
import type { Reader } from "../stream/Reader";
import { reject, type Writer } from "../stream/Writer";

// Each width gets a loop of its own, since in the interpreter a branch costs a tenth of the whole.
//
// Comparing with the neighbours of the range lets a fraction through to be truncated. It also stops NaN, and raises
// for anything that is not a number, so one test does for all.
function writeList(
	target: buffer,
	byteAt: number,
	width: number,
	rows: List<number>,
	count: number,
	below: number,
	above: number,
): void {
	if (width === 1) {
		for (const row of $range(1, count)) {
			const value = rows[row];
			if (!(value > below && value < above)) reject();
			buffer.writeu8(target, byteAt, value);
			byteAt += 1;
		}
	} else if (width === 2) {
		for (const row of $range(1, count)) {
			const value = rows[row];
			if (!(value > below && value < above)) reject();
			buffer.writeu16(target, byteAt, value);
			byteAt += 2;
		}
	} else {
		for (const row of $range(1, count)) {
			const value = rows[row];
			if (!(value > below && value < above)) reject();
			buffer.writeu32(target, byteAt, value);
			byteAt += 4;
		}
	}
}

function writeColumn({ bytes, min, max }: SizedInteger): ColumnPass<Writer> {
	return (writer, rows, key, count, _bitAt, byteAt, cursor) => {
		const target = writer.buffer;
		const below = min - 1;
		const above = max + 1;
		const width = bytes;
		if (width === 3) {
			for (const row of $range(1, count)) {
				const value = (key !== undefined ? (rows[row] as Row)[key] : rows[row]) as number;
				if (!(value > below && value < above)) reject();
				buffer.writebits(target, byteAt * 8, 24, value);
				byteAt += 3;
			}
		} else if (key === undefined) {
			writeList(target, byteAt, width, rows as List<number>, count, below, above);
		} else if (width === 1) {
			for (const [, row] of ipairs(rows as Rows<number>)) {
				const value = row[key];
				if (!(value > below && value < above)) reject();
				buffer.writeu8(target, byteAt, value);
				byteAt += 1;
			}
		} else if (width === 2) {
			for (const [, row] of ipairs(rows as Rows<number>)) {
				const value = row[key];
				if (!(value > below && value < above)) reject();
				buffer.writeu16(target, byteAt, value);
				byteAt += 2;
			}
		} else {
			for (const [, row] of ipairs(rows as Rows<number>)) {
				const value = row[key];
				if (!(value > below && value < above)) reject();
				buffer.writeu32(target, byteAt, value);
				byteAt += 4;
			}
		}
		return cursor;
	};
}

function readList(source: buffer, byteAt: number, width: number, rows: List, count: number): void {
	const before = byteAt - width;
	if (width === 1) for (const row of $range(1, count)) rows[row] = buffer.readu8(source, before + row);
	else if (width === 2) for (const row of $range(1, count)) rows[row] = buffer.readu16(source, before + row * 2);
	else for (const row of $range(1, count)) rows[row] = buffer.readu32(source, before + row * 4);
}

function readColumn({ bytes, min, max }: SizedInteger): ColumnPass<Reader> {
	const wrap = max - min + 1;
	return (reader, rows, key, count, _bitAt, byteAt, cursor) => {
		const source = reader.buffer;
		const width = bytes;
		if (min < 0 || width === 3) {
			const highest = max;
			for (const row of $range(1, count)) {
				let value: number;
				if (width === 2) value = buffer.readi16(source, byteAt);
				else if (width === 4) value = buffer.readi32(source, byteAt);
				else if (width === 1) value = buffer.readi8(source, byteAt);
				else value = buffer.readu16(source, byteAt) + buffer.readu8(source, byteAt + 2) * 65536;
				if (value > highest) value -= wrap;
				if (key !== undefined) (rows[row] as Row)[key] = value;
				else rows[row] = value;
				byteAt += width;
			}
		} else if (key === undefined) {
			readList(source, byteAt, width, rows, count);
		} else if (width === 1) {
			for (const [, row] of ipairs(rows as Rows)) {
				row[key] = buffer.readu8(source, byteAt);
				byteAt += 1;
			}
		} else if (width === 2) {
			for (const [, row] of ipairs(rows as Rows)) {
				row[key] = buffer.readu16(source, byteAt);
				byteAt += 2;
			}
		} else {
			for (const [, row] of ipairs(rows as Rows)) {
				row[key] = buffer.readu32(source, byteAt);
				byteAt += 4;
			}
		}
		return cursor;
	};
}

export function sizedIntegerCodec(integer: SizedInteger): Codec {
	const { bytes, min, max } = integer;
	return completeCodec({
		bits: 0,
		bytes,
		write: writeColumn(integer),
		read: readColumn(integer),
		writeOne: (writer, value, _bitAt, byteAt, cursor) => {
			if (!((value as number) > min - 1 && (value as number) < max + 1)) reject();
			buffer.writebits(writer.buffer, byteAt * 8, bytes * 8, value as number);
			return cursor;
		},
		readOne: (reader, _bitAt, byteAt, cursor) => {
			const value = buffer.readbits(reader.buffer, byteAt * 8, bytes * 8);
			return $tuple(value > max ? value - (max - min + 1) : value, cursor);
		},
	});
}
