//!native
//!optimize 2
import type { Encoded } from "../codec/encoding";
import type { List } from "../codec/stream/lists";
import { LONGEST_VARINT, putVarint, varintSize } from "../codec/stream/varint";
import { createWriter, reserve } from "../codec/stream/Writer";
import type { Channel } from "./Channel";
import { clearOutbox, createOutbox, type Frame, type Outbox, type OutboxLimits, postEncoded } from "./Outbox";
import type { Box } from "./references";
import { SEQUENCE_SPAN } from "./sequence";
import { ONE_BYTE_IDS, SEQUENCE_BYTES, SEQUENCE_MARK } from "./wire";

/** The arguments of one remote call, and what it counts for against the limits. */
export interface Batch {
	readonly bytes: buffer;
	readonly boxes: Box[] | undefined;
	readonly size: number;
	readonly messages: number;
	readonly requests: number;
}

const directory = createWriter();

function writeDirectory(
	frames: List<Frame>,
	first: number,
	last: number,
	hasReferences: boolean,
	cursor: number,
): number {
	const target = reserve(directory, cursor + (last - first + 1) * 3 * LONGEST_VARINT);
	let length = 0;
	for (const position of $range(first, last)) {
		const frame = frames[position];
		const channel = frame.channel;
		length += frame.finish - frame.start;
		if (position < last && channel.isPlain && frames[position + 1].channel === channel) continue;
		cursor = putVarint(target, cursor, position < last ? channel.id * 2 : channel.id * 2 + 1);
		if (position < last) cursor = putVarint(target, cursor, length);
		if (hasReferences) cursor = putVarint(target, cursor, frame.referencesTo - frame.referencesAfter);
		length = 0;
	}
	return cursor;
}

function packBatch(outbox: Outbox, frames: List<Frame>, first: number, last: number, sequence: number): Batch {
	let [payloadBytes, extraBytes, messages, requests, start] = [0, 0, 0, 0, 0];
	let boxes: Box[] | undefined;
	for (const position of $range(first, last)) {
		const frame = frames[position];
		payloadBytes += frame.finish - frame.start;
		messages += frame.messages;
		if (frame.channel.carriesRequests) requests += frame.messages;
		if (frame.channel.reliability === "sequenced") start = SEQUENCE_BYTES;
		for (const reference of $range(frame.referencesAfter + 1, frame.referencesTo)) {
			boxes ??= [];
			boxes.push([outbox.references[reference]]);
		}
		extraBytes += frame.referenceBytes;
	}
	if (start > 0) buffer.writeu32(directory.buffer, 0, SEQUENCE_MARK + (sequence % SEQUENCE_SPAN) * 256);
	let cursor = writeDirectory(frames, first, last, boxes !== undefined, start);
	const bytes = buffer.create(cursor + payloadBytes);
	buffer.copy(bytes, 0, directory.buffer, 0, cursor);

	// Frames that are neighbours in the outbox are copied together.
	let from = frames[first].start;
	for (const position of $range(first, last)) {
		const finish = frames[position].finish;
		if (position < last && frames[position + 1].start === finish) continue;
		buffer.copy(bytes, cursor, outbox.buffer, from, finish - from);
		cursor += finish - from;
		if (position < last) from = frames[position + 1].start;
	}
	return { bytes, boxes, size: cursor + extraBytes, messages, requests };
}

/**
 * Cuts `frames[1..count]` into batches of the outbox's shape, and counts them as sent `copies` times. The batches are
 * numbered from `sequence`.
 */
export function packBatches(
	outbox: Outbox,
	frames: List<Frame>,
	count: number,
	copies: number,
	sequence: number,
): Batch[] {
	const shape = outbox.limits.batch;
	const batches = new Array<Batch>();
	let [first, bytes, messages, requests] = [1, SEQUENCE_BYTES, 0, 0];
	for (const position of $range(1, count)) {
		const frame = frames[position];
		const channel = frame.channel;
		const size = frame.finish - frame.start + frame.referenceBytes;
		channel.traffic.messagesOut += frame.messages * copies;
		channel.traffic.bytesOut += size * copies;

		const frameBytes = size + varintSize(channel.id * 2) + varintSize(size) + varintSize(frame.referenceBytes);
		const frameRequests = channel.carriesRequests ? frame.messages : 0;
		const isFull =
			bytes + frameBytes > shape.bytes ||
			messages + frame.messages > shape.messages ||
			requests + frameRequests > shape.requests;
		if (isFull && position > first) {
			batches.push(packBatch(outbox, frames, first, position - 1, sequence + batches.size()));
			[first, bytes, messages, requests] = [position, SEQUENCE_BYTES, 0, 0];
		}
		bytes += frameBytes;
		messages += frame.messages;
		requests += frameRequests;
	}
	if (count > 0) batches.push(packBatch(outbox, frames, first, count, sequence + batches.size()));
	return batches;
}

/** Whether all that an outbox holds is one reliable frame without references, as it usually is. */
export function hasLoneFrame(outbox: Outbox): boolean {
	return outbox.frameCount === 1 && outbox.referenceCount === 0 && outbox.frames[1].channel.id < ONE_BYTE_IDS;
}

/** What `packBatches` would make of a lone frame, at a fraction of the cost. */
export function packLoneFrame(outbox: Outbox): buffer {
	const { channel, finish, messages } = outbox.frames[1];
	const bytes = buffer.create(finish + 1);
	buffer.writeu8(bytes, 0, channel.id * 2 + 1);
	buffer.copy(bytes, 1, outbox.buffer, 0, finish);
	channel.traffic.messagesOut += messages;
	channel.traffic.bytesOut += finish;
	return bytes;
}

let loneOutbox: Outbox | undefined;

/** A batch of one message, for the RemoteFunction. */
export function packAlone(channel: Channel, message: Encoded, limits: OutboxLimits): Batch {
	const outbox = (loneOutbox ??= createOutbox(limits));
	outbox.limits = limits;
	postEncoded(outbox, channel, message);
	const [batch] = packBatches(outbox, outbox.frames, 1, 1, 0);
	clearOutbox(outbox);
	return batch;
}
