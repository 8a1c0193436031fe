//!native
//!optimize 2
import { type List, moveList } from "../../codec/stream/lists";
import { channels, createTraffic, type Traffic } from "../Channel";
import { limits } from "../limits";
import { MOST_UNBOXED, referenceBytes } from "../references";
import { createOutbox, makeRoom, type Outbox, reopen, type Shape, UNRELIABLE_ADVICE } from "../sending/Outbox";
import { enter } from "../sending/sendSlowly";
import { entriesIn, ENVELOPE_BYTES, LONGEST_RUN, readHead, UNRELIABLE_BATCH_BYTES } from "../wire";

/** An outbox that takes copies of a lane's broadcasts, and how much of them it has. */
export interface Copier extends Outbox {
	copied: number;
	copiedMessages: number;
	copiedReferences: number;
}

/** One player's outbox on one remote. */
export interface Link extends Copier {
	readonly player: Player;
	/** Whether its batches can be fired just as they are. */
	isReady: boolean;
	isActive: boolean;
	/** The messages of sealed batches, beside `messagesFired`, and the bytes of all. */
	messagesOut: number;
	bytesOut: number;
}

/**
 * One remote on the server, and the outbox of what is for everyone, which is written once and never cut. A link copies
 * that before it takes a message of its own, which keeps the order, and the players without one share a batch. So either
 * the lane is open to fast messages or links are, and a turn from one to the other takes the slow path.
 */
export interface Lane extends Outbox {
	readonly links: Map<Player, Link>;
	/** The links that have had a message of their own in this flush or the last. The others are closed. */
	readonly active: List<Link>;
	activeCount: number;
	/** The links that were opened after the last broadcast, or false while there has been none since the flush. */
	reopened: Link[] | false;
	/** Where the shared batch is built. */
	readonly everyone: Copier;
}

/** The players whose PlayerRemoving has begun. While there are any, every message takes the slow path. */
export const leaving = new Set<Player>();

function linkShape(isReliable: boolean): Shape {
	return {
		isReliable,
		maxDepth: limits.maxDepth,
		refusesNaN: false,
		bytes: isReliable ? 2 ** 20 : UNRELIABLE_BATCH_BYTES,
		messages: math.huge,
		requests: math.huge,
		memory: math.huge,
		longestRun: LONGEST_RUN,
		largestBatch: isReliable ? 48 * 2 ** 20 : UNRELIABLE_BATCH_BYTES,
		sizeAdvice: isReliable ? "Roblox's remotes carry no more; send it in parts." : UNRELIABLE_ADVICE,
		largestMemory: math.huge,
	};
}

// A run is never split, and fast messages may take it to twice this length.
const laneShape = (link: Shape): Shape => ({
	...link,
	bytes: math.huge,
	longestRun: math.min(LONGEST_RUN, (link.bytes - ENVELOPE_BYTES) / 2),
});

const createCopier = (shape: Shape): Copier => ({
	...createOutbox(shape),
	copied: 0,
	copiedMessages: 0,
	copiedReferences: 0,
});

function createLane(isReliable: boolean): Lane {
	const everyone = createCopier(linkShape(isReliable));
	const outbox = createOutbox(laneShape(everyone.shape));
	return { ...outbox, links: new Map(), active: {}, activeCount: 0, reopened: false, everyone };
}

export const reliableLane = createLane(true);
export const unreliableLane = createLane(false);

export function createLink(lane: Lane, player: Player): Link {
	const copier = createCopier(lane.everyone.shape);
	const link: Link = { ...copier, player, isReady: false, isActive: false, messagesOut: 0, bytesOut: 0 };
	lane.links.set(player, link);
	return link;
}

export function applyServerLimits(): void {
	for (const lane of [reliableLane, unreliableLane]) {
		const shape = linkShape(lane.shape.isReliable);
		[lane.shape, lane.everyone.shape] = [laneShape(shape), shape];
		for (const [, link] of lane.links) link.shape = shape;
	}
}

