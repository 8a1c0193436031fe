//!native
//!optimize 2
import type { Rules } from "../../codec/explain";
import { FAST_MEMORY } from "../../codec/fast/fastCodecOf";
import type { List } from "../../codec/stream/lists";
import { createWriter, grow, type Writer } from "../../codec/stream/Writer";
import { runInThread } from "../../scheduling/runInThread";
import { warnOccasionally, type WarningLog } from "../../scheduling/warnOccasionally";
import { toArguments } from "../references";
import { ENVELOPE_BYTES, SEQUENCE_BYTES, SEQUENCE_ID, SEQUENCE_SPAN } from "../wire";

/** Where batches are cut, and what one message may be. A message above the cuts goes in a batch of its own. */
export interface Shape extends Rules {
	readonly isReliable: boolean;
	readonly bytes: number;
	readonly messages: number;
	readonly requests: number;
	readonly memory: number;
	readonly longestRun: number;
	/** The largest batch that can arrive, and advice for a message that cannot fit in one. */
	readonly largestBatch: number;
	readonly sizeAdvice: string;
	readonly largestMemory: number;
}

export const UNRELIABLE_ADVICE = "Roblox drops large unreliable calls; send less, or make the packet reliable.";

/** The arguments of one remote call, and what it counts for against the limits. */
export interface Batch {
	readonly bytes: buffer;
	/** Those after the bytes. */
	readonly extras: List;
	readonly extraCount: number;
	readonly size: number;
	readonly messages: number;
	readonly memory: number;
	readonly requests: number;
}

/**
 * The batch that is being built for one remote and one receiver. Values are written straight into it, so a flush is one
 * copy. Fields hold false and not nil for none, as Luau reads and replaces a nil slowly.
 */
export interface Outbox extends Writer {
	shape: Shape;
	cursor: number;
	/** A fast message may start before this with no other check. At -1 every message takes the slow path. */
	limit: number;
	/** What `limit` may be while the batch is empty. */
	freshLimit: number;
	/** The id of the last entry while more messages may join it, or else 0, and where its messages start. */
	runId: number;
	runStart: number;
	/** This and `memory` go on counting from batch to batch, so that a flush need not hand them to anyone. */
	messages: number;
	messagesFired: number;
	memoryFired: number;
	requests: number;
	/** How many of the writer's references belong to the batch. A write that failed may have left more. */
	attached: number;
	referenceBytes: number;
	isSequenced: boolean;
	/** Whether `takeBytes` and the references as they are will not do, and a flush has to take `takeBatches`. */
	needsSeal: boolean;
	/** Earlier batches that have not left yet, and how many more bytes may wait. */
	held: Batch[] | false;
	queueRoom: number;
}

/** The most that a fast message adds to a batch, with its head and its references. */
const FAST_BYTES = 288;
/** The slow path is taken at least once in this many bytes, which is how a large buffer is known to be in use. */
const WIDEST_WINDOW = 4096;
/** An outbox may keep this much for ever. */
const IDLE_CAPACITY = 16 * 1024;
const SHRINK_SECONDS = 0.05;

/** Counts the flushes that sent unreliable messages. It starts just short of the wrap, so that every game crosses it. */
export const flushes = { count: SEQUENCE_SPAN - 256 };

export function createOutbox(shape: Shape): Outbox {
	return {
		...createWriter(),
		refusesNaN: shape.refusesNaN,
		shape,
		cursor: 0,
		limit: -1,
		freshLimit: -1,
		runId: 0,
		runStart: 0,
		messages: 0,
		messagesFired: 0,
		memoryFired: 0,
		requests: 0,
		attached: 0,
		referenceBytes: 0,
		isSequenced: false,
		needsSeal: false,
		held: false,
		queueRoom: math.huge,
	};
}

// The most that each large outbox has held since the last check.
const peaks = new Map<Outbox, number>();

function shrinkIdle(): void {
	for (const [outbox, peak] of peaks) {
		const needed = math.max(peak, outbox.cursor);
		if (needed < outbox.capacity / 4) {
			const smaller = buffer.create(math.max(needed * 2, IDLE_CAPACITY / 2));
			buffer.copy(smaller, 0, outbox.buffer, 0, outbox.cursor);
			[outbox.buffer, outbox.capacity, outbox.limit] = [smaller, buffer.len(smaller), -1];
		}
		if (outbox.capacity > IDLE_CAPACITY) peaks.set(outbox, 0);
		else peaks.delete(outbox);
	}
	if (!peaks.isEmpty()) task.delay(SHRINK_SECONDS, shrinkIdle);
}

