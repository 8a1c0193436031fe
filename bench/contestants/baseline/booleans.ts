//!native
//!optimize 2
import { readBits } from "../../../src/codec/stream/bits";
import type { List } from "../../../src/codec/stream/lists";
import type { Codec } from "./Codec";

/** The eight booleans of each byte. */
const ROWS = new Array<number>(256, 0).map((_, byte) =>
	new Array<number>(8, 0).map((_, bit) => bit32.btest(byte, 2 ** bit)),
);

// Indices end in `- 1`, which roblox-ts cancels against the 1 that it adds.

/** Eight to a byte, which is quicker than one to a byte. The workload's length is a multiple of eight.
 * The interpreter has no quicker reader than the library's, which checks nothing. */
export const booleans: Codec<boolean[]> = {
	write: (bytes, at, flags) => {
		const count = flags.size();
		buffer.writeu16(bytes, at, count);
		at += 2;
		for (const first of $range(1, count, 8)) {
			const bit0 = flags[first - 1];
			const bit1 = flags[first];
			const bit2 = flags[first + 2 - 1];
			const bit3 = flags[first + 3 - 1];
			const bit4 = flags[first + 4 - 1];
			const bit5 = flags[first + 5 - 1];
			const bit6 = flags[first + 6 - 1];
			const bit7 = flags[first + 7 - 1];
			let byte = 0;
			if (bit0) byte = 1;
			if (bit1) byte += 2;
			if (bit2) byte += 4;
			if (bit3) byte += 8;
			if (bit4) byte += 16;
			if (bit5) byte += 32;
			if (bit6) byte += 64;
			if (bit7) byte += 128;
			buffer.writeu8(bytes, at, byte);
			at += 1;
		}
		return at;
	},
	read: (bytes, at) => {
		const count = buffer.readu16(bytes, at);
		const flags = new Array<boolean>(count);
		readBits(bytes, (at + 2) * 8, flags as List, count);
		return $tuple(flags, at + 2 + count / 8);
	},
};

/** Native code copies eight values faster by itself than through `table.move`; the interpreter does not. */
export const nativeBooleans: Codec<boolean[]> = {
	write: booleans.write,
	read: (bytes, at) => {
		const count = buffer.readu16(bytes, at);
		const flags = new Array<boolean>(count);
		at += 2;
		for (const first of $range(1, count, 8)) {
			const row = ROWS[buffer.readu8(bytes, at)];
			flags[first - 1] = row[0];
			flags[first] = row[1];
			flags[first + 2 - 1] = row[2];
			flags[first + 3 - 1] = row[3];
			flags[first + 4 - 1] = row[4];
			flags[first + 5 - 1] = row[5];
			flags[first + 6 - 1] = row[6];
			flags[first + 7 - 1] = row[7];
			at += 1;
		}
		return $tuple(flags, at);
	},
};
