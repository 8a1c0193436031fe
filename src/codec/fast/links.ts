//!native
//!optimize 2
import type { Codec } from "../Codec";
import { FLOAT_OVERFLOW } from "../layouts/float";
import { KINDS } from "../schema/kinds";
import type { Constant, Schema } from "../schema/Schema";
import { putCode, takeCode } from "../stream/codes";
import type { Key, List, Row } from "../stream/lists";
import { createReader } from "../stream/Reader";
import { createWriter, type Writer } from "../stream/Writer";
import type { Coding } from "./codings";

// A fast codec is a chain of closures, one link for each field. A link does its field of `row` in the block at `start`,
// or at `cursor` if the field has a tail, calls the next link, and gives where the tails end. No link raises, which
// spares a message a `pcall`. For anything unusual it gives infinity, and the type's own codec then has the last word.

export type WriteLink = (row: Row, bytes: buffer, start: number, cursor: number, writer: Writer) => number;
export type ReadLink = (row: Row, bytes: buffer, start: number, cursor: number, limit: number) => number;

/** The links from some field on. Both are false after the last. */
export interface Chain {
	readonly write: WriteLink | false;
	readonly read: ReadLink | false;
}

/** What a reading link needs besides the bytes. */
export interface FastSource {
	readonly references: List;
	/** The position of the last reference that was taken. */
	referenceCursor: number;
	/** Is charged what lists and choices build. */
	readonly sender: { memory: number };
}

/** A field and where it sits, counted from the start of its block. */
export interface Spot {
	readonly key: Key;
	readonly schema: Schema;
	readonly codec: Codec;
	readonly bit: number;
	readonly byte: number;
	/** Whether its bits are the block's last, so that it must refuse any that are set after them. */
	readonly endsBits: boolean;
}

/** The most bytes that a fast message takes, so that its length takes one. */
export const LONGEST_FAST = 127;
/** The most memory that one list of a fast message builds. */
export const LIST_MEMORY = 1024;

// Each width is spelled out, as only a call of `buffer` by its name is a fast call. A signed number wraps to its bytes.
function numberWriter({ key, byte, schema, codec }: Spot, rest: Chain["write"]): WriteLink {
	const integer = KINDS[schema.kind].integer;
	const above = integer !== undefined ? integer.max + 1 : FLOAT_OVERFLOW[codec.bytes];
	const below = integer !== undefined ? integer.min - 1 : -above;
	if (codec.bytes === 1) {
		return (row, bytes, start, cursor, writer) => {
			const value = row[key];
			if (!typeIs(value, "number") || !(value > below && value < above)) return math.huge;
			buffer.writeu8(bytes, start + byte, value);
			return rest === false ? cursor : rest(row, bytes, start, cursor, writer);
		};
	}
	if (codec.bytes === 2) {
		return (row, bytes, start, cursor, writer) => {
			const value = row[key];
			if (!typeIs(value, "number") || !(value > below && value < above)) return math.huge;
			buffer.writeu16(bytes, start + byte, value);
			return rest === false ? cursor : rest(row, bytes, start, cursor, writer);
		};
	}
	if (schema.kind === "float32") {
		return (row, bytes, start, cursor, writer) => {
			const value = row[key];
			if (!typeIs(value, "number") || !(value > below && value < above)) return math.huge;
			buffer.writef32(bytes, start + byte, value);
			return rest === false ? cursor : rest(row, bytes, start, cursor, writer);
		};
	}
	const isWhole = integer !== undefined;
	return (row, bytes, start, cursor, writer) => {
		const value = row[key];
		if (!typeIs(value, "number") || !(value > below && value < above)) return math.huge;
		if (isWhole) buffer.writeu32(bytes, start + byte, value);
		else buffer.writef64(bytes, start + byte, value);
		return rest === false ? cursor : rest(row, bytes, start, cursor, writer);
	};
}

