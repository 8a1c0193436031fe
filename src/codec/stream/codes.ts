//!native
//!optimize 2
import { type List, newList } from "./lists";

// The accumulator is a double, so it has room for this many bits beside the 15 that may be waiting.
const WIDEST_STREAMED = 32;
const LONGEST_SHARED = 65536;
const sharedCodes: List<number> = {};

/** The fewest bits that tell `choices` things apart. */
export function bitsFor(choices: number): number {
	let bits = 0;
	while (2 ** bits < choices) bits += 1;
	return bits;
}

/** A list for `count` codes, good until the next call. */
export function scratchCodes(count: number): List<number> {
	return count <= LONGEST_SHARED ? sharedCodes : newList(count);
}

export function putCode(target: buffer, bitAt: number, width: number, code: number): void {
	if (width <= 32) return buffer.writebits(target, bitAt, width, code);
	buffer.writebits(target, bitAt, 32, code % 2 ** 32);
	buffer.writebits(target, bitAt + 32, width - 32, code.idiv(2 ** 32));
}

export function takeCode(source: buffer, bitAt: number, width: number): number {
	if (width <= 32) return buffer.readbits(source, bitAt, width);
	return buffer.readbits(source, bitAt, 32) + buffer.readbits(source, bitAt + 32, width - 32) * 2 ** 32;
}

/** Writes `count` whole numbers of `width` bits each, lowest bit first, and touches no other bit. */
export function packCodes(target: buffer, bitAt: number, width: number, codes: List<number>, count: number): void {
	if (width > WIDEST_STREAMED || count < 3) {
		for (const row of $range(1, count)) putCode(target, bitAt + (row - 1) * width, width, codes[row]);
		return;
	}
	if (width === 0) return;
	const radix = 2 ** width;
	let position = bitAt.idiv(8);
	let scale = 1 << (bitAt % 8);
	let waiting = buffer.readu8(target, position) % scale;
	for (const row of $range(1, count)) {
		waiting += codes[row] * scale;
		scale *= radix;
		while (scale >= 65536) {
			const above = waiting.idiv(65536);
			buffer.writeu16(target, position, waiting - above * 65536);
			position += 2;
			waiting = above;
			scale /= 65536;
		}
	}
	buffer.writebits(target, position * 8, bitAt + count * width - position * 8, waiting);
}

export function unpackCodes(source: buffer, bitAt: number, width: number, codes: List<number>, count: number): void {
	if (width > WIDEST_STREAMED || width === 0 || count < 3) {
		for (const row of $range(1, count)) codes[row] = takeCode(source, bitAt + (row - 1) * width, width);
		return;
	}
	const radix = 2 ** width;
	let position = bitAt.idiv(8);
	let scale = 256 >>> (bitAt % 8);
	let waiting = buffer.readu8(source, position) >>> (bitAt % 8);
	for (const row of $range(1, count)) {
		while (scale < radix) {
			position += 1;
			waiting += buffer.readu8(source, position) * scale;
			scale *= 256;
		}
		const above = waiting.idiv(radix);
		codes[row] = waiting - above * radix;
		waiting = above;
		scale /= radix;
	}
}
