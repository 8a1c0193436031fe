//!native
//!optimize 2
import { type Encoded, tryWrite } from "../../codec/encoding";
import { explain } from "../../codec/explain";
import { FAST_MEMORY } from "../../codec/fast/fastCodecOf";
import { moveList } from "../../codec/stream/lists";
import { LONGEST_VARINT, putVarint, varintSize } from "../../codec/stream/varint";
import { reserve, type Writer } from "../../codec/stream/Writer";
import { warnOccasionally, type WarningLog } from "../../scheduling/warnOccasionally";
import { type Channel, DROP, type Traffic } from "../Channel";
import { referenceBytes } from "../references";
import { type Entry, ENVELOPE_BYTES, wholeEntry } from "../wire";
import { hold, makeRoom, type Outbox, type Shape } from "./Outbox";

/** Why a message was not queued. */
export type Fault =
	| { readonly kind: "value"; readonly shape: Shape; readonly raised: unknown }
	| { readonly kind: "size"; readonly reason: string; readonly bytes: number }
	| { readonly kind: "mistake" | "limit"; readonly reason: string };

/** Writes a message with the channel's codec, and gives its end. */
function writeMessage(
	writer: Writer,
	shape: Shape,
	channel: Channel,
	value: unknown,
	cursor: number,
	heading: number | undefined,
): number | Fault {
	if (heading !== undefined) {
		cursor = putVarint(reserve(writer, cursor + LONGEST_VARINT + 1), cursor, heading);
		if (heading % 2 === 1 && channel.role === "reply") return putVarint(writer.buffer, cursor, value as number);
	}
	const mistake = channel.vet?.(value);
	if (mistake !== undefined) return { kind: "mistake", reason: mistake };
	writer.depthLeft = shape.maxDepth;
	const [ok, result] = pcall(channel.codec!.write, writer, value, cursor);
	return ok ? result : { kind: "value", shape, raised: result };
}

/** Writes a message apart from any outbox. */
export function encodeMessage(
	shape: Shape,
	channel: Channel,
	value: unknown,
	heading?: number,
): LuaTuple<[Encoded?, Fault?]> {
	const write = (writer: Writer): number => {
		const result = writeMessage(writer, shape, channel, value, 0, heading);
		writer.memory += channel.codec!.memory;
		return typeIs(result, "number") ? result : error(result, 0);
	};
	const [encoded, raised] = tryWrite(write, value, shape);
	if (encoded !== undefined) return $tuple(encoded, undefined);
	const fault: Fault = typeIs(raised, "table") ? (raised as Fault) : { kind: "value", shape, raised };
	return $tuple(undefined, fault);
}

/** The fault of a message that no batch can carry. */
export function findExcess(shape: Shape, size: number, memory: number): Fault | undefined {
	const largest = shape.largestBatch - ENVELOPE_BYTES;
	if (size > largest) {
		const reason = `the message takes ${size} bytes, and only ${largest} fit. ${shape.sizeAdvice}`;
		return { kind: "size", reason, bytes: size };
	}
	if (memory > shape.largestMemory) {
		const advice = "Send it in parts, or raise maxBatchMemory with configure() on the server.";
		const reason = `the server would build ${memory} bytes of it, and allows ${shape.largestMemory}. ${advice}`;
		return { kind: "limit", reason };
	}
}

/** Puts a message's bytes at the end of the batch: in the run that is open, or else in an entry of its own. */
function putEntry(
	outbox: Outbox,
	channel: Channel,
	{ bytes: source, start: from, finish: to }: Entry,
	taken: number,
): void {
	const { cursor, runStart } = outbox;
	const bytes = makeRoom(outbox, cursor + to - from + ENVELOPE_BYTES);
	const run = cursor - runStart + to - from;
	if (outbox.runId === channel.id && run <= outbox.shape.longestRun) {
		const [before, after] = [varintSize(cursor - runStart), varintSize(run)];
		// The source may lie just after the cursor, so it moves before anything is written there.
		buffer.copy(bytes, cursor + after - before, source, from, to - from);
		if (after > before) buffer.copy(bytes, runStart + 1, bytes, runStart, cursor - runStart);
		outbox.runStart = putVarint(bytes, runStart - before, run);
		outbox.cursor = outbox.runStart + run;
		return;
	}
	const isCounted = taken > 0 || channel.holdsReferences;
	const [header, length] = [channel.id * 2 + (isCounted ? 1 : 0), to - from + (isCounted ? varintSize(taken) : 0)];
	const finish = cursor + varintSize(header) + varintSize(length) + length;
	const start = finish - (to - from);
	if (start !== from || source !== bytes) buffer.copy(bytes, start, source, from, to - from);
	const countAt = putVarint(bytes, putVarint(bytes, cursor, header), length);
	if (isCounted) putVarint(bytes, countAt, taken);
	[outbox.cursor, outbox.runStart] = [finish, start];
	outbox.runId = channel.makesRuns && to - from <= outbox.shape.longestRun ? channel.id : 0;
}

/**
 * Adds a message that has been written, and that builds `memory`, to the batch, or to the next when this one is full. On
 * a fault the batch is left as it was.
 */