const RARER_READS: Partial<Record<Schema["kind"], typeof buffer.readi8>> = {
	int8: buffer.readi8,
	int16: buffer.readi16,
	int32: buffer.readi32,
	float64: buffer.readf64,
};

function numberReader({ key, byte, schema: { kind } }: Spot, rest: Chain["read"]): ReadLink {
	if (kind === "uint8") {
		return (row, bytes, start, cursor, limit) => {
			row[key] = buffer.readu8(bytes, start + byte);
			return rest === false ? cursor : rest(row, bytes, start, cursor, limit);
		};
	}
	if (kind === "uint16") {
		return (row, bytes, start, cursor, limit) => {
			row[key] = buffer.readu16(bytes, start + byte);
			return rest === false ? cursor : rest(row, bytes, start, cursor, limit);
		};
	}
	if (kind === "uint32") {
		return (row, bytes, start, cursor, limit) => {
			row[key] = buffer.readu32(bytes, start + byte);
			return rest === false ? cursor : rest(row, bytes, start, cursor, limit);
		};
	}
	const read = RARER_READS[kind];
	return (row, bytes, start, cursor, limit) => {
		const value = read === undefined ? buffer.readf32(bytes, start + byte) : read(bytes, start + byte);
		if (value !== value) return math.huge;
		row[key] = value;
		return rest === false ? cursor : rest(row, bytes, start, cursor, limit);
	};
}

/** For an integer of 1, 2 or 4 bytes, or a float of 4 or 8. */
export function numberLink(spot: Spot, { write, read }: Chain): Chain {
	return { write: numberWriter(spot, write), read: numberReader(spot, read) };
}

