//!native
//!optimize 2
import { TOO_MUCH_MEMORY } from "../../codec/stream/Reader";
import { createBucket, HAIR, type TokenBucket } from "../../scheduling/tokenBucket";
import { type Channel, channels, type Target } from "../Channel";
import { limits } from "../limits";
import { accept, createHandlers, updateHandler } from "../receiving/handlers";
import { createBatchReader, type Gate } from "../receiving/Inlet";
import { place } from "../receiving/place";
import { currentHeading } from "../receiving/receiveSlowly";
import { isInSequence } from "../receiving/sequence";
import { isSignal, sequenceOf, Signal } from "../wire";
import { type Budget, charge } from "./budgets";
import { gates, peers, removalHooks } from "./peers";
import { greet } from "./sendState";
import { report } from "./violations";

const rateLimits = new Map<Channel, Map<Player, TokenBucket>>();

removalHooks.push((player) => rateLimits.forEach((buckets) => buckets.delete(player)));

function behindRateLimit<Message>(channel: Channel, target: Target<Message>): Target<Message> {
	const { perSecond, burst } = channel.rateLimit!;
	const mostSpent = burst - 1 + HAIR;
	const buckets = rateLimits.get(channel) ?? new Map<Player, TokenBucket>();
	rateLimits.set(channel, buckets);
	return {
		deliver: (message, player) => {
			let bucket = buckets.get(player!);
			if (bucket === undefined) buckets.set(player!, (bucket = createBucket()));
			// What `tokensIn` does, without a call for each message.
			const now = os.clock();
			let spent = bucket.spent - (now - bucket.refilledAt) * perSecond;
			if (spent <= mostSpent) {
				if (spent < 0) spent = 0;
				bucket.spent = spent + 1;
				bucket.refilledAt = now;
				return target.deliver(message, player);
			}
			channel.receiver.refuse?.(currentHeading(), player, "rateLimit");
			report(player!, "rateLimit", channel.name, `it is over its limit of ${perSecond} a second`);
		},
	};
}

function inSequence<Message>(channel: Channel, target: Target<Message>): Target<Message> {
	return {
		deliver: (message, player) => {
			const sequence = sequenceOf(place.bytes);
			if (sequence === undefined) report(player!, "direction", channel.name, "it has no sequence number");
			else if (isInSequence(peers.get(player!)!.sequence, channel, sequence)) target.deliver(message, player);
		},
	};
}

/** The players whose ping is to be answered. That happens once a frame, so that a flood of pings gets no flood back. */
export const pinged = new Set<Player>();

function createGate(isReliable: boolean): Gate {
	return {
		routes: new Map(),
		handlers: createHandlers(),
		reader: createBatchReader(true),
		limits,
		takeSignal: ({ player }, bytes) => {
			if (isReliable && isSignal(bytes, Signal.Hello)) greet(peers.get(player!)!);
			else if (isReliable && isSignal(bytes, Signal.Ping)) pinged.add(player!);
			else return false;
			return true;
		},
		admit: (inlet, size) => {
			const budget = inlet as Budget;
			if (size > limits.maxBatchBytes) {
				report(
					budget.player,
					"batchSize",
					undefined,
					`it has ${size} bytes, and the limit is ${limits.maxBatchBytes}`,
				);
				return false;
			}
			if (size <= budget.credit) budget.credit -= size;
			else if (!charge(budget, size)) {
				report(budget.player, "byteRate", undefined, "it is over the limit on bytes a second");
				return false;
			}
			return true;
		},
		screen: (channel, target) => {
			const limited = channel.rateLimit !== undefined ? behindRateLimit(channel, target) : target;
			return channel.reliability === "sequenced" && !isReliable ? inSequence(channel, limited) : limited;
		},
		meetStranger: ({ player }, id) => {
			const channel = channels.get(id);
			if (channel === undefined) {
				// A client learns ids from the server, so nothing more in such a batch can be trusted.
				report(player!, "unknownId", undefined, `no packet or query has the id ${id}`);
				return false;
			}
			const reason = channel.acceptsClients ? "it came through the wrong remote" : "only the server sends it";
			report(player!, "direction", channel.name, reason);
			return true;
		},
		refuse: ({ player }, channel, reason) => {
			if (reason !== TOO_MUCH_MEMORY) return report(player!, "malformed", channel?.name, reason);
			const allowed = `${limits.maxBatchMemory} bytes at once and ${limits.memoryPerSecond} a second`;
			report(player!, "memory", channel?.name, `its values would take more memory than the limit of ${allowed}`);
		},
		refuseExcess: ({ player }, channel) =>
			report(player!, "messageRate", channel?.name, "it is over the limit on messages a second"),
	};
}

const [reliableGate, unreliableGate] = [createGate(true), createGate(false)];
gates.reliable = reliableGate;
gates.unreliable = unreliableGate;

/** Lets clients send a channel's messages, in the ways that it allows. */
export function acceptChannel(channel: Channel): void {
	if (!channel.acceptsClients) return;
	if (channel.isReliable || channel.leniency !== undefined) accept(reliableGate, channel);
	if (!channel.isReliable) accept(unreliableGate, channel);
}

export function updateHandlers(): void {
	for (const gate of [reliableGate, unreliableGate]) for (const [, route] of gate.routes) updateHandler(gate, route);
}