/** Adds the broadcasts that an outbox lacks. */
export function copyBroadcasts(lane: Lane, outbox: Copier): void {
	const { cursor, copied, copiedReferences } = outbox;
	const { cursor: laneEnd, attached, references } = lane;
	const extraBytes = attached > 0 ? referenceBytes(references, copiedReferences + 1, attached, math.huge) : 0;
	const finish = cursor + laneEnd - copied;
	let messages = lane.messages - outbox.copiedMessages;
	if (finish + outbox.referenceBytes + extraBytes + ENVELOPE_BYTES <= outbox.shape.bytes) {
		buffer.copy(makeRoom(outbox, finish), cursor, lane.buffer, copied, laneEnd - copied);
		outbox.cursor = finish;
		outbox.runId = 0;
		if (lane.isSequenced) outbox.isSequenced = true;
		if (extraBytes > 0) {
			moveList(references, copiedReferences + 1, attached, outbox.attached + 1, outbox.references);
			outbox.attached += attached - copiedReferences;
			outbox.referenceBytes += extraBytes;
			if (lane.needsSeal || outbox.attached > MOST_UNBOXED) outbox.needsSeal = true;
		}
	} else {
		const stretch = { bytes: lane.buffer, start: copied, finish: laneEnd };
		for (const entry of entriesIn({
			...stretch,
			references,
			referencesAfter: copiedReferences,
			referencesTo: attached,
		})!) {
			enter(outbox, channels.get(entry.id)!, entry, 0);
			messages -= 1;
		}
	}
	outbox.messages += messages;
	outbox.copied = laneEnd;
	outbox.copiedMessages = lane.messages;
	outbox.copiedReferences = attached;
}

/** Readies a link for a message of its own. Says whether a fast one may go. */
export function openLink(lane: Lane, link: Link): boolean {
	if (!link.isActive) {
		link.isActive = true;
		lane.activeCount += 1;
		lane.active[lane.activeCount] = link;
	}
	if (link.copied < lane.cursor) {
		copyBroadcasts(lane, link);
		lane.runId = 0;
	}
	lane.limit = -1;
	if (lane.reopened !== false) lane.reopened.push(link);
	return leaving.isEmpty() && reopen(link);
}

export function closeLinks(lane: Lane): void {
	const { reopened, active } = lane;
	if (reopened === false) for (const position of $range(1, lane.activeCount)) active[position].limit = -1;
	else for (const link of reopened) link.limit = -1;
	if (reopened === false || !reopened.isEmpty()) lane.reopened = [];
}

/** Readies a lane for a broadcast. Says whether a fast one may go. */
export function openLane(lane: Lane): boolean {
	closeLinks(lane);
	return leaving.isEmpty() && reopen(lane);
}

// A broadcast counts once for each player who gets it, and their number is known only at the flush.
const uncounted = new Map<number, Traffic>();

/** Where a channel's broadcasts are counted until then. */
export function broadcastCountsOf(id: number): Traffic {
	if (!uncounted.has(id)) uncounted.set(id, createTraffic());
	return uncounted.get(id)!;
}

/** Counts the broadcasts as sent to `audience` players, and forgets them. */
export function clearLane(lane: Lane, audience: number): void {
	for (let cursor = 0; cursor < lane.cursor;) {
		const [id, , , finish] = readHead(lane.buffer, cursor);
		const [channel, counts] = [channels.get(id!)!, uncounted.get(id!)!];
		channel.messagesOut += counts.messagesOut * audience;
		channel.bytesOut += counts.bytesOut * audience;
		[counts.messagesOut, counts.bytesOut, cursor] = [0, 0, finish];
	}
	if (lane.attached > 0) lane.references = {};
	[lane.cursor, lane.runId, lane.messages, lane.attached, lane.referenceBytes] = [0, 0, 0, 0, 0];
	[lane.isSequenced, lane.needsSeal, lane.limit, lane.reopened] = [false, false, -1, false];
}
