//!native
//!optimize 2
import type { Encoded } from "../../codec/encoding";
import { LONGEST_FAST, type WriteLink } from "../../codec/fast/links";
import { allowsNil } from "../../codec/schema/walk";
import type { Row } from "../../codec/stream/lists";
import { putVarint, varintSize } from "../../codec/stream/varint";
import type { Channel, Traffic } from "../Channel";
import { INSTANCE_BYTES, MOST_UNBOXED } from "../references";
import { LONGEST_RUN } from "../wire";
import type { Outbox } from "./Outbox";

/** Gives nothing, or else what the slow path gave. */
export type Send = (value: unknown, player?: Player, surplus?: unknown) => unknown;

/** Where a sender's messages go: to `own` when no player is given, and otherwise to that player's outbox. */
export interface Destination {
	readonly own?: Outbox;
	readonly outboxes: ReadonlyMap<Player, Outbox>;
	readonly counts: Traffic;
	/** Takes every message that the fast path does not. */
	readonly sendSlowly: Send;
}

export const NO_OUTBOXES: ReadonlyMap<Player, Outbox> = new Map();
const MOST_FAST_REFERENCES = 16;

/** Notes what only some channels need in a batch, once the entry whose length ends at `start` has been written. */
type Mark = (outbox: Outbox, start: number) => void;

/** What a sender writes in front of a channel's messages. A compiled sender is given the same. */
function headOf(channel: Channel): { headBytes: number; lastByte: number; runId: number; mark: Mark | false } {
	const header = channel.id * 2 + (channel.holdsReferences ? 1 : 0);
	const headerBytes = varintSize(header);
	const isSequenced = channel.reliability === "sequenced";
	const mark: Mark = (outbox, start) => {
		if (isSequenced) outbox.isSequenced = true;
		if (headerBytes > 1 && start > outbox.cursor) putVarint(outbox.buffer, outbox.cursor, header);
	};
	return {
		headBytes: headerBytes + 1,
		lastByte: header.idiv(128 ** (headerBytes - 1)),
		runId: channel.makesRuns ? channel.id : 0,
		mark: (isSequenced || headerBytes > 1) && mark,
	};
}

/** A struct whose fields may all be nil takes any table, so a value has to be vetted before it is written. */
function needsVetting({ schema, vet }: Channel): boolean {
	const isRow = schema?.kind === "struct" || schema?.kind === "tuple";
	return vet !== undefined && isRow && schema.fields.every((field) => allowsNil(field.schema));
}

/** For a channel whose owner has written the bytes. */
const writeEncoded: WriteLink = (value, bytes, start) => {
	const message = value as unknown as Encoded;
	const length = buffer.len(message.bytes);
	if (length > LONGEST_FAST || message.referenceCount > 0) return math.huge;
	buffer.copy(bytes, start, message.bytes);
	return start + length;
};

function valueWriter({ schema, fast, compiled }: Channel): WriteLink {
	if (schema === undefined) return writeEncoded;
	if (compiled !== undefined) return compiled.write;
	if (fast === undefined) return () => math.huge;
	if (fast.isRow) return fast.write;
	const [write, holder] = [fast.write, table.clone(fast.blank)];
	return (value, bytes, start, cursor, writer) => {
		holder[1] = value;
		const finish = write(holder, bytes, start, cursor, writer);
		holder[1] = false;
		return finish;
	};
}

/** Puts the count of references in front of a message, and adds them to the batch if the message is fast. */
function afterCount(write: WriteLink, counts: Traffic): WriteLink {
	return (value, bytes, countAt, cursor, writer) => {
		const outbox = writer as Outbox;
		const before = outbox.attached;
		outbox.referenceCount = before;
		const finish = write(value, bytes, countAt + 1, cursor + 1, outbox);
		const attached = outbox.referenceCount;
		const count = attached - before;
		if (finish - countAt > LONGEST_FAST || count > MOST_FAST_REFERENCES) return math.huge;
		const size = count * INSTANCE_BYTES;
		buffer.writeu8(bytes, countAt, count);
		outbox.attached = attached;
		outbox.referenceBytes += size;
		outbox.limit -= size;
		counts.bytesOut += size - 1;
		if (attached > MOST_UNBOXED) outbox.needsSeal = true;
		return finish;
	};
}

