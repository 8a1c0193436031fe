//!native
//!optimize 2
import type { Encoded } from "../../codec/encoding";
import { borrowList, type List, moveList, returnList } from "../../codec/stream/lists";
import {
	createReader,
	malformed,
	type Reader,
	readFailure,
	spend,
	TOO_MUCH_MEMORY,
	TRUNCATED,
} from "../../codec/stream/Reader";
import { takeVarint } from "../../codec/stream/varint";
import type { Channel } from "../Channel";
import type { Entry } from "../wire";

/** Messages that have been read, from position 1. */
export interface Messages {
	values: List;
	headings: List<number | undefined>;
	/** How many there are, even after a read that raised. */
	count: number;
}

// In bytes. A shorter run has too few messages to repay a loop for each field.
const SHORTEST_COLUMN_RUN = 96;

/** Reads the rest of a run by the codec's `readRun`. Says whether it has: a fault is left for the caller's loop to find. */
function readByColumn(reader: Reader, channel: Channel, cursor: number, into: Messages, most: number): boolean {
	const { readRun, memory } = channel.codec!;
	const affordable = memory > 0 ? math.floor(reader.memoryLeft / memory) : math.huge;
	const run = borrowList();
	const [isRead, count] = pcall(readRun!, reader, cursor, run, math.min(most - into.count, affordable));
	if (!isRead) return false;
	if (count === math.huge && affordable < most - into.count) {
		reader.memoryLeft = 0;
		malformed(TOO_MUCH_MEMORY);
	}
	if (count < math.huge) {
		reader.memoryLeft -= count * memory;
		moveList(run, 1, count, into.count + 1, into.values);
		returnList(run, count);
	}
	into.count += count;
	return true;
}

/**
 * Reads the entry that the reader is set to. It stops with a count of infinity where there are more than `most` messages,
 * and raises the reason when the entry is malformed.
 */
export function readMessages(reader: Reader, channel: Channel, cursor: number, into: Messages, most: number): void {
	const { values, headings } = into;
	const { read, readRun, memory } = channel.codec!;
	const limit = reader.limit;
	let count = 0;
	do {
		if (count === 1) {
			if (!channel.makesRuns) malformed("there are trailing bytes after the value");
			const isLong = readRun !== undefined && limit - cursor >= SHORTEST_COLUMN_RUN;
			if (isLong && readByColumn(reader, channel, cursor, into, most)) break;
		}
		into.count = count < most ? count + 1 : math.huge;
		if (count >= most) return;
		if (reader.memoryLeft < memory) malformed(TOO_MUCH_MEMORY);
		reader.memoryLeft -= memory;
		const [value, finish, heading] = read(reader, cursor);
		count += 1;
		values[count] = value;
		if (heading !== undefined) headings[count] = heading;
		cursor = finish;
	} while (cursor < limit);
	if (cursor > limit) malformed(TRUNCATED);
	if (reader.referenceCursor < reader.referenceLimit) malformed("there are more references than the value holds");
}

/** Puts what reading an entry raised into words. Compiled code has none, so the runtime reads the bytes again. */
export function describeReadFault(reader: Reader, channel: Channel, entry: Entry, raised: unknown): string {
	const { reread, memory } = channel.codec!;
	if (reread === undefined || raised === TOO_MUCH_MEMORY) return readFailure(raised);
	reader.unclaimedBits = (entry.finish - entry.start) * 8;
	reader.referenceCursor = entry.referencesAfter;
	const [isRead, reason] = pcall(() => {
		let cursor = entry.start;
		do {
			spend(reader, memory);
			cursor = reread(reader, cursor)[1];
		} while (channel.makesRuns && cursor < entry.finish);
	});
	return readFailure(isRead ? raised : reason);
}

/** The heading that an entry starts with, if it is of a query and has one. */
export function firstHeading(
	channel: Channel,
	{ bytes, start, finish }: Pick<Entry, "bytes" | "start" | "finish">,
): number | undefined {
	if (channel.role === undefined || start >= finish) return undefined;
	const [ok, heading] = pcall(takeVarint, bytes, start);
	return ok ? (heading as unknown as number) : undefined;
}

export function copyEntry({
	bytes: source,
	start,
	finish,
	references: all,
	referencesAfter,
	referencesTo,
}: Entry): Encoded {
	const bytes = buffer.create(finish - start);
	buffer.copy(bytes, 0, source, start, finish - start);
	const references: List = {};
	if (referencesTo > referencesAfter) moveList(all, referencesAfter + 1, referencesTo, 1, references);
	return { bytes, references, referenceCount: referencesTo - referencesAfter };
}

/** Sets a reader to an entry. */
export function aim(reader: Reader, entry: Entry): void {
	reader.buffer = entry.bytes;
	reader.limit = entry.finish;
	reader.unclaimedBits = (entry.finish - entry.start) * 8;
	reader.references = entry.references;
	reader.referenceCursor = entry.referencesAfter;
	reader.referenceLimit = entry.referencesTo;
}

/** Reads an entry that has waited, under no limit. Gives its messages, or else the reason. */
export function readKept(channel: Channel, entry: Entry): Messages | string {
	if (channel.codec === undefined) return { values: [copyEntry(entry)] as List, headings: {}, count: 1 };
	const reader = createReader(entry.bytes, math.huge);
	const messages: Messages = { values: {}, headings: {}, count: 0 };
	aim(reader, entry);
	const [ok, raised] = pcall(readMessages, reader, channel, entry.start, messages, math.huge);
	return ok ? messages : describeReadFault(reader, channel, entry, raised);
}
