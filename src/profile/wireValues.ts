//!native
//!optimize 2
import type { Codec } from "../codec/Codec";
import { createCodecSource } from "../codec/codecSource";
import { tailCodec } from "../codec/completeCodec";
import type { Schema } from "../codec/schema/Schema";
import { isReference } from "../codec/schema/walk";
import type { List } from "../codec/stream/lists";
import { GROWN_SLOT_MEMORY } from "../codec/stream/memory";
import { createReader, type Reader, spend, takeReference } from "../codec/stream/Reader";
import { takeVarint } from "../codec/stream/varint";
import { addReference } from "../codec/stream/Writer";
import { type Channel, type Entry, limits } from "../transport";

const anyReference = tailCodec(0, {
	writeValue: (writer, value, cursor) => {
		addReference(writer, value);
		return cursor;
	},
	readValue: (reader, cursor) => $tuple(takeReference(reader), cursor),
});

/** The codecs of values as they travel. They run none of a game's `transform` functions, and take any reference. */
export const wireCodecOf = createCodecSource((schema, _, codecOf) => {
	if (schema.kind === "transform" || schema.kind === "bounded") return codecOf(schema.item);
	return isReference(schema) ? anyReference : undefined;
});

/** What stands in an entry's values for a reply that says only that its call failed. */
export const FAILED = table.freeze({});

// Besides its place in the list, for whatever is made of it.
const MESSAGE_MEMORY = GROWN_SLOT_MEMORY + 128;

/** How many more bytes of values may be built. */
export interface Room {
	memory: number;
}

function readAll(reader: Reader, codec: Codec, role: Channel["role"], start: number, values: List): number {
	let [cursor, count, heading] = [start, 0, 0];
	do {
		spend(reader, codec.memory + MESSAGE_MEMORY);
		if (role !== undefined) [heading, cursor] = takeVarint(reader.buffer, cursor);
		let value: unknown = FAILED;
		if (role === "reply" && heading % 2 === 1) cursor += 1;
		else [value, cursor] = codec.readValue(reader, cursor);
		values[++count] = value;
	} while (cursor < reader.limit && cursor > start);
	return cursor === reader.limit ? count : 0;
}

/** Gives an entry's values and their number, which is 0 when they are malformed or take more than `room` has. */
export function readMessages(
	schema: Schema,
	role: Channel["role"],
	entry: Entry,
	room: Room,
): LuaTuple<[List, number]> {
	const reader = createReader(entry.bytes, limits.maxDepth);
	reader.limit = entry.finish;
	reader.unclaimedBits = (entry.finish - entry.start) * 8;
	reader.references = entry.references;
	reader.referenceCursor = entry.referencesAfter;
	reader.referenceLimit = entry.referencesTo;
	reader.memoryLeft = room.memory;
	const values: List = {};
	const [isRead, count] = pcall(readAll, reader, wireCodecOf(schema), role, entry.start, values);
	room.memory = reader.memoryLeft;
	return $tuple(values, isRead ? count : 0);
}