/** The value's links, with those around them that only some channels need. */
function messageWriter(channel: Channel, counts: Traffic, mark: Mark | false, around?: Around): WriteLink {
	const bare = valueWriter(channel);
	const vet = needsVetting(channel) ? channel.vet! : undefined;
	let write: WriteLink = vet
		? (value, bytes, start, cursor, writer) =>
				vet(value) === undefined ? bare(value, bytes, start, cursor, writer) : math.huge
		: bare;
	if (around !== undefined) write = around(write);
	if (channel.holdsReferences) write = afterCount(write, counts);
	if (mark === false) return write;
	return (value, bytes, start, cursor, writer) => {
		const finish = write(value, bytes, start, cursor, writer);
		if (finish < math.huge) mark(writer as Outbox, start);
		return finish;
	};
}

type Around = (write: WriteLink) => WriteLink;

/** Makes a channel's sending function, on either side. This is the fast path; `compiler/emitMessage.ts` mirrors it. */
export function createSender(channel: Channel, destination: Destination, around?: Around): Send {
	const { own, outboxes, counts, sendSlowly } = destination;
	const head = headOf(channel);
	if (channel.compiled !== undefined && around === undefined && !needsVetting(channel)) {
		const limits = { INSTANCE_BYTES, MOST_UNBOXED, MOST_FAST_REFERENCES, LONGEST_RUN };
		return channel.compiled.createSender({ ...destination, ...head, ...limits, id: channel.id }) as Send;
	}
	const { headBytes, lastByte, runId, mark } = head;
	const [id, memory, size, isRow] = [
		channel.id,
		channel.codec?.memory ?? 0,
		channel.fast?.size ?? 0,
		channel.fast?.isRow,
	];
	let write = messageWriter(channel, counts, mark, around);
	channel.onCodecChange.push(() => (write = messageWriter(channel, counts, mark, around)));

	return (value, player, surplus) => {
		const outbox = player === undefined ? own : outboxes.get(player);
		if (outbox === undefined || surplus !== undefined) return sendSlowly(value, player, surplus);
		const cursor = outbox.cursor;
		if (cursor >= outbox.limit || (type(value) !== "table" && isRow)) return sendSlowly(value, player);
		const bytes = outbox.buffer;
		const start = outbox.runId === id ? cursor : cursor + headBytes;
		const finish = write(value as Row, bytes, start, start + size, outbox);
		const length = finish - start;
		if (length > 127) return sendSlowly(value, player);
		if (start !== cursor) {
			buffer.writeu16(bytes, start - 2, lastByte + length * 256);
			outbox.runId = runId;
			outbox.runStart = start;
		} else {
			const runStart = outbox.runStart;
			const run = finish - runStart;
			if (run < 128) buffer.writeu8(bytes, runStart - 1, run);
			else if (run - length < 128 || run > LONGEST_RUN) return sendSlowly(value, player);
			else buffer.writeu16(bytes, runStart - 2, (run % 128) + 128 + run.idiv(128) * 256);
		}
		const tally = counts;
		outbox.cursor = finish;
		outbox.messages += 1;
		outbox.memory += memory;
		tally.messagesOut += 1;
		tally.bytesOut += length;
	};
}

/** The heading of the request or reply that is being written. It is read before any of a game's code can run. */
export const outgoing = { heading: 0 };

const afterHeading: Around = (write) => (value, bytes, headingAt, cursor, writer) => {
	const heading = outgoing.heading;
	let start = headingAt + 1;
	if (heading < 128) buffer.writeu8(bytes, headingAt, heading);
	else start = putVarint(bytes, headingAt, heading);
	// A call must end even if reading a field of its value raises.
	const [ok, finish] = pcall(write, value, bytes, start, cursor + start - headingAt, writer);
	return ok ? finish : math.huge;
};

/** Makes the fast path of a request or an answer. It gives false if it has not taken the message, and never raises. */
export function createCallSender(channel: Channel, own: Outbox | undefined, outboxes: Destination["outboxes"]): Send {
	return createSender(channel, { own, outboxes, counts: channel, sendSlowly: () => false }, afterHeading);
}
