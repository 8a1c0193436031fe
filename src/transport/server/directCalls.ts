//!native
//!optimize 2
import { wake } from "../../scheduling/runInThread";
import { type Channel, channels } from "../Channel";
import { place } from "../receiving/place";
import { firstHeading } from "../receiving/readEntry";
import { catchUp, receiveSlowly } from "../receiving/receiveSlowly";
import { type Arguments, spread } from "../references";
import { type Batch, createOutbox, takeBatches } from "../sending/Outbox";
import { encodeMessage, postEncoded, type Queuer, trySend } from "../sending/sendSlowly";
import { isProfiling, showBatch } from "../watching";
import { readHead } from "../wire";
import { reliableLane } from "./lanes";
import { peerOf, reliableInlets, removalHooks } from "./peers";
import { createSendCall, type SendCall } from "./send";
import { report } from "./violations";

/** A call of the RemoteFunction, which must carry its reply back. */
interface Invocation {
	reply?: Batch;
	waiter?: thread;
}

/** By player, and by the number of the call that each holds. */
const invocations = new Map<Player, Map<number, Invocation>>();
const outbox = createOutbox(reliableLane.shape);

function release(invocation: Invocation | undefined): void {
	if (invocation?.waiter !== undefined) wake(invocation.waiter);
}

removalHooks.push((player) => {
	const open = invocations.get(player);
	invocations.delete(player);
	open?.forEach(release);
});

/** The channel and the number of the call, in a batch that holds one entry, of requests. */
function callIn(bytes: unknown): LuaTuple<[Channel?, number?]> {
	if (!typeIs(bytes, "buffer")) return $tuple();
	const [id, , start, finish] = readHead(bytes, 0);
	const channel = id !== undefined && finish === buffer.len(bytes) ? channels.get(id) : undefined;
	if (channel?.role !== "request") return $tuple();
	return $tuple(channel, firstHeading(channel, { bytes, start, finish }));
}

export function onInvoke(player: Player, bytes: unknown, ...given: unknown[]): LuaTuple<unknown[]> {
	if (!place.isClear) catchUp();
	if (peerOf(player) === undefined) return $tuple();
	const [channel, call] = callIn(bytes);
	if (call === undefined) {
		place.turn += 1;
		report(player, "direction", undefined, "it came through the RemoteFunction, and is no request");
		return $tuple();
	}
	const open = invocations.get(player) ?? new Map<number, Invocation>();
	invocations.set(player, open);
	const invocation: Invocation = {};
	// No honest client has two calls of one number, and so each thread that waits has a place of its own.
	release(open.get(call));
	open.set(call, invocation);
	const readBefore = channel!.messagesIn;
	receiveSlowly(reliableInlets.get(player)!, bytes, given as Arguments);
	if (open.get(call) === invocation) {
		if (channel!.messagesIn > readBefore && invocations.has(player)) {
			invocation.waiter = coroutine.running();
			coroutine.yield();
		} else {
			open.delete(call);
		}
	}
	const reply = invocation.reply;
	if (reply === undefined) return $tuple();
	return $tuple(reply.bytes, spread(reply.extras, 1, reply.extraCount));
}

const queueDirectly: Queuer<Invocation> = (channel, _, value, invocation, heading) => {
	const [message, wrong] = encodeMessage(reliableLane.shape, channel, value, heading);
	const fault = wrong ?? postEncoded(outbox, channel, message!, channel);
	if (fault === undefined) invocation.reply = takeBatches(outbox)[0];
	return fault;
};

/** Makes the function that queues a reply, or returns it through the RemoteFunction if its request came that way. */
export function createReply(channel: Channel): SendCall {
	const sendCall = createSendCall(channel);
	return (value, player, heading) => {
		const open = invocations.get(player);
		const invocation = open !== undefined ? open.get(heading.idiv(2)) : undefined;
		if (invocation === undefined) return sendCall(value, player, heading);
		const problem = trySend(queueDirectly, channel, value, invocation, heading);
		if (problem !== undefined) return problem;
		open!.delete(heading.idiv(2));
		const { bytes, extras, size } = invocation.reply!;
		if (isProfiling()) showBatch(bytes, extras as Arguments, 1, player.UserId);
		const link = reliableLane.links.get(player);
		if (link !== undefined) {
			link.messagesOut += 1;
			link.bytesOut += size;
		}
		release(invocation);
	};
}