export function vectorLink({ key, byte }: Spot, { write, read }: Chain): Chain {
	return {
		write: (row, bytes, start, cursor, writer) => {
			const value = row[key];
			// A vector with a NaN differs from itself.
			if (!typeIs(value, "Vector3") || value !== value) return math.huge;
			const at = start + byte;
			buffer.writef32(bytes, at, value.X);
			buffer.writef32(bytes, at + 4, value.Y);
			buffer.writef32(bytes, at + 8, value.Z);
			return write === false ? cursor : write(row, bytes, start, cursor, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			const at = start + byte;
			const value = new Vector3(
				buffer.readf32(bytes, at),
				buffer.readf32(bytes, at + 4),
				buffer.readf32(bytes, at + 8),
			);
			if (value !== value) return math.huge;
			row[key] = value;
			return read === false ? cursor : read(row, bytes, start, cursor, limit);
		},
	};
}

// Bits are written in their order, and each link clears the rest of its last byte, so no block has to be cleared first.

/** Gives the byte that holds a spot's first bit, that bit's weight, and the first value too high for the bits from it on. */
export function placeBit({ bit, endsBits }: Pick<Spot, "bit" | "endsBits">): LuaTuple<[number, number, number]> {
	const weight = 2 ** (bit % 8);
	return $tuple(bit.idiv(8), weight, endsBits ? weight * 2 : 256);
}

export function boolLink(spot: Spot, { write, read }: Chain): Chain {
	const key = spot.key;
	const [byte, weight, stray] = placeBit(spot);
	const [isFirst, span] = [weight === 1, weight * 2];
	return {
		write: (row, bytes, start, cursor, writer) => {
			const value = row[key];
			const before = isFirst ? 0 : buffer.readu8(bytes, start + byte);
			if (value === false) buffer.writeu8(bytes, start + byte, before);
			else if (value === true) buffer.writeu8(bytes, start + byte, before + weight);
			else return math.huge;
			return write === false ? cursor : write(row, bytes, start, cursor, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			const bits = buffer.readu8(bytes, start + byte);
			if (bits >= stray) return math.huge;
			row[key] = bits % span >= weight;
			return read === false ? cursor : read(row, bytes, start, cursor, limit);
		},
	};
}

/** For a type whose bits are one number. */
export function codeLink(spot: Spot, { write, read }: Chain, coding: Coding): Chain {
	const { key, bit, endsBits, codec } = spot;
	const { codeOf, values, toCode, fromCode } = coding;
	const [byte, weight] = placeBit(spot);
	const toByteEnd = math.ceil((bit + codec.bits) / 8) * 8 - bit;
	// The last code takes in the unused bits after it, so that a stray one puts it out of range.
	const width = endsBits ? toByteEnd : codec.bits;
	const [isInOneByte, span] = [toByteEnd <= 8, 2 ** width];
	return {
		write: (row, bytes, start, cursor, writer) => {
			const code = codeOf !== undefined ? codeOf.get(row[key]) : toCode(row[key]);
			if (code === undefined) return math.huge;
			if (!isInOneByte) putCode(bytes, start * 8 + bit, toByteEnd, code);
			else if (weight === 1) buffer.writeu8(bytes, start + byte, code);
			else buffer.writeu8(bytes, start + byte, buffer.readu8(bytes, start + byte) + code * weight);
			return write === false ? cursor : write(row, bytes, start, cursor, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			const code = isInOneByte
				? buffer.readu8(bytes, start + byte).idiv(weight) % span
				: takeCode(bytes, start * 8 + bit, width);
			const value = values !== undefined ? values[code + 1] : fromCode(code);
			if (value === undefined) return math.huge;
			row[key] = value;
			return read === false ? cursor : read(row, bytes, start, cursor, limit);
		},
	};
}

export function constantLink({ key }: Spot, { write, read }: Chain, constant: Constant | undefined): Chain {
	return {
		write: (row, bytes, start, cursor, writer) => {
			if (row[key] !== constant) return math.huge;
			return write === false ? cursor : write(row, bytes, start, cursor, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			row[key] = constant;
			return read === false ? cursor : read(row, bytes, start, cursor, limit);
		},
	};
}

export function stringLink({ key }: Spot, { write, read }: Chain): Chain {
	return {
		write: (row, bytes, start, cursor, writer) => {
			const value = row[key];
			if (!typeIs(value, "string")) return math.huge;
			const length = value.size();
			const first = cursor + 1;
			const finish = first + length;
			if (length > LONGEST_FAST || finish > writer.capacity) return math.huge;
			buffer.writeu8(bytes, cursor, length);
			buffer.writestring(bytes, first, value);
			return write === false ? finish : write(row, bytes, start, finish, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			if (cursor >= limit) return math.huge;
			// A length of two bytes starts with one that reaches past the end of any fast message.
			const length = buffer.readu8(bytes, cursor);
			const first = cursor + 1;
			const finish = first + length;
			if (finish > limit) return math.huge;
			row[key] = buffer.readstring(bytes, first, length);
			return read === false ? finish : read(row, bytes, start, finish, limit);
		},
	};
}

const isA = (instance: Instance, className: "Instance"): boolean => instance.IsA(className);

/** Whether an Instance from the other side is of a class. Any member of one that is closed to scripts raises. */
export function isOfClass(instance: Instance, className: "Instance"): boolean {
	const [isOpen, fits] = pcall(isA, instance, className);
	return isOpen && fits;
}

export function instanceLink({ key, schema }: Spot, { write, read }: Chain, source: FastSource): Chain {
	const className =
		schema.kind === "instanceOf" && schema.className !== "Instance" && (schema.className as "Instance");
	return {
		write: (row, bytes, start, cursor, writer) => {
			const value = row[key];
			if (!typeIs(value, "Instance") || (className !== false && !value.IsA(className))) return math.huge;
			const count = writer.referenceCount + 1;
			writer.referenceCount = count;
			writer.references[count] = value;
			return write === false ? cursor : write(row, bytes, start, cursor, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			const position = source.referenceCursor + 1;
			const value = source.references[position];
			if (!typeIs(value, "Instance") || (className !== false && !isOfClass(value, className))) return math.huge;
			source.referenceCursor = position;
			row[key] = value;
			return read === false ? cursor : read(row, bytes, start, cursor, limit);
		},
	};
}

const [guardedWriter, guardedReader] = [createWriter(), createReader(buffer.create(0), 0)];
const NO_BYTES = guardedReader.buffer;
guardedWriter.refusesNaN = true;
guardedReader.refusesNaN = true;

/** Whether a value would only be written twice, as it cannot be fast. */
function isLong(value: unknown, longestList: number): boolean {
	if (typeIs(value, "buffer")) return buffer.len(value) > LONGEST_FAST;
	return typeIs(value, "table") && (getmetatable(value) !== undefined || (value as defined[]).size() > longestList);
}

/** A codec's `writeOne` under a `pcall`. Gives where its tail ends, or infinity, and what its counts build. */
export function writeGuarded(
	codec: Codec,
	value: unknown,
	bytes: buffer,
	bitAt: number,
	byteAt: number,
	cursor: number,
): LuaTuple<[finish: number, memory: number]> {
	const writer = guardedWriter;
	[writer.buffer, writer.capacity, writer.memory] = [bytes, buffer.len(bytes), 0];
	const [ok, finish] = pcall(codec.writeOne, writer, value, bitAt, byteAt, cursor);
	const fits = ok && writer.buffer === bytes && writer.memory <= LIST_MEMORY;
	writer.buffer = NO_BYTES;
	if (!fits) return $tuple(math.huge, 0);
	return $tuple(finish as number, writer.memory);
}

/** The same for its `readOne`. */
export function readGuarded(
	codec: Codec,
	bytes: buffer,
	limit: number,
	bitAt: number,
	byteAt: number,
	cursor: number,
): LuaTuple<[finish: number, value: unknown, memory: number]> {
	const reader = guardedReader;
	[reader.buffer, reader.limit, reader.unclaimedBits, reader.memoryLeft] = [
		bytes,
		limit,
		(limit - cursor) * 8,
		LIST_MEMORY,
	];
	const [ok, value, finish] = pcall(codec.readOne, reader, bitAt, byteAt, cursor) as unknown as LuaTuple<
		[boolean, unknown, number]
	>;
	reader.buffer = NO_BYTES;
	if (!ok) return $tuple(math.huge, undefined, 0);
	return $tuple(finish, value, LIST_MEMORY - reader.memoryLeft);
}

/** For a type that has no link of its own, and holds no reference and no game code: its codec, under a `pcall`. */
export function guardedLink(spot: Spot, { write, read }: Chain, source: FastSource, longestList: number): Chain {
	const { key, bit, byte, endsBits, codec } = spot;
	const [firstNewByte, bitsEnd] = [math.ceil(bit / 8), math.ceil((bit + codec.bits) / 8)];
	const [, , stray] = placeBit({ bit: bit + codec.bits - 1, endsBits });
	const isList = spot.schema.kind === "array";
	return {
		write: (row, bytes, start, cursor, writer) => {
			const value = row[key];
			if (cursor > writer.capacity || isLong(value, longestList)) return math.huge;
			if (bitsEnd > firstNewByte) buffer.fill(bytes, start + firstNewByte, 0, bitsEnd - firstNewByte);
			const [finish, memory] = writeGuarded(codec, value, bytes, start * 8 + bit, start + byte, cursor);
			writer.memory += memory;
			return write === false ? finish : write(row, bytes, start, finish, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			if (cursor > limit || (endsBits && buffer.readu8(bytes, start + bitsEnd - 1) >= stray)) return math.huge;
			// Raising is dear, so a list that would build too much is left alone.
			if (isList && cursor < limit && buffer.readu8(bytes, cursor) > longestList) return math.huge;
			const [finish, value, memory] = readGuarded(codec, bytes, limit, start * 8 + bit, start + byte, cursor);
			source.sender.memory += memory;
			row[key] = value;
			return read === false ? finish : read(row, bytes, start, finish, limit);
		},
	};
}
