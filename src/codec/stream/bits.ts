//!native
//!optimize 2
import { type List, moveList } from "./lists";

/** The eight booleans of each byte, lowest bit first. */
const PATTERNS = new Array<List<boolean>>(256);
for (const byte of $range(0, 255)) {
	PATTERNS[byte] = [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => (byte >>> bit) % 2 === 1) as List<boolean>;
}

/** Reads `count` bits into `booleans`, eight at a time. */
export function readBits(source: buffer, bitAt: number, booleans: List, count: number): void {
	const patterns = PATTERNS;
	const move = moveList;
	const rest = count % 8;
	if (bitAt % 8 === 0) {
		let position = bitAt / 8;
		for (const first of $range(1, count - rest, 8)) {
			move(patterns[buffer.readu8(source, position)], 1, 8, first, booleans);
			position += 1;
		}
	} else {
		for (const first of $range(1, count - rest, 8)) {
			move(patterns[buffer.readbits(source, bitAt + first - 1, 8)], 1, 8, first, booleans);
		}
	}
	if (rest > 0)
		move(patterns[buffer.readbits(source, bitAt + count - rest, rest)], 1, rest, count - rest + 1, booleans);
}
