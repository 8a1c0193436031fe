//!native
//!optimize 2
import { malformed } from "./Reader";

export const MAX_SAFE_INTEGER = 2 ** 53 - 1;
export const LONGEST_VARINT = 8;

/** Writes seven bits a byte, lowest first, where there is room already. Returns the next position. */
export function putVarint(target: buffer, cursor: number, value: number): number {
	while (value >= 128) {
		buffer.writeu8(target, cursor, (value % 128) + 128);
		value = value.idiv(128);
		cursor += 1;
	}
	buffer.writeu8(target, cursor, value);
	return cursor + 1;
}

export function takeVarint(source: buffer, cursor: number): LuaTuple<[value: number, cursor: number]> {
	let byte = buffer.readu8(source, cursor);
	if (byte < 128) return $tuple(byte, cursor + 1);
	let value = byte - 128;
	let scale = 128;
	for (const offset of $range(1, LONGEST_VARINT - 1)) {
		byte = buffer.readu8(source, cursor + offset);
		if (byte < 128) {
			value += byte * scale;
			if (byte === 0 || value > MAX_SAFE_INTEGER) break;
			return $tuple(value, cursor + offset + 1);
		}
		value += (byte - 128) * scale;
		scale *= 128;
	}
	malformed("a length or variable-width integer is invalid");
}

export function varintSize(value: number): number {
	let size = 1;
	while (value >= 128) {
		value = value.idiv(128);
		size += 1;
	}
	return size;
}
