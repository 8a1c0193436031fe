//!native
//!optimize 2
import type { Remotes } from "../home";
import { limits } from "../limits";
import { clearOutbox, createOutbox, type OutboxLimits, setOutboxLimits } from "../Outbox";
import { type Batch, hasLoneFrame, packBatches, packLoneFrame } from "../packBatches";
import { FIRST_SEQUENCE } from "../sequence";
import { unreliableLimits } from "../unreliableLimits";
import { Signal, signalBytes } from "../wire";
import { beginPing, trySpend } from "./pacer";

const QUEUE_BYTES = 8 * 2 ** 20;

// Batches are a quarter of each limit, so that one can leave while the server is still recovering from another.
function reliableLimits(): OutboxLimits {
	return {
		maxDepth: limits.maxDepth,
		refusesNaN: true,
		batch: {
			bytes: math.min(limits.maxBatchBytes, limits.burstBytes / 4),
			messages: math.ceil(limits.messagesPerSecond / 4),
			requests: math.ceil(limits.maxQueriesInFlight / 4),
		},
		largestBatch: limits.maxBatchBytes,
		sizeAdvice: "Send it in parts, or raise maxBatchBytes with configure() on the server.",
	};
}

export const reliableOutbox = createOutbox(reliableLimits());
export const unreliableOutbox = createOutbox(unreliableLimits(limits.maxBatchBytes, true));

// Reliable batches that the limits hold back, from `queueHead` up to `queueTail`.
const queue = new Map<number, Batch>();
let queueHead = 0;
let queueTail = 0;
let queuedBytes = 0;
let sequence = FIRST_SEQUENCE;

function updateRoom(): void {
	reliableOutbox.room = math.max(QUEUE_BYTES, limits.maxBatchBytes * 2) - queuedBytes;
}

export function applyClientLimits(): void {
	setOutboxLimits(reliableOutbox, reliableLimits());
	setOutboxLimits(unreliableOutbox, unreliableLimits(limits.maxBatchBytes, true));
	updateRoom();
}

export function isHeldUp(): boolean {
	return queueHead < queueTail;
}

function fire(remote: RemoteEvent, { bytes, boxes }: Batch): void {
	if (boxes === undefined) remote.FireServer(bytes);
	else remote.FireServer(bytes, boxes);
}

function trySendLoneFrame(remote: RemoteEvent): boolean {
	if (isHeldUp() || !hasLoneFrame(reliableOutbox)) return false;
	const { channel, finish, messages } = reliableOutbox.frames[1];
	if (!trySpend(finish + 1, messages, channel.carriesRequests ? messages : 0)) return false;
	const bytes = packLoneFrame(reliableOutbox);
	clearOutbox(reliableOutbox);
	remote.FireServer(bytes);
	return true;
}

function flushReliable(remote: RemoteEvent): void {
	for (const batch of packBatches(reliableOutbox, reliableOutbox.frames, reliableOutbox.frameCount, 1, 0)) {
		queue.set(queueTail, batch);
		queueTail += 1;
		queuedBytes += batch.size;
	}
	clearOutbox(reliableOutbox);
	while (isHeldUp()) {
		const batch = queue.get(queueHead)!;
		if (!trySpend(batch.size, batch.messages, batch.requests)) break;
		queue.delete(queueHead);
		queueHead += 1;
		queuedBytes -= batch.size;
		fire(remote, batch);
	}
	updateRoom();
}

export function flushClient(remotes: Remotes): void {
	const remote = remotes.reliable;
	if ((reliableOutbox.needsClearing || isHeldUp()) && !trySendLoneFrame(remote)) flushReliable(remote);
	if (beginPing(isHeldUp())) remote.FireServer(signalBytes(Signal.Ping));
	if (!unreliableOutbox.needsClearing) return;
	const batches = packBatches(unreliableOutbox, unreliableOutbox.frames, unreliableOutbox.frameCount, 1, sequence);
	sequence += batches.size();
	clearOutbox(unreliableOutbox);
	for (const batch of batches) fire(remotes.unreliable as unknown as RemoteEvent, batch);
}
