//!native
//!optimize 2

import { checkInteger, refuse, refuseInteger } from "./checks";
import { appendBits, expectBits, takeBits } from "./stream";
import type { Binders, Bits, BitStream } from "./types";
import withArgumentCount from "./withArgumentCount";

/** Appends one bit for each of the first `count` values: 0 for `off` and `nil`, otherwise 1. */
function appendFlags(stream: BitStream, values: ReadonlyArray<unknown>, count: number, off: unknown): void {
	for (const first of $range(1, count, 32)) {
		const last = math.min(first + 31, count);
		let word = 0;
		for (const position of $range(first, last)) {
			const value = values[position - 1];
			word += value === off || value === undefined ? word : word + 1;
		}
		appendBits(stream, last - first + 1, word);
	}
}

function flagReader<T extends defined>(off: T, on: T) {
	return (stream: BitStream, name: string) => (count: number) => {
		checkInteger(name, "count", count, 1, math.huge);
		expectBits(stream, count, name);
		const flags = new Array<T>(count, off);
		for (const first of $range(1, count, 32)) {
			const last = math.min(first + 31, count);
			let word = takeBits(stream, last - first + 1, name);
			for (const position of $range(last, first, -1)) {
				const rest = word.idiv(2);
				if (word !== rest * 2) flags[position - 1] = on;
				word = rest;
			}
		}
		return flags;
	};
}

export const bits: Binders<Bits> = {
	writeBits: (stream, name) =>
		withArgumentCount((count, values) => {
			for (const position of $range(1, count)) {
				const value = values[position - 1];
				if (value !== 0 && value !== 1) refuseInteger(name, `bit at position ${position}`, value, 0, 1);
			}
			appendFlags(stream, values, count, 0);
		}),

	writeField: (stream, name) =>
		withArgumentCount((count, values) => {
			if (count === 0) refuse(name, "expected at least one value");
			appendFlags(stream, values, count, false);
		}),

	readBits: flagReader<number>(0, 1),
	readField: flagReader<boolean>(false, true),
};
