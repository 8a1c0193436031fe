//!native
//!optimize 2

import { shiftRun } from "./shiftRun";
import { grow } from "./stream";
import type { BitStream } from "./types";

// Short unaligned reads share this space instead of allocating their own.
const SCRATCH_BYTES = 1024;
const scratch = buffer.create(SCRATCH_BYTES);

/** Appends the bytes of `text`, wherever in a byte the stream ends. */
export function appendRun(stream: BitStream, text: string): void {
	const count = text.size();
	const start = stream.length;
	const length = start + count * 8;
	if (length > stream.capacity) grow(stream, length);
	stream.length = length;

	const bytes = stream.bytes;
	const at = start.idiv(8);
	const used = start - at * 8;
	if (used === 0) {
		buffer.writestring(bytes, at, text);
	} else if (count > 0) {
		const partial = buffer.readu8(bytes, at);
		buffer.writestring(bytes, at, text);
		shiftRun(bytes, at, count, used);
		buffer.writeu8(bytes, at, buffer.readu8(bytes, at) + partial);
	}
}

/** Returns the `count` bytes that begin at bit `start`. The caller has checked that they exist. */
export function peekRun(stream: BitStream, start: number, count: number): string {
	const at = start.idiv(8);
	const skipped = start - at * 8;
	if (skipped === 0) return buffer.readstring(stream.bytes, at, count);

	const copy = count + 4 <= SCRATCH_BYTES ? scratch : buffer.create(count + 4);
	buffer.copy(copy, 0, stream.bytes, at, count + 1);
	shiftRun(copy, 0, count, 8 - skipped);
	return buffer.readstring(copy, 1, count);
}
