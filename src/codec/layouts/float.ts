//!native
//!optimize 2
import { packFloat16, unpackFloat16 } from "../bytes/float16";
import type { Codec } from "../Codec";
import { completeCodec } from "../completeCodec";
import type { Row, Rows } from "../stream/lists";
import { checkNaN } from "../stream/Reader";
import { checkUnusualFloat } from "../stream/Writer";

/** By width in bytes, the magnitude from which a float would round to infinity. */
export const FLOAT_OVERFLOW: Readonly<Record<number, number>> = {
	[2]: 65520,
	[4]: 2 ** 128 - 2 ** 103,
	[8]: math.huge,
};

// Luau inlines these two into the loops.
function putFloatOf(width: number, target: buffer, at: number, value: number): void {
	if (width === 4) buffer.writef32(target, at, value);
	else if (width === 8) buffer.writef64(target, at, value);
	else buffer.writeu16(target, at, packFloat16(value));
}

function takeFloatOf(width: number, source: buffer, at: number): number {
	if (width === 4) return buffer.readf32(source, at);
	return width === 8 ? buffer.readf64(source, at) : unpackFloat16(buffer.readu16(source, at));
}

export function floatCodec(bytes: number): Codec {
	const overflow = FLOAT_OVERFLOW[bytes];
	return completeCodec({
		bits: 0,
		bytes,
		write: (writer, rows, key, count, _bitAt, byteAt, cursor) => {
			const target = writer.buffer;
			const below = -overflow;
			const above = overflow;
			const width = bytes;
			if (key !== undefined && width === 4) {
				for (const [, row] of ipairs(rows as Rows<number>)) {
					const value = row[key];
					if (!(value > below && value < above)) checkUnusualFloat(writer, value);
					buffer.writef32(target, byteAt, value);
					byteAt += 4;
				}
				return cursor;
			}
			for (const row of $range(1, count)) {
				let value = rows[row] as number;
				if (key !== undefined) value = (value as unknown as Row)[key] as number;
				if (!(value > below && value < above)) checkUnusualFloat(writer, value);
				putFloatOf(width, target, byteAt, value);
				byteAt += width;
			}
			return cursor;
		},
		read: (reader, rows, key, count, _bitAt, byteAt, cursor) => {
			const source = reader.buffer;
			const width = bytes;
			if (key !== undefined && width === 4) {
				for (const [, row] of ipairs(rows as Rows)) {
					const value = buffer.readf32(source, byteAt);
					if (value !== value) checkNaN(reader);
					row[key] = value;
					byteAt += 4;
				}
				return cursor;
			}
			for (const row of $range(1, count)) {
				const value = takeFloatOf(width, source, byteAt);
				if (value !== value) checkNaN(reader);
				if (key !== undefined) (rows[row] as Row)[key] = value;
				else rows[row] = value;
				byteAt += width;
			}
			return cursor;
		},
		writeOne: (writer, value, _bitAt, byteAt, cursor) => {
			const amount = value as number;
			if (!(amount > -overflow && amount < overflow)) checkUnusualFloat(writer, amount);
			putFloatOf(bytes, writer.buffer, byteAt, amount);
			return cursor;
		},
		readOne: (reader, _bitAt, byteAt, cursor) => {
			const value = takeFloatOf(bytes, reader.buffer, byteAt);
			if (value !== value) checkNaN(reader);
			return $tuple(value, cursor);
		},
	});
}
