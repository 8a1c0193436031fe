//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { List } from "../../../codec/stream/lists";
import { createReader, type Reader, takeReference } from "../../../codec/stream/Reader";
import { LONGEST_VARINT, putVarint, takeVarint } from "../../../codec/stream/varint";
import { addReference, createWriter, reserve, type Writer } from "../../../codec/stream/Writer";
import { idOf, tokenFor, tokenOf } from "../value/symbols";

// A message from the server is a byte that says what it is, and the rest of its steps. If it has references, that byte
// is odd, and is followed by their number and a note on each. So a client learns what an Instance is called even when it
// cannot see it, and its wire value has the same form as the server's.

/** A message's first byte. The first two are steps. */
export const enum Kind {
	Whole = 0,
	Patch = 2,
	/** Instances that a client asked for, which are all in the notes. */
	Instances = 8,
	/** The next update belongs with others, and none is to be shown until all have come. */
	Expect = 10,
}

export const EXPECT_MESSAGE: Encoded = {
	bytes: buffer.fromstring(string.char(Kind.Expect)),
	references: {},
	referenceCount: 0,
};

const enum Note {
	Nil,
	/** Any other value, which is the next reference. */
	Other,
	/** Its occurrence, its bytes and notes on its own references follow. */
	Token,
	/** Plus the Instance's id. It is the next reference. */
	Instance,
}

/** Gives what stands for a reference in a wire value. `id` is nil for one that is no Instance. */
export type Resolver = (reference: unknown, id: number | undefined) => unknown;

export function writeNumber(writer: Writer, value: number, cursor: number): number {
	if (value >= 128 || cursor >= writer.capacity)
		return putVarint(reserve(writer, cursor + LONGEST_VARINT), cursor, value);
	buffer.writeu8(writer.buffer, cursor, value);
	return cursor + 1;
}

function writeNotes(writer: Writer, references: List, count: number, cursor: number): number {
	cursor = writeNumber(writer, count, cursor);
	for (const position of $range(1, count)) {
		const reference = references[position];
		const token = tokenOf(reference);
		if (reference === undefined) {
			cursor = writeNumber(writer, Note.Nil, cursor);
		} else if (token === undefined) {
			cursor = writeNumber(
				writer,
				typeIs(reference, "Instance") ? Note.Instance + idOf(reference) : Note.Other,
				cursor,
			);
			addReference(writer, reference);
		} else {
			const length = token.bytes.size();
			cursor = writeNumber(writer, token.occurrence, writeNumber(writer, Note.Token, cursor));
			cursor = writeNumber(writer, length, cursor);
			buffer.writestring(reserve(writer, cursor + length), cursor, token.bytes);
			cursor = writeNotes(writer, token.references, token.referenceCount, cursor + length);
		}
	}
	return cursor;
}

/** Makes a message of steps, or of another kind's byte. */
export function seal(body: Encoded): Encoded {
	if (body.referenceCount === 0) return body;
	const writer = createWriter();
	buffer.writeu8(writer.buffer, 0, buffer.readu8(body.bytes, 0) + 1);
	const notesEnd = writeNotes(writer, body.references, body.referenceCount, 1);
	// The first byte stays in its place as well, where the steps expect it.
	const bytes = buffer.create(notesEnd + buffer.len(body.bytes));
	buffer.copy(bytes, 0, writer.buffer, 0, notesEnd);
	buffer.copy(bytes, notesEnd, body.bytes);
	return { bytes, references: writer.references, referenceCount: writer.referenceCount };
}

export function kindOf({ bytes }: Encoded): Kind | undefined {
	return buffer.len(bytes) > 0 ? buffer.readu8(bytes, 0).idiv(2) * 2 : undefined;
}

function readNotes(reader: Reader, resolve: Resolver, start: number): LuaTuple<[List, count: number, cursor: number]> {
	const source = reader.buffer;
	const references: List = {};
	const [count, first] = takeVarint(source, start);
	let cursor = first;
	for (const position of $range(1, count)) {
		let note: number;
		[note, cursor] = takeVarint(source, cursor);
		if (note === Note.Token) {
			const [occurrence, lengthAt] = takeVarint(source, cursor);
			const [length, bytesAt] = takeVarint(source, lengthAt);
			const [inner, innerCount, finish] = readNotes(reader, resolve, bytesAt + length);
			references[position] = tokenFor(buffer.readstring(source, bytesAt, length), inner, innerCount, occurrence);
			cursor = finish;
		} else if (note !== Note.Nil) {
			references[position] = resolve(
				takeReference(reader),
				note === Note.Other ? undefined : note - Note.Instance,
			);
		}
	}
	return $tuple(references, count, cursor);
}

/** Gives a reader for a message's steps, and where they start. Raises when it is no message. */
export function open(message: Encoded, resolve: Resolver): LuaTuple<[Reader, number]> {
	const reader = createReader(message.bytes, math.huge);
	if (buffer.readu8(message.bytes, 0) % 2 === 0) return $tuple(reader, 0);
	reader.references = message.references;
	reader.referenceLimit = message.referenceCount;
	const [references, count, cursor] = readNotes(reader, resolve, 1);
	reader.references = references;
	reader.referenceCursor = 0;
	reader.referenceLimit = count;
	return $tuple(reader, cursor);
}
