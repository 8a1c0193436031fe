//!native
//!optimize 2

import { checkInteger, refuseInteger, refuseWidth } from "./checks";
import { appendBits, appendWide, expectBits, takeBits, takeWide } from "./stream";
import type { Binders, BitStream, Integers } from "./types";

function sizedWriter(width: number, min: number) {
	const max = min + 2 ** width - 1;
	return (stream: BitStream, name: string) => (value: number) => {
		if (!typeIs(value, "number") || value % 1 !== 0 || value < min || value > max) {
			refuseInteger(name, "value", value, min, max);
		}
		appendBits(stream, width, value);
	};
}

function unsignedReader(width: number) {
	return (stream: BitStream, name: string) => () => takeBits(stream, width, name);
}

function signedReader(width: number) {
	const half = 2 ** (width - 1);
	return (stream: BitStream, name: string) => () => {
		const value = takeBits(stream, width, name);
		return value < half ? value : value - half * 2;
	};
}

// Indexed by width. A lookup also checks the width: anything but an integer from 1 to 64 finds nothing.
const VALUE_COUNTS = new Map<number, number>();
for (const width of $range(1, 64)) VALUE_COUNTS.set(width, 2 ** width);

export const integers: Binders<Integers> = {
	writeUnsigned: (stream, name) => (width, value) => {
		const limit = VALUE_COUNTS.get(width) ?? refuseInteger(name, "width", width, 1, 64);
		// Above 53 bits `limit - 1` rounds to `limit`, so the comparison has to exclude the limit itself.
		if (!typeIs(value, "number") || value % 1 !== 0 || value < 0 || value >= limit) {
			refuseWidth(name, value, width, false);
		}
		if (width <= 32) appendBits(stream, width, value);
		else appendWide(stream, width, value, 0);
	},

	readUnsigned: (stream, name) => (width) => {
		if (!VALUE_COUNTS.has(width)) refuseInteger(name, "width", width, 1, 64);
		return width <= 32 ? takeBits(stream, width, name) : takeWide(stream, width, 0, name);
	},

	writeSigned: (stream, name) => (width, value) => {
		checkInteger(name, "width", width, 2, 64);
		const half = VALUE_COUNTS.get(width - 1)!;
		if (!typeIs(value, "number") || value % 1 !== 0 || value < -half || value >= half) {
			refuseWidth(name, value, width, true);
		}
		appendWide(stream, width, value, 0);
	},

	readSigned: (stream, name) => (width) => {
		checkInteger(name, "width", width, 2, 64);
		const half = VALUE_COUNTS.get(width - 1)!;
		if (width <= 32) {
			const value = takeBits(stream, width, name);
			return value < half ? value : value - half * 2;
		}
		expectBits(stream, width, name);
		const isNegative = takeBits(stream, 1, name) === 1;
		return takeWide(stream, width - 1, isNegative ? half : 0, name);
	},

	writeByte: sizedWriter(8, 0),
	writeUInt8: sizedWriter(8, 0),
	writeUInt16: sizedWriter(16, 0),
	writeUInt32: sizedWriter(32, 0),
	writeInt8: sizedWriter(8, -(2 ** 7)),
	writeInt16: sizedWriter(16, -(2 ** 15)),
	writeInt32: sizedWriter(32, -(2 ** 31)),

	readByte: unsignedReader(8),
	readUInt8: unsignedReader(8),
	readUInt16: unsignedReader(16),
	readUInt32: unsignedReader(32),
	readInt8: signedReader(8),
	readInt16: signedReader(16),
	readInt32: signedReader(32),
};
