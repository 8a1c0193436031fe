//!native
//!optimize 2
import { type List, newList } from "./lists";

// Wider codes get a call each.
const WIDEST_STREAMED = 32;
// Bits wait in a double, which has room for this many beside the 31 that do not yet fill a word.
const WIDEST_BY_WORDS = 21;
// Four bytes hold a code of this width wherever in the first it starts.
export const WIDEST_IN_A_WORD = 25;
const LONGEST_SHARED = 65536;
const sharedCodes: List<List<number>> = { [1]: {}, [2]: {}, [3]: {} };

/** The fewest bits that tell `choices` things apart. */
export function bitsFor(choices: number): number {
	let bits = 0;
	while (2 ** bits < choices) bits += 1;
	return bits;
}

/** A list for `count` codes, good until the next call for the same slot. */
export function scratchCodes(count: number, slot: 1 | 2 | 3 = 1): List<number> {
	return count <= LONGEST_SHARED ? sharedCodes[slot] : newList(count);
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
	const step = width <= WIDEST_BY_WORDS ? 4 : 2;
	const full = 256 ** step;
	let position = bitAt.idiv(8);
	let scale = 1 << (bitAt % 8);
	let waiting = buffer.readu8(target, position) % scale;
	for (const row of $range(1, count)) {
		waiting += codes[row] * scale;
		scale *= radix;
		while (scale >= full) {
			// The write keeps the lowest bits and drops the rest.
			if (step === 4) buffer.writeu32(target, position, waiting);
			else buffer.writeu16(target, position, waiting);
			position += step;
			waiting = waiting.idiv(full);
			scale /= full;
		}
	}
	buffer.writebits(target, position * 8, bitAt + count * width - position * 8, waiting);
}

export function unpackCodes(source: buffer, bitAt: number, width: number, codes: List<number>, count: number): void {
	// The loops read up to five bytes at a time, which the buffer's last codes do not have after them.
	const lastStart = (buffer.len(source) - 5) * 8 - bitAt;
	const isStreamed = width > 0 && width <= WIDEST_STREAMED && lastStart >= 0;
	const streamed = isStreamed ? math.min(count, lastStart.idiv(width) + 1) : 0;
	if (width <= WIDEST_IN_A_WORD) {
		for (const row of $range(1, streamed)) {
			codes[row] = bit32.extract(buffer.readu32(source, bitAt.idiv(8)), bitAt % 8, width);
			bitAt += width;
		}
	} else {
		for (const row of $range(1, streamed)) {
			const low = buffer.readu32(source, bitAt.idiv(8)) >>> (bitAt % 8);
			const high = buffer.readu8(source, bitAt.idiv(8) + 4) << (32 - (bitAt % 8));
			codes[row] = bit32.extract(low + high, 0, width);
			bitAt += width;
		}
	}
	for (const row of $range(streamed + 1, count)) {
		codes[row] = takeCode(source, bitAt, width);
		bitAt += width;
	}
}
