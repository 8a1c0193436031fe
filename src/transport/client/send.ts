//!native
//!optimize 2
import type { Encoded } from "../../codec/encoding";
import { raise } from "../../codec/raise";
import { runInThread } from "../../scheduling/runInThread";
import type { Channel } from "../Channel";
import { receiveSlowly } from "../receiving/receiveSlowly";
import { type Arguments, encodedBytes, spread } from "../references";
import { createCallSender, createSender, NO_OUTBOXES, outgoing, type Send } from "../sending/createSender";
import { createOutbox, type Outbox, reopen, takeBatches } from "../sending/Outbox";
import {
	describeFault,
	encodeMessage,
	findExcess,
	post,
	postEncoded,
	type Queuer,
	trySend,
} from "../sending/sendSlowly";
import { isProfiling, showBatch } from "../watching";
import { ENVELOPE_BYTES } from "../wire";
import { connection, unreliableOutbox } from "./flush";
import { reliableOutbox, trySpend } from "./pacer";
import { reliableInlet } from "./receive";

const outboxOf = (isReliable: boolean): Outbox => (isReliable ? reliableOutbox : unreliableOutbox);

const queue: Queuer<undefined> = (channel, isReliable, value, _, heading) => {
	const outbox = outboxOf(isReliable);
	if (!channel.runsGameCode) return post(outbox, channel, value, channel, heading);
	const [message, fault] = encodeMessage(outbox.shape, channel, value, heading);
	return fault ?? postEncoded(outbox, channel, message!, channel);
};

/** Makes a channel's `send`. `check` is given the arguments of an unusual call. */
export function createSend(channel: Channel, check: Send): Send {
	const outbox = outboxOf(channel.isReliable);
	const sendSlowly: Send = (value, second, third) => {
		if (second === undefined && third === undefined && outbox.cursor >= outbox.limit && reopen(outbox))
			return send(value);
		check(value, second, third);
		const problem = trySend(queue, channel, value, undefined);
		if (problem !== undefined) raise(problem);
	};
	const send = createSender(channel, { own: outbox, outboxes: NO_OUTBOXES, counts: channel, sendSlowly });
	return send;
}

/** Makes the function that queues a request or a reply. It gives the error instead of raising it. */
export function createSendCall(
	channel: Channel,
): (value: unknown, player: undefined, heading: number) => string | undefined {
	const outbox = reliableOutbox;
	const sendFast = createCallSender(channel, outbox, NO_OUTBOXES);
	const requests = channel.role === "request" ? 1 : 0;
	return (value, _, heading) => {
		if (outbox.cursor >= outbox.limit) reopen(outbox);
		outgoing.heading = heading;
		const isUnusual = requests > 0 ? outbox.requests >= outbox.shape.requests : heading % 2 === 1;
		if (isUnusual || sendFast(value) === false) return trySend(queue, channel, value, undefined, heading);
		outbox.requests += requests;
		outbox.needsSeal = true;
	};
}

/** Queues a message for the server. Raises when it is too large, or the send queue is full. */
export function sendEncoded(channel: Channel, message: Encoded): void {
	const fault = postEncoded(outboxOf(channel.isReliable), channel, message, channel);
	if (fault !== undefined) raise(describeFault(channel, fault));
}

const queueDirectly: Queuer<() => void> = (channel, _, value, onUnanswered, heading) => {
	const shape = reliableOutbox.shape;
	const [request, wrong] = encodeMessage(shape, channel, value, heading);
	if (request === undefined) return wrong;
	const [size, memory] = [encodedBytes(request), request.memory!];
	const fault = findExcess(shape, size, memory);
	if (fault !== undefined) return fault;
	if (reliableOutbox.held !== false || !trySpend({ size: size + ENVELOPE_BYTES, messages: 1, memory, requests: 1 }))
		return postEncoded(reliableOutbox, channel, request, channel);
	const outbox = createOutbox(shape);
	postEncoded(outbox, channel, request, channel);
	const [{ bytes, extras, extraCount }] = takeBatches(outbox);
	if (isProfiling()) showBatch(bytes, extras as Arguments, 1, undefined);
	const call = (): LuaTuple<unknown[]> =>
		connection.remotes!.invoke.InvokeServer(bytes, spread(extras, 1, extraCount)) as LuaTuple<unknown[]>;
	runInThread(() => {
		const [ok, reply, a, b, c, d] = pcall(call) as unknown as LuaTuple<[boolean, unknown, ...Arguments]>;
		if (ok && typeIs(reply, "buffer")) receiveSlowly(reliableInlet, reply, [a, b, c, d]);
		else onUnanswered();
	});
};

/**
 * Sends a request through the RemoteFunction now, or in the batch when the limits say that it must wait. Gives the error
 * instead of raising it.
 */
export function invokeNow(
	channel: Channel,
	value: unknown,
	heading: number,
	onUnanswered: () => void,
): string | undefined {
	return trySend(queueDirectly, channel, value, onUnanswered, heading);
}
