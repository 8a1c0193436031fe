//!native
//!optimize 2
import type { Encoded } from "../../codec/encoding";
import { raise } from "../../codec/raise";
import type { Channel } from "../Channel";
import { encodedBytes } from "../references";
import { createCallSender, createSender, NO_OUTBOXES, outgoing, type Send } from "../sending/createSender";
import type { Outbox } from "../sending/Outbox";
import {
	describeFault,
	encodeMessage,
	type Fault,
	findExcess,
	post,
	postEncoded,
	type Queuer,
	trySend,
} from "../sending/sendSlowly";
import { flush } from "./flush";
import {
	broadcastCountsOf,
	type Lane,
	leaving,
	type Link,
	openLane,
	openLink,
	reliableLane,
	unreliableLane,
} from "./lanes";
import { peerOf } from "./peers";

/** One player, several, or with nil everyone. */
export type Audience = Player | readonly Player[] | undefined;

const laneOf = (isReliable: boolean): Lane => (isReliable ? reliableLane : unreliableLane);

function linkOf(lane: Lane, player: Player): Link | undefined {
	return lane.links.get(player) ?? (peerOf(player) && lane.links.get(player));
}

// A Player who has left arrives as nil, and by the end of the frame they have.
function hurryReferences(referenceCount: number): void {
	if (referenceCount > 0 && !leaving.isEmpty()) flush();
}

function queueEncoded(lane: Lane, channel: Channel, message: Encoded, audience: Audience): Fault | undefined {
	const fault = findExcess(lane.shape, encodedBytes(message), 0);
	if (fault !== undefined) return fault;
	if (audience === undefined) {
		openLane(lane);
		postEncoded(lane, channel, message, broadcastCountsOf(channel.id));
	} else {
		const isOne = lane.links.has(audience as Player) || typeIs(audience, "Instance");
		for (const player of isOne ? [audience as Player] : (audience as Player[])) {
			const link = linkOf(lane, player);
			if (link === undefined) continue;
			openLink(lane, link);
			postEncoded(link, channel, message, channel);
		}
	}
	hurryReferences(message.referenceCount);
}

const queueApart: Queuer<Audience> = (channel, isReliable, value, audience, heading) => {
	const lane = laneOf(isReliable);
	const [message, fault] = encodeMessage(lane.shape, channel, value, heading);
	return fault ?? queueEncoded(lane, channel, message!, audience);
};

const queueInPlace: Queuer<Player | undefined> = (channel, isReliable, value, player, heading) => {
	const lane = laneOf(isReliable);
	const outbox: Outbox | undefined = player === undefined ? lane : lane.links.get(player);
	if (outbox === undefined || channel.runsGameCode) return queueApart(channel, isReliable, value, player, heading);
	if (outbox.cursor >= outbox.limit) {
		if (player === undefined) openLane(lane);
		else openLink(lane, outbox as Link);
	}
	const fault = post(outbox, channel, value, player === undefined ? broadcastCountsOf(channel.id) : channel, heading);
	hurryReferences(outbox.attached);
	return fault;
};

function sendOrRaise<To>(queue: Queuer<To>, channel: Channel, value: unknown, to: To): void {
	const problem = trySend(queue, channel, value, to);
	if (problem !== undefined) raise(problem);
}

/** Makes a channel's `sendTo`. `check` is given the arguments of an unusual call, and says whether to send it. */
export function createSendTo(channel: Channel, check: Send): Send {
	const lane = laneOf(channel.isReliable);
	const sendSlowly: Send = (value, player, surplus) => {
		const link = lane.links.get(player!);
		if (link !== undefined && surplus === undefined && link.cursor >= link.limit && openLink(lane, link))
			return send(value, player);
		if (check(value, player, surplus) === true && peerOf(player!) !== undefined)
			sendOrRaise(queueInPlace, channel, value, player);
	};
	const send = createSender(channel, { outboxes: lane.links, counts: channel, sendSlowly });
	return send;
}

/** Makes a channel's `sendToAll`. `check` is given the arguments of an unusual call. */
export function createSendToAll(channel: Channel, check: Send): Send {
	const lane = laneOf(channel.isReliable);
	const sendSlowly: Send = (value, second, third) => {
		if (second === undefined && third === undefined && lane.cursor >= lane.limit && openLane(lane))
			return send(value);
		check(value, second, third);
		sendOrRaise(queueInPlace, channel, value, undefined);
	};
	const counts = broadcastCountsOf(channel.id);
	const send = createSender(channel, { own: lane, outboxes: NO_OUTBOXES, counts, sendSlowly });
	return send;
}

/** Queues a request or a reply for a player. Gives the error instead of raising it. */
export type SendCall = (value: unknown, player: Player, heading: number) => string | undefined;

export function createSendCall(channel: Channel): SendCall {
	const sendFast = createCallSender(channel, undefined, reliableLane.links);
	const isReply = channel.role === "reply";
	return (value, player, heading) => {
		outgoing.heading = heading;
		if ((isReply && heading % 2 === 1) || sendFast(value, player) === false)
			return trySend(queueInPlace, channel, value, player, heading);
	};
}

/** Encodes a value once, for a list in which no player stands twice. */
export function sendToList(channel: Channel, value: unknown, players: readonly Player[]): void {
	sendOrRaise<Audience>(queueApart, channel, value, players);
}

const encodedSenders = new Map<Channel, Send>();

/** Queues a byte channel's message for one player, for several, or else for everyone. Raises when it is too large. */
export function sendEncoded(channel: Channel, message: Encoded, audience?: Audience): void {
	(encodedSenders.get(channel) ?? createEncodedSender(channel))(message, audience as Player);
}

function createEncodedSender(channel: Channel): Send {
	const lane = laneOf(channel.isReliable);
	const sendSlowly: Send = (value, to) => {
		const link = lane.links.get(to!);
		if (link !== undefined && link.cursor >= link.limit && openLink(lane, link)) return send(value, to);
		sendEncodedSlowly(channel, value as Encoded, to);
	};
	const send = createSender(channel, { outboxes: lane.links, counts: channel, sendSlowly });
	encodedSenders.set(channel, send);
	return send;
}

function sendEncodedSlowly(channel: Channel, message: Encoded, audience: Audience): void {
	const fault = queueEncoded(laneOf(channel.isReliable), channel, message, audience);
	if (fault !== undefined) raise(describeFault(channel, fault));
}
