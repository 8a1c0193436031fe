//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { List } from "../../../codec/stream/lists";
import { LONGEST_VARINT, putVarint, takeVarint } from "../../../codec/stream/varint";
import { grow, reserve, type Writer } from "../../../codec/stream/Writer";

const NO_REFERENCES: List = table.freeze({});
/** `putBits` writes ahead of its bits. */
export const SLACK_BYTES = 8;

/** Returns a buffer with room up to bit `finish`. */
export function reserveBits(writer: Writer, finish: number): buffer {
	const size = finish.idiv(8) + SLACK_BYTES;
	return size > writer.capacity ? grow(writer, size) : writer.buffer;
}

/**
 * Appends up to 32 bits, and returns the next position. It leaves zeros after them and relies on those, which is
 * several times quicker than `buffer.writebits`.
 */
export function putBits(target: buffer, bit: number, value: number, width: number): number {
	const byte = bit >>> 3;
	const shift = bit & 7;
	buffer.writeu32(target, byte, buffer.readu8(target, byte) | (value << shift));
	if (shift + width >= 32) buffer.writeu8(target, byte + 4, value >>> (32 - shift));
	return bit + width;
}

/** Appends `width` bits of `source`, from the start of its byte `from`. The last byte must be filled with zeros. */
export function copyBits(target: buffer, bit: number, source: buffer, from: number, width: number): number {
	const whole = width >>> 5;
	for (const word of $range(0, whole - 1)) bit = putBits(target, bit, buffer.readu32(source, from + word * 4), 32);
	let [rest, at] = [0, from + whole * 4];
	for (const shift of $range(0, (width & 31) - 1, 8)) rest |= buffer.readu8(source, at++) << shift;
	return putBits(target, bit, rest, width & 31);
}

export function countBits(count: number): number {
	return 63 - 2 * bit32.countlz(count + 1);
}

/** Appends a number that is usually small: 0 takes one bit, 1 and 2 take three, 3 to 6 take five. */
export function putCount(target: buffer, bit: number, count: number): number {
	const width = 31 - bit32.countlz(count + 1);
	const rest = count + 1 - (1 << width);
	if (width < 16) return putBits(target, bit, (rest * 2 + 1) << width, width * 2 + 1);
	return putBits(target, putBits(target, bit, 1 << width, width + 1), rest, width);
}

/** Empties a writer and starts it with some varints. Returns the bit after them. */
export function beginMessage(writer: Writer, numbers: readonly number[]): number {
	const target = reserve(writer, numbers.size() * LONGEST_VARINT + SLACK_BYTES);
	let cursor = 0;
	for (const value of numbers) cursor = putVarint(target, cursor, value);
	buffer.writeu8(target, cursor, 0);
	return cursor * 8;
}

/** Takes a writer's bits up to `bit`, and its references. */
export function endMessage(writer: Writer, bit: number): Encoded {
	const bytes = buffer.create((bit + 7).idiv(8));
	buffer.copy(bytes, 0, writer.buffer, 0, buffer.len(bytes));
	const { references, referenceCount } = writer;
	if (referenceCount === 0) return { bytes, references: NO_REFERENCES, referenceCount };
	writer.references = {};
	writer.referenceCount = 0;
	return { bytes, references, referenceCount };
}

/** A message being read. Reading past its end raises. */
export interface BitReader {
	readonly bytes: buffer;
	readonly references: List;
	bit: number;
	referencesTaken: number;
}

export function createBitReader({ bytes, references }: Encoded): BitReader {
	return { bytes, references, bit: 0, referencesTaken: 0 };
}

export function takeBits(reader: BitReader, width: number): number {
	const bit = reader.bit;
	reader.bit = bit + width;
	return width > 0 ? buffer.readbits(reader.bytes, bit, width) : 0;
}

export function takeCount(reader: BitReader): number {
	let width = 0;
	while (takeBits(reader, 1) === 0) width += 1;
	return 2 ** width + takeBits(reader, width) - 1;
}

/** Takes one of the varints that a message starts with. */
export function takeNumber(reader: BitReader): number {
	const [value, cursor] = takeVarint(reader.bytes, reader.bit / 8);
	reader.bit = cursor * 8;
	return value;
}

/** Whether all that is left is the zeros that fill the last byte. */
export function isAtEnd(reader: BitReader): boolean {
	const left = buffer.len(reader.bytes) * 8 - reader.bit;
	return left === 0 || (left < 8 && buffer.readbits(reader.bytes, reader.bit, left) === 0);
}
