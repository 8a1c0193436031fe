//!optimize 2

import { checkInteger } from "./checks";
import { byteLength } from "./stream";
import type { Binders, BitStream, Positions } from "./types";

function moveToBit(stream: BitStream, bit: number): void {
	stream.pointer = bit;
	stream.lead = 0;
}

// After moving to byte n, BitBuffer reads that byte next but reports the pointer as n * 8, a byte further on.
// Existing code may rely on either, so both are kept.
function moveToByte(stream: BitStream, byte: number): void {
	stream.pointer = math.max(byte - 1, 0) * 8;
	stream.lead = byte * 8 - stream.pointer;
}

export const positions: Binders<Positions> = {
	getLength: (stream) => () => stream.length,
	getByteLength: (stream) => () => byteLength(stream),
	getPointer: (stream) => () => math.min(stream.pointer + stream.lead, stream.length),
	getPointerByte: (stream) => () => stream.pointer.idiv(8) + 1,
	isFinished: (stream) => () => stream.pointer + stream.lead >= stream.length,

	setPointer: (stream, name) => (bit) => {
		checkInteger(name, "position", bit, 0, stream.length);
		moveToBit(stream, bit);
	},

	setPointerFromEnd: (stream, name) => (bits) => {
		checkInteger(name, "distance", bits, 0, stream.length);
		moveToBit(stream, stream.length - bits);
	},

	setPointerByte: (stream, name) => (byte) => {
		checkInteger(name, "position", byte, 1, byteLength(stream));
		moveToByte(stream, byte);
	},

	setPointerByteFromEnd: (stream, name) => (bytes) => {
		checkInteger(name, "distance", bytes, 0, byteLength(stream));
		moveToByte(stream, byteLength(stream) - bytes);
	},
};
