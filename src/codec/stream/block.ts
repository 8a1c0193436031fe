//!native
//!optimize 2
import type { Codec } from "../Codec";
import type { List } from "./lists";
import { claim, malformed, type Reader, TRUNCATED } from "./Reader";
import { grow, type Writer } from "./Writer";

export const STRAY_BITS = "unused bits are set";

/** Makes room for a block, with its bits cleared. Returns where its fixed bytes start. */
export function openBlock(writer: Writer, cursor: number, bits: number, bytes: number): number {
	const byteAt = cursor + (bits + 7).idiv(8);
	if (byteAt + bytes > writer.capacity) grow(writer, byteAt + bytes);
	if (bits > 8) buffer.fill(writer.buffer, cursor, 0, byteAt - cursor);
	else if (bits > 0) buffer.writeu8(writer.buffer, cursor, 0);
	return byteAt;
}

/** Checks that a block is all there, before anything is built from it. Returns where its fixed bytes start. */
export function enterBlock(reader: Reader, cursor: number, bits: number, bytes: number): number {
	const byteAt = cursor + (bits + 7).idiv(8);
	if (byteAt + bytes > reader.limit) malformed(TRUNCATED);
	const usedBits = bits % 8;
	if (usedBits > 0 && buffer.readu8(reader.buffer, byteAt - 1) >>> usedBits !== 0) malformed(STRAY_BITS);
	return byteAt;
}

export function writeBlock(writer: Writer, codec: Codec, values: List, count: number, cursor: number): number {
	if (count === 0) return cursor;
	if (count === 1) return codec.writeValue(writer, values[1], cursor);
	const bytes = count * codec.bytes;
	const byteAt = openBlock(writer, cursor, count * codec.bits, bytes);
	return codec.write(writer, values, undefined, count, cursor * 8, byteAt, byteAt + bytes);
}

/** Reads a block whose bits have been claimed. */
export function readBlock(reader: Reader, codec: Codec, values: List, count: number, cursor: number): number {
	if (count === 0) return cursor;
	if (count === 1) {
		const [value, finish] = codec.readValue(reader, cursor);
		values[1] = value;
		return finish;
	}
	const bytes = count * codec.bytes;
	const byteAt = enterBlock(reader, cursor, count * codec.bits, bytes);
	return codec.read(reader, values, undefined, count, cursor * 8, byteAt, byteAt + bytes);
}

/** Items that could take no room get a zero bit each, so that no count is free to claim. */
export function padItems(writer: Writer, count: number, cursor: number): number {
	return openBlock(writer, cursor, count, 0);
}

/** Claims the bits of `count` items and skips their padding. */
export function claimItems(reader: Reader, leastBits: number, count: number, cursor: number): number {
	claim(reader, count * math.max(leastBits, 1));
	if (leastBits > 0) return cursor;
	const finish = enterBlock(reader, cursor, count, 0);
	for (const position of $range(cursor, finish - 1)) {
		if (buffer.readu8(reader.buffer, position) !== 0) malformed(STRAY_BITS);
	}
	return finish;
}
