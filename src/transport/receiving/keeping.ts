import type { Channel, KeptMessage } from "../Channel";
import { type Entry, wholeEntry } from "../wire";
import { copyEntry, type Messages, readKept } from "./readEntry";

/** How much has been kept for a receiver that is not ready. */
export interface Allowance {
	messages: number;
	bytes: number;
	/** Once set, nothing more is kept, so that what was kept has no gaps. */
	isExceeded: boolean;
}

const MOST_MESSAGES = 4096;
const MOST_BYTES = 2 ** 20;
export const KEPT_BOUND = "4,096 messages or 1 MiB";

export function createAllowance(): Allowance {
	return { messages: 0, bytes: 0, isExceeded: false };
}

/** How much of its bound an allowance has used: 1 or more when it is full. */
export function shareUsed({ messages, bytes }: Allowance): number {
	return math.max(messages / MOST_MESSAGES, bytes / MOST_BYTES);
}

/** Counts one more message, if it may be kept. The one that crosses the bound is, so that any one message fits. */
export function mayKeep(allowance: Allowance, bytes: number, onExceeded: () => void): boolean {
	if (allowance.isExceeded) return false;
	if (shareUsed(allowance) >= 1) {
		allowance.isExceeded = true;
		onExceeded();
		return false;
	}
	allowance.messages += 1;
	allowance.bytes += bytes;
	return true;
}

let arrivals = 0;

/** A place in the order of all the messages that this side keeps. */
export function nextOrder(): number {
	arrivals += 1;
	return arrivals;
}

// A value can take hundreds of times the memory of its bytes, which matters for a message that may be kept until its
// sender leaves. One that built more than this is kept as bytes, and read again.
const LARGEST_KEPT_VALUE = 256;
// So that the bound on the bytes that are kept also bounds what reading them all at once builds.
const BUILT_PER_BYTE = 64;

/** Turns the messages of an entry, which took `size` bytes and built `memory`, into ones for a keeper. */
export function prepareToKeep(channel: Channel, entry: Entry, messages: Messages, size: number, memory: number): void {
	const { values, headings, count } = messages;
	const copy = memory > count * LARGEST_KEPT_VALUE ? wholeEntry(copyEntry(entry)) : undefined;
	const bytes = math.max(size, memory / BUILT_PER_BYTE) / count;
	let reread: Messages | string | undefined;
	const readAgain = (position: number): unknown => {
		reread ??= readKept(channel, copy!);
		if (typeIs(reread, "string"))
			error(`Bytelane: a kept message of ${channel.name} can no longer be read: ${reread}`, 0);
		return reread.values[position];
	};
	for (const position of $range(1, count)) {
		const value = copy === undefined ? values[position] : undefined;
		const read = (): unknown => (copy === undefined ? value : readAgain(position));
		values[position] = identity<KeptMessage>({ read, bytes, heading: headings[position] });
	}
}
