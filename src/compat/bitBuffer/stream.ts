//!native
//!optimize 2

import { refuseOverrun } from "./checks";
import type { BitStream } from "./types";

// A word, and the byte that an unaligned word spills into, may start at the very end of the content.
const SLACK_BYTES = 8;
const EMPTY_CAPACITY_BYTES = 120;
const WORD = 2 ** 32;

/** Returns a stream that holds `content`, with the pointer at its start. */
export function createStream(content: string): BitStream {
	const size = content.size();
	const capacity = size === 0 ? EMPTY_CAPACITY_BYTES : size;
	const bytes = buffer.create(capacity + SLACK_BYTES);
	buffer.writestring(bytes, 0, content);
	return { bytes, capacity: capacity * 8, length: size * 8, pointer: 0, lead: 0 };
}

/** Returns the number of bytes in use, counting a partial one. */
export function byteLength(stream: BitStream): number {
	return (stream.length + 7).idiv(8);
}

/** Makes room for a total of `length` bits. */
export function grow(stream: BitStream, length: number): void {
	const capacity = math.max(stream.capacity / 4, length.idiv(8) + EMPTY_CAPACITY_BYTES);
	const bytes = buffer.create(capacity + SLACK_BYTES);
	buffer.copy(bytes, 0, stream.bytes, 0, byteLength(stream));
	stream.bytes = bytes;
	stream.capacity = capacity * 8;
}

/** Raises unless `width` more bits can be read. A value of several parts asks first, so it is read whole or not at all. */
export function expectBits(stream: BitStream, width: number, name: string): void {
	if (stream.pointer + width > stream.length) refuseOverrun(name);
}

/** Appends the low `width` bits of `value`, at most 32. A negative value is taken as two's complement. */
export function appendBits(stream: BitStream, width: number, value: number): void {
	const start = stream.length;
	const length = start + width;
	if (length > stream.capacity) grow(stream, length);
	stream.length = length;

	const bytes = stream.bytes;
	const at = start.idiv(8);
	const used = start - at * 8;
	const word = value << (32 - width);
	if (used === 0) {
		buffer.writeu32(bytes, at, bit32.byteswap(word));
	} else {
		buffer.writeu32(bytes, at, bit32.byteswap(word >>> used) + buffer.readu8(bytes, at));
		if (used + width > 32) buffer.writeu8(bytes, at + 4, word << (8 - used));
	}
}

/** Reads `width` bits, from 1 to 32, as an unsigned integer. */
export function takeBits(stream: BitStream, width: number, name: string): number {
	const start = stream.pointer;
	const pointer = start + width;
	if (pointer > stream.length) refuseOverrun(name);
	stream.pointer = pointer;

	const bytes = stream.bytes;
	const at = start.idiv(8);
	const word = bit32.byteswap(buffer.readu32(bytes, at));
	const spare = at * 8 + 32 - pointer;
	if (spare >= 0) return bit32.extract(word, spare, width);
	return bit32.extract(word, 0, width + spare) * (1 << -spare) + (buffer.readu8(bytes, at + 4) >>> (8 + spare));
}

/**
 * Appends `value + bias` in `width` bits, at most 64. The bias is 0 or 2^(width − 1), and is added to the upper word
 * alone because the sum may not fit a double.
 */
export function appendWide(stream: BitStream, width: number, value: number, bias: number): void {
	if (width <= 32) return appendBits(stream, width, value + bias);
	appendBits(stream, width - 32, value.idiv(WORD) + bias / WORD);
	appendBits(stream, 32, value % WORD);
}

/** Reads `width` bits, at most 64, as an unsigned integer less `bias`, which is 0, 2^(width − 1) or 2^width. */
export function takeWide(stream: BitStream, width: number, bias: number, name: string): number {
	if (width <= 32) return takeBits(stream, width, name) - bias;
	expectBits(stream, width, name);
	return takeBits(stream, width - 32, name) * WORD - bias + takeBits(stream, 32, name);
}
