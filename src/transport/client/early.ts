import type { Encoded } from "../../codec/encoding";
import { runInThread } from "../../scheduling/runInThread";
import { warnOccasionally, type WarningLog } from "../../scheduling/warnOccasionally";
import { type Channel, channels } from "../Channel";
import { memberNamesIn } from "../manifest";
import { type Allowance, createAllowance, KEPT_BOUND, mayKeep, nextOrder } from "../receiving/keeping";
import { copyEntry, firstHeading, readKept } from "../receiving/readEntry";
import { runToEnd, setCurrentHeading } from "../receiving/receiveSlowly";
import { encodedBytes } from "../references";
import { EVERYONE, showEntry } from "../watching";
import { type Entry, wholeEntry } from "../wire";
import { connection } from "./flush";

/** A reliable entry for an id that this client had not defined when it came. */
interface EarlyEntry {
	readonly id: number;
	readonly copy: Encoded;
	readonly bytes: number;
	readonly order: number;
}

let early = new Array<EarlyEntry>();
const allowances = new Map<number, Allowance>();
const warnings: WarningLog = new Map();

/** Warns of something from the server that could not be read. */
export function warnOfRefusal(channel: Channel | undefined, reason: string): void {
	warnOccasionally(warnings, channel ?? warnings, `refused ${channel?.name ?? "a call"} from the server: ${reason}`);
}

function deliver(channel: Channel, { copy, bytes, order }: EarlyEntry): void {
	const [receiver, entry] = [channel.receiver, wholeEntry(copy)];
	const messages = readKept(channel, entry);
	if (typeIs(messages, "string")) {
		const heading = firstHeading(channel, entry);
		if (heading !== undefined) receiver.refuse?.(heading, undefined, "malformed");
		return warnOfRefusal(channel, messages);
	}
	const count = messages.count;
	channel.messagesIn += count;
	channel.bytesIn += bytes;
	showEntry(channel, entry, 1, EVERYONE);
	for (const position of $range(1, count)) {
		const value = messages.values[position];
		const heading = messages.headings[position];
		if (receiver.keeper !== false) {
			runInThread(receiver.keeper.deliver, { read: () => value, bytes: bytes / count, heading, order });
		} else {
			setCurrentHeading(heading);
			runInThread(receiver.deliver, value);
		}
	}
}

/** Keeps an entry until its namespace is defined, within bounds. */
export function keepEarly(id: number, entry: Entry): void {
	const allowance = allowances.get(id) ?? createAllowance();
	if (allowance.isExceeded) return;
	allowances.set(id, allowance);
	const copy = copyEntry(entry);
	const onExceeded = (): void => {
		const name = memberNamesIn(connection.remotes!.folder).get(id) ?? `the packet with id ${id}`;
		warn(`Bytelane: ${name} keeps arriving, but this client has not defined it. Past ${KEPT_BOUND} it is dropped.`);
	};
	const bytes = encodedBytes(copy);
	if (mayKeep(allowance, bytes, onExceeded)) early.push({ id, copy, bytes, order: nextOrder() });
}

/**
 * Takes the messages that came for a byte channel before its namespace was defined, oldest first, and says whether later
 * ones were dropped. Call it from the member's `start`, or they are delivered like any others.
 */
export function takeEarlyMessages(channel: Channel): LuaTuple<[messages: Encoded[], hasGap: boolean]> {
	const taken = early.filter(({ id }) => id === channel.id);
	const hasGap = allowances.get(channel.id)?.isExceeded === true;
	early = early.filter(({ id }) => id !== channel.id);
	allowances.delete(channel.id);
	channel.messagesIn += taken.size();
	for (const { bytes } of taken) channel.bytesIn += bytes;
	return $tuple(
		taken.map(({ copy }) => copy),
		hasGap,
	);
}

/** Delivers the entries that were kept for channels which are now defined. */
export function releaseEarlyMessages(): void {
	// Chosen first, since a listener may define another namespace, which releases its own.
	const released = early.filter(({ id }) => channels.has(id));
	early = early.filter(({ id }) => !channels.has(id));
	let position = 0;
	runToEnd(() => {
		while (position < released.size()) {
			const entry = released[position++];
			allowances.delete(entry.id);
			deliver(channels.get(entry.id)!, entry);
		}
	});
}
