import type { Encoded } from "../codec/encoding";
import type { Schema } from "../codec/schema/Schema";
import type { List } from "../codec/stream/lists";
import { type Channel, channels, type Traffic } from "./Channel";
import { type Arguments, encodedBytes, fromArguments } from "./references";
import { entriesIn, type Entry, type ListedEntry, wholeEntry } from "./wire";

/** What a difference would have taken as another type. Raises if its values do not fit that. */
export type BitsAs = (schema: Schema) => number;

/** A place in a member's value. Values are given as they travel: with no `transform` applied. */
export interface Part {
	/** The part under `key` of `holder`, which is the table that this part holds. */
	at(holder: unknown, key: unknown): Part;
	/** Counts values of this part, which travelled together as one block. */
	addValues(values: List, count: number): void;
	/** Counts a key of `holder` that travelled in full. */
	addKey(holder: unknown, key: unknown): void;
	/** Counts one value of this part, from the bytes that its codec wrote. */
	addEncoded(value: Encoded): void;
	/** Counts bits of this part whose value is not told. */
	addBits(bits: number): void;
	/** Whether advice may come of this part's values, so that `addDifference` is of more use than `addBits`. */
	wantsValues(): boolean;
	/** Counts a value that travelled as its difference from earlier ones. `change` is nil if there was none. */
	addDifference(bits: number, bitsAs: BitsAs, change?: { readonly value: unknown }): void;
}

/** Takes the account of one message. Whatever it is not told of is the message's framing. */
export interface Tally {
	addBits(path: string, bits: number): void;
	/** The whole value of a member that has this schema. */
	rootOf(schema: Schema): Part;
}

/** Neither function may yield, raise or run game code. */
export interface Watcher {
	/** `receiver` is nil for a client's messages, and otherwise tells apart those who are sent the server's. */
	readonly seeEntry: (channel: Channel, entry: Entry, copies: number, receiver: number | undefined) => void;
	readonly seeMessage: (source: Traffic, size: number, copies: number, explain: (tally: Tally) => void) => void;
}

/** The `receiver` of a batch for every player, and on a client of all that comes. Others have their UserId. */
export const EVERYONE = math.huge;

export const watchers = new Set<Watcher>();

/** Whether a profile is running, so that `attributeBytes` is worth a call. */
export function isProfiling(): boolean {
	return next(watchers)[0] !== undefined;
}

/**
 * Has each running profile split the bytes of a member that writes its own. Call it for what the server sends, with the
 * number of players, and for what a client takes. `explain` is called at once, if the message is among those sampled.
 * `headBytes` travelled in front of the message.
 */
export function attributeBytes(
	source: Traffic,
	message: Encoded,
	copies: number,
	explain: (tally: Tally) => void,
	headBytes = 0,
): void {
	const size = headBytes + encodedBytes(message);
	if (copies > 0) for (const { seeMessage } of watchers) seeMessage(source, size, copies, explain);
}

export function showEntry(channel: Channel, entry: Entry, copies: number, receiver: number | undefined): void {
	if (channel.schema !== undefined) for (const { seeEntry } of watchers) seeEntry(channel, entry, copies, receiver);
}

/** The entries in the arguments of a remote call, or nil if they are no batch. */
export function entriesInCall(bytes: buffer, given: Arguments): ListedEntry[] | undefined {
	const [references, referenceCount] = fromArguments(given);
	return references && entriesIn(wholeEntry({ bytes, references, referenceCount }));
}

/** Shows the watchers a batch that this side has sent. */
export function showBatch(bytes: buffer, given: Arguments, copies: number, receiver: number | undefined): void {
	for (const entry of entriesInCall(bytes, given) ?? []) {
		const channel = channels.get(entry.id);
		if (channel !== undefined) showEntry(channel, entry, copies, receiver);
	}
}
