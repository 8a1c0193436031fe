//!native
//!optimize 2
import { type List, moveList, newList } from "./lists";

// Every pattern of this many booleans occurs once in `windows`, so one `table.move` unpacks that many bits.
const WINDOW = 12;
const PATTERN_COUNT = 4096;

const windows = newList<boolean>(PATTERN_COUNT + WINDOW);
const starts = buffer.create(PATTERN_COUNT * 2);

// A de Bruijn sequence: from all zeros, add a one wherever that makes a new pattern, and otherwise a zero.
for (const position of $range(1, WINDOW)) windows[position] = false;
buffer.writeu16(starts, 0, 1);
let pattern = 0;
for (const start of $range(2, PATTERN_COUNT)) {
	const withZero = pattern >>> 1;
	const isOneNew = buffer.readu16(starts, withZero * 2 + PATTERN_COUNT) === 0;
	pattern = isOneNew ? withZero + PATTERN_COUNT / 2 : withZero;
	buffer.writeu16(starts, pattern * 2, start);
	windows[start + WINDOW - 1] = isOneNew;
}

/** Reads `count` bits into `booleans`. */
export function readBits(source: buffer, bitAt: number, booleans: List, count: number): void {
	const [move, all, startOf] = [moveList, windows, starts];
	const shift = bitAt % 8;
	let position = (bitAt - shift) / 8;
	// Each turn takes two windows from four bytes, of which the last must still belong to the column.
	const paired = count >= 32 ? (count - 8).idiv(2 * WINDOW) * 2 * WINDOW : 0;
	for (const first of $range(1, paired, 2 * WINDOW)) {
		const bits = buffer.readu32(source, position);
		const low = buffer.readu16(startOf, bit32.extract(bits, shift, WINDOW) * 2);
		const high = buffer.readu16(startOf, bit32.extract(bits, shift + WINDOW, WINDOW) * 2);
		move(all, low, low + (WINDOW - 1), first, booleans);
		move(all, high, high + (WINDOW - 1), first + WINDOW, booleans);
		position += 3;
	}
	for (const first of $range(paired + 1, count, WINDOW)) {
		const width = math.min(WINDOW, count - first + 1);
		const start = buffer.readu16(startOf, buffer.readbits(source, bitAt + first - 1, width) * 2);
		move(all, start, start + width - 1, first, booleans);
	}
}