/** Gives a buffer of at least `size` bytes. The outbox keeps a large one while it goes on asking for about as much. */
export function makeRoom(outbox: Outbox, size: number): buffer {
	const bytes = size > outbox.capacity ? grow(outbox, size) : outbox.buffer;
	if (outbox.capacity <= IDLE_CAPACITY) return bytes;
	if (peaks.isEmpty()) runInThread(() => task.delay(SHRINK_SECONDS, shrinkIdle));
	peaks.set(outbox, math.max(peaks.get(outbox) ?? 0, size));
	return bytes;
}

/** Sets the limit so that fast messages cannot pass any cut, since each takes at least a byte. Says whether one fits. */
export function reopen(outbox: Outbox): boolean {
	const { cursor, shape } = outbox;
	makeRoom(outbox, cursor + 2 * FAST_BYTES);
	if (cursor - outbox.runStart > shape.longestRun) outbox.runId = 0;
	const room = math.min(outbox.capacity, math.min(shape.bytes, outbox.queueRoom) - ENVELOPE_BYTES) - FAST_BYTES;
	const window = math.min(
		WIDEST_WINDOW,
		shape.longestRun / 2,
		shape.messages - outbox.messages + outbox.messagesFired,
		(shape.memory - outbox.memory + outbox.memoryFired) / FAST_MEMORY - 1,
	);
	outbox.freshLimit = math.min(room, window);
	outbox.limit = math.min(room - outbox.referenceBytes, cursor + window);
	return cursor < outbox.limit;
}

/** Empties an outbox of its bytes, and gives them. Its references are left to the caller. */
export function takeBytes(outbox: Outbox): buffer {
	const cursor = outbox.cursor;
	outbox.cursor = 0;
	outbox.runId = 0;
	outbox.messagesFired = outbox.messages;
	outbox.memoryFired = outbox.memory;
	if (!outbox.isSequenced) {
		const bytes = buffer.create(cursor);
		buffer.copy(bytes, 0, outbox.buffer, 0, cursor);
		return bytes;
	}
	const bytes = buffer.create(SEQUENCE_BYTES + cursor);
	outbox.isSequenced = false;
	buffer.writeu8(bytes, 0, SEQUENCE_ID * 2);
	buffer.writeu32(bytes, 1, 3 + (flushes.count % SEQUENCE_SPAN) * 256);
	buffer.copy(bytes, SEQUENCE_BYTES, outbox.buffer, 0, cursor);
	return bytes;
}

/** Seals what the outbox holds, if anything, and adds it to the batches that wait. */
export function hold(outbox: Outbox): void {
	if (outbox.cursor === 0) return;
	const { requests, referenceBytes, attached } = outbox;
	const [messages, memory] = [outbox.messages - outbox.messagesFired, outbox.memory - outbox.memoryFired];
	// The batch counts for itself from here on.
	[outbox.messages, outbox.memory] = [outbox.messagesFired, outbox.memoryFired];
	const bytes = takeBytes(outbox);
	const [extras, extraCount] = toArguments(outbox.references, attached);
	const size = buffer.len(bytes) + referenceBytes;
	if (outbox.held === false) outbox.held = [];
	outbox.held.push({ bytes, extras, extraCount, size, messages, memory, requests });
	if (attached > 0) outbox.references = {};
	[outbox.attached, outbox.referenceBytes, outbox.requests, outbox.needsSeal] = [0, 0, 0, true];
	outbox.queueRoom -= size;
}

/** Empties an outbox into batches. */
export function takeBatches(outbox: Outbox): readonly Batch[] {
	hold(outbox);
	const held = outbox.held;
	[outbox.held, outbox.needsSeal] = [false, false];
	return held !== false ? held : [];
}

const warnings: WarningLog = new Map();

/** Warns later, since a handler of the log may send, and the flush is not over. */
export function warnOfLostBatch(receiver: string, raised: unknown): void {
	task.defer(warnOccasionally, warnings, warnOfLostBatch, `a batch for ${receiver} could not be sent: ${raised}`);
}