export function enter(
	outbox: Outbox,
	channel: Channel,
	message: Entry,
	memory: number,
	counts?: Traffic,
): Fault | undefined {
	const { references, referencesAfter, referencesTo } = message;
	const shape = outbox.shape;
	const taken = referencesTo - referencesAfter;
	const extraBytes = taken > 0 ? referenceBytes(references, referencesAfter + 1, referencesTo, math.huge) : 0;
	const size = message.finish - message.start + extraBytes;
	const requests = channel.role === "request" ? 1 : 0;
	const fault = findExcess(shape, size, memory);
	if (fault !== undefined) return fault;
	const filled = outbox.cursor + outbox.referenceBytes + size;
	if (filled > outbox.queueRoom)
		return {
			kind: "limit",
			reason: "the send queue is full. The game sends faster than the server's limits allow.",
		};
	if (
		filled + ENVELOPE_BYTES > shape.bytes ||
		outbox.messages - outbox.messagesFired >= shape.messages ||
		outbox.requests + requests > shape.requests ||
		outbox.memory - outbox.memoryFired + memory > shape.memory
	) {
		hold(outbox);
		outbox.limit = -1;
	}

	putEntry(outbox, channel, message, taken);
	if (taken > 0) moveList(references, referencesAfter + 1, referencesTo, outbox.attached + 1, outbox.references);
	outbox.attached += taken;
	outbox.referenceBytes += extraBytes;
	outbox.messages += 1;
	outbox.memory += memory;
	outbox.requests += requests;
	// The limit and a client's credit go by bytes, and allow each of them a fast message.
	if (taken + requests > 0 || memory > size * FAST_MEMORY) [outbox.needsSeal, outbox.limit] = [true, -1];
	if (channel.reliability === "sequenced" && !shape.isReliable) outbox.isSequenced = true;
	if (counts === undefined) return undefined;
	counts.messagesOut += 1;
	counts.bytesOut += size;
}

export function postEncoded(outbox: Outbox, channel: Channel, message: Encoded, counts: Traffic): Fault | undefined {
	return enter(outbox, channel, wholeEntry(message), message.memory ?? 0, counts);
}

const NOTHING = wholeEntry({ bytes: buffer.create(0), references: {}, referenceCount: 0 });
/** Where `post` has written its message. One table serves for all, so that a send makes no garbage. */
const posted = { ...NOTHING };

/** Adds a value of a channel that runs no game code, which could send in the middle of this. */
export function post(
	outbox: Outbox,
	channel: Channel,
	value: unknown,
	counts: Traffic,
	heading?: number,
): Fault | undefined {
	const { memory: before, attached } = outbox;
	// Where it will lie if its length takes two bytes, as that of most messages that come this way does.
	const start = outbox.cursor + varintSize(channel.id * 2) + 2;
	outbox.referenceCount = attached;
	const finish = writeMessage(outbox, outbox.shape, channel, value, start, heading);
	const { references, referenceCount } = outbox;
	const memory = channel.codec!.memory + outbox.memory - before;
	outbox.memory = before;
	let fault = finish as Fault | undefined;
	if (typeIs(finish, "number")) {
		const message = posted;
		[message.bytes, message.start, message.finish] = [outbox.buffer, start, finish];
		[message.references, message.referencesAfter, message.referencesTo] = [references, attached, referenceCount];
		fault = enter(outbox, channel, message, memory, counts);
		[message.bytes, message.references] = [NOTHING.bytes, NOTHING.references];
	}
	if (fault === undefined) return undefined;
	// What the write has left must not be kept for ever.
	for (const position of $range(attached + 1, referenceCount)) references[position] = undefined;
	makeRoom(outbox, 0);
	return fault;
}

/** Queues a message for `to` on one of the two remotes, or gives the fault. */
export type Queuer<To> = (
	channel: Channel,
	isReliable: boolean,
	value: unknown,
	to: To,
	heading?: number,
) => Fault | undefined;

const warnings: WarningLog = new Map();

export function describeFault(channel: Channel, fault: Fault, value?: unknown): string {
	const reason = fault.kind === "value" ? explain(channel.schema!, value, fault.shape, fault.raised) : fault.reason;
	return `${channel.name}: ${reason}`;
}

/** Queues a message, and tries again in the ways that its channel's leniency allows. Gives the error if it cannot. */
export function trySend<To>(
	queue: Queuer<To>,
	channel: Channel,
	value: unknown,
	to: To,
	heading?: number,
): string | undefined {
	const leniency = channel.leniency;
	let fault = queue(channel, channel.isReliable, value, to, heading);
	if (fault === undefined) return undefined;
	if (leniency === undefined) return describeFault(channel, fault, value);
	if (fault.kind === "value") {
		const mended = leniency.mend(channel.name, channel.schema!, value);
		// A call has to end, so only a packet can be dropped.
		if (mended === DROP) return heading === undefined ? undefined : describeFault(channel, fault, value);
		value = mended;
		fault = queue(channel, channel.isReliable, value, to, heading);
	}
	if (fault?.kind === "size" && !channel.isReliable) {
		leniency.onOversized(channel.name, fault.bytes);
		fault = queue(channel, true, value, to, heading);
	}
	if (fault === undefined) return undefined;
	const message = describeFault(channel, fault, value);
	if (fault.kind === "value" || heading !== undefined) return message;
	warnOccasionally(warnings, channel, `a message was not sent. ${message}`);
}
