//!native
//!optimize 2
import type { Encoded } from "../codec/encoding";
import type { List } from "../codec/stream/lists";

// A batch is entries, one after another. An entry is one message, or a run of messages of one channel:
//   varint  id * 2, plus 1 if it counts references
//   varint  the length of the rest
//   varint  how many references it takes, if it counts them
//   its messages
// A batch with sequenced messages starts with an entry of SEQUENCE_ID, which holds the 24-bit number of its flush.
//
// A request starts with a heading, a varint that is its call's number. A reply's heading is twice that number, and the
// answer follows; or twice that number plus one, and a byte follows that says why the call failed.

export const SEQUENCE_ID = 1;
export const FIRST_CHANNEL_ID = 2;
export const SEQUENCE_BYTES = 5;
export const SEQUENCE_SPAN = 2 ** 24;

/** A run ends where its length would take a third byte. */
export const LONGEST_RUN = 2 ** 14 - 1;
/** The most that a batch adds to its only message. */
export const ENVELOPE_BYTES = 16;

/** Roblox drops an unreliable call above 1,000 bytes, by a count that it does not publish. The rest is margin. */
export const UNRELIABLE_BATCH_BYTES = 980;
export const LARGEST_UNRELIABLE_MESSAGE = UNRELIABLE_BATCH_BYTES - ENVELOPE_BYTES;

/** Calls that carry no messages. */
export const enum Signal {
	/** The client is listening. Until then the server keeps its messages, since Roblox's own queue is small. */
	Hello = 0x4803,
	/** The client asks, and the server confirms, that all before it has arrived. */
	Ping = 0x5003,
}

export function signalBytes(signal: Signal): buffer {
	const bytes = buffer.create(2);
	buffer.writeu16(bytes, 0, signal);
	return bytes;
}

export function isSignal(bytes: unknown, signal: Signal): boolean {
	return typeIs(bytes, "buffer") && buffer.len(bytes) === 2 && buffer.readu16(bytes, 0) === signal;
}

/** The number of a batch's flush, if it has one. */
export function sequenceOf(bytes: buffer): number | undefined {
	const hasOne = buffer.len(bytes) >= SEQUENCE_BYTES && buffer.readu16(bytes, 0) === SEQUENCE_ID * 2 + 3 * 256;
	return hasOne ? buffer.readu32(bytes, 1) >>> 8 : undefined;
}

// No id, length or count takes more.
const LONGEST_NUMBER = 5;

/** `takeVarint` that gives infinity instead of raising, which spares a batch a `pcall`. */
function takeNumber(bytes: buffer, cursor: number, limit: number): LuaTuple<[value: number, cursor: number]> {
	const first = cursor < limit ? buffer.readu8(bytes, cursor) : 128;
	if (first < 128) return $tuple(first, cursor + 1);
	let [value, scale] = [0, 1];
	for (const at of $range(cursor, math.min(cursor + LONGEST_NUMBER, limit) - 1)) {
		const byte = buffer.readu8(bytes, at);
		if (byte === 0 && at > cursor) break;
		if (byte < 128) return $tuple(value + byte * scale, at + 1);
		value += (byte - 128) * scale;
		scale *= 128;
	}
	return $tuple(math.huge, limit);
}

/**
 * Reads the head of the entry at `cursor`. Its messages lie from `start` to `finish`, after the count of references at
 * `countAt`, if that is before `start`. The id is nil when the head is corrupt.
 */
export function readHead(
	bytes: buffer,
	cursor: number,
): LuaTuple<[id: number | undefined, countAt: number, start: number, finish: number, references: number]> {
	const size = buffer.len(bytes);
	const [header, lengthAt] = takeNumber(bytes, cursor, size);
	const [length, countAt] = takeNumber(bytes, lengthAt, size);
	const finish = countAt + length;
	if (header < 2 || finish > size) return $tuple(undefined, 0, 0, 0, 0);
	if (header % 2 === 0) return $tuple(header / 2, countAt, countAt, finish, 0);
	const [references, start] = takeNumber(bytes, countAt, finish);
	return $tuple(references < math.huge ? header.idiv(2) : undefined, countAt, start, finish, references);
}

/** Where the messages of an entry lie. */
export interface Entry {
	readonly bytes: buffer;
	readonly start: number;
	readonly finish: number;
	readonly references: List;
	/** It takes the references after this position, up to `referencesTo`. */
	readonly referencesAfter: number;
	readonly referencesTo: number;
}

export interface ListedEntry extends Entry {
	readonly id: number;
}

export function wholeEntry({ bytes, references, referenceCount }: Encoded): Entry {
	return { bytes, start: 0, finish: buffer.len(bytes), references, referencesAfter: 0, referencesTo: referenceCount };
}

/** The entries of messages in a stretch of a batch, or nil if it is corrupt. It changes nothing and never raises. */
export function entriesIn(stretch: Entry): ListedEntry[] | undefined {
	const { bytes, references } = stretch;
	const entries = new Array<ListedEntry>();
	let [cursor, referencesAfter] = [stretch.start, stretch.referencesAfter];
	while (cursor < stretch.finish) {
		const [id, , start, finish, taken] = readHead(bytes, cursor);
		const referencesTo = referencesAfter + taken;
		if (id === undefined || referencesTo > stretch.referencesTo) return undefined;
		if (id !== SEQUENCE_ID) entries.push({ id, bytes, start, finish, references, referencesAfter, referencesTo });
		[cursor, referencesAfter] = [finish, referencesTo];
	}
	return entries;
}
