//!native
//!optimize 2

// Saves must keep BitBuffer's bytes, which leave IEEE 754's defaults in three ways: a tie rounds away from zero,
// negative zero is written as zero, and NaN has fixed bits.

import { packFloat16, unpackFloat16 } from "../../codec/bytes/float16";
import { checkInteger, refuseType } from "./checks";
import { appendCustomFloat, takeCustomFloat } from "./customFloat";
import { appendBits, expectBits, takeBits } from "./stream";
import type { Binders, BitStream, Floats } from "./types";

const NAN_HIGH_WORD = 0x7fffffff;
const scratch = buffer.create(8);

/** Appends a component of a Roblox value, which is a float32 already and needs no rounding. */
export function appendFloat32(stream: BitStream, value: number): void {
	buffer.writef32(scratch, 0, value === 0 ? 0 : value);
	appendBits(stream, 32, value === value ? buffer.readu32(scratch, 0) : NAN_HIGH_WORD);
}

/** Reads a float32. */
export function takeFloat32(stream: BitStream, name: string): number {
	buffer.writeu32(scratch, 0, takeBits(stream, 32, name));
	return buffer.readf32(scratch, 0);
}

function checkWidths(name: string, exponentWidth: number, mantissaWidth: number): void {
	checkInteger(name, "exponent width", exponentWidth, 1, 64);
	checkInteger(name, "mantissa width", mantissaWidth, 1, 64);
}

export const floats: Binders<Floats> = {
	writeFloat16: (stream, name) => (value) => {
		if (!typeIs(value, "number")) refuseType(name, "number", value);
		const bits = value === 0 ? 0 : packFloat16(value);
		// After a tie, the other neighbour lies exactly as far from the value on its far side.
		const rounded = unpackFloat16(bits);
		const tiedDown = rounded !== value && value * 2 - rounded === unpackFloat16(bits + 1);
		appendBits(stream, 16, tiedDown ? bits + 1 : bits);
	},

	readFloat16: (stream, name) => () => unpackFloat16(takeBits(stream, 16, name)),

	writeFloat32: (stream, name) => (value) => {
		if (!typeIs(value, "number")) refuseType(name, "number", value);
		if (value === 0 || value !== value) return appendFloat32(stream, value);
		buffer.writef32(scratch, 0, value);
		let bits = buffer.readu32(scratch, 0);
		const rounded = buffer.readf32(scratch, 0);
		if (rounded !== value) {
			buffer.writeu32(scratch, 0, bits + 1);
			if (value * 2 - rounded === buffer.readf32(scratch, 0)) bits += 1;
		}
		appendBits(stream, 32, bits);
	},

	readFloat32: (stream, name) => () => takeFloat32(stream, name),

	writeFloat64: (stream, name) => (value) => {
		if (!typeIs(value, "number")) refuseType(name, "number", value);
		buffer.writef64(scratch, 0, value === 0 ? 0 : value);
		appendBits(stream, 32, value === value ? buffer.readu32(scratch, 4) : NAN_HIGH_WORD);
		appendBits(stream, 32, value === value ? buffer.readu32(scratch, 0) : 0xffffffff);
	},

	readFloat64: (stream, name) => () => {
		expectBits(stream, 64, name);
		buffer.writeu32(scratch, 4, takeBits(stream, 32, name));
		buffer.writeu32(scratch, 0, takeBits(stream, 32, name));
		return buffer.readf64(scratch, 0);
	},

	writeFloat: (stream, name) => (exponentWidth, mantissaWidth, value) => {
		checkWidths(name, exponentWidth, mantissaWidth);
		if (!typeIs(value, "number")) refuseType(name, "number", value);
		appendCustomFloat(stream, exponentWidth, mantissaWidth, value);
	},

	readFloat: (stream, name) => (exponentWidth, mantissaWidth) => {
		checkWidths(name, exponentWidth, mantissaWidth);
		return takeCustomFloat(stream, exponentWidth, mantissaWidth, name);
	},
};
