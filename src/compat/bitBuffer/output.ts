//!native
//!optimize 2

import { adler32 } from "../../codec/bytes/adler32";
import { toBase64 } from "../../codec/bytes/base64";
import { crc32 } from "../../codec/bytes/crc32";
import { checkInteger } from "./checks";
import { byteLength } from "./stream";
import type { Binders, BitStream, Output } from "./types";

const MIME_LINE_LENGTH = 76;
const SPACE = 0x20;
const digits = buffer.fromstring("0123456789abcdef");

function asString(stream: BitStream): string {
	return buffer.readstring(stream.bytes, 0, byteLength(stream));
}

function asBase64(stream: BitStream): string {
	return toBase64(stream.bytes, 0, byteLength(stream));
}

function asHex(stream: BitStream): string {
	const bytes = stream.bytes;
	const text = buffer.create(byteLength(stream) * 2);
	for (const at of $range(0, byteLength(stream) - 1)) {
		const byte = buffer.readu8(bytes, at);
		buffer.writeu16(text, at * 2, buffer.readu8(digits, byte >>> 4) + buffer.readu8(digits, byte & 15) * 256);
	}
	return buffer.tostring(text);
}

function asBinary(stream: BitStream): string {
	const text = buffer.create(stream.length + math.max(byteLength(stream) - 1, 0));
	buffer.fill(text, 0, SPACE);
	for (const bit of $range(0, stream.length - 1)) {
		const at = bit.idiv(8);
		const value = bit32.extract(buffer.readu8(stream.bytes, at), 7 - (bit % 8));
		buffer.writeu8(text, bit + at, buffer.readu8(digits, value));
	}
	return buffer.tostring(text);
}

/** Returns a function that gives the next piece of `text` each time, and nothing at the end. */
function pieces(text: string, size: number, name: string): () => string | undefined {
	checkInteger(name, "size", size, 1, math.huge);
	let taken = 0;
	return () => {
		if (taken >= text.size()) return undefined;
		const first = taken + 1;
		taken = math.min(taken + size, text.size());
		return text.sub(first, taken);
	};
}

export const output: Binders<Output> = {
	dumpString: (stream) => () => asString(stream),
	dumpBinary: (stream) => () => asBinary(stream),
	dumpHex: (stream) => () => asHex(stream),
	dumpBase64: (stream) => () => asBase64(stream),
	crc32: (stream) => () => crc32(stream.bytes, 0, byteLength(stream)),
	adler32: (stream) => () => adler32(stream.bytes, 0, byteLength(stream)),

	exportChunk: (stream, name) => (size) => {
		const nextPiece = pieces(asString(stream), size, name);
		let count = 0;
		const nextChunk = () => {
			const piece = nextPiece();
			count += 1;
			return $tuple(piece === undefined ? undefined : (count - 1) * size + 1, piece);
		};
		return nextChunk as ReturnType<Output["exportChunk"]>;
	},

	exportBase64Chunk: (stream, name) => (size) =>
		pieces(asBase64(stream), size ?? MIME_LINE_LENGTH, name) as IterableFunction<string>,

	exportHexChunk: (stream, name) => (size) => pieces(asHex(stream), size, name) as IterableFunction<string>,
};
