import type { Channel } from "../Channel";
import { createReceiver } from "../receiving/createReceiver";
import { accept, createHandlers, updateHandler } from "../receiving/handlers";
import { createBatchReader, type Gate, type Inlet } from "../receiving/Inlet";
import { place } from "../receiving/place";
import { createSequenceState, isInSequence } from "../receiving/sequence";
import { isSignal, sequenceOf, Signal } from "../wire";
import { keepEarly, warnOfRefusal } from "./early";
import { confirmPing } from "./pacer";

export const enum Remote {
	Reliable = 1,
	Unreliable,
}

const sequenceState = createSequenceState();

const gate: Gate = {
	routes: new Map(),
	handlers: createHandlers(),
	reader: createBatchReader(false),
	// The server has held its values to its own limit, which may not have replicated yet.
	limits: { maxDepth: math.huge },
	takeSignal: (_, bytes) => {
		if (isSignal(bytes, Signal.Ping)) confirmPing();
		return isSignal(bytes, Signal.Ping);
	},
	admit: () => true,
	screen: (channel, target) => {
		if (channel.reliability !== "sequenced") return target;
		return {
			deliver: (message) => {
				const sequence = sequenceOf(place.bytes);
				if (sequence === undefined || isInSequence(sequenceState, channel, sequence))
					target.deliver(message, undefined);
			},
		};
	},
	meetStranger: (inlet, id, entry) => {
		if (inlet === reliableInlet) keepEarly(id, entry);
		return true;
	},
	refuse: (_, channel, reason) => warnOfRefusal(channel, reason),
	refuseExcess: () => {},
};

function createInlet(): Inlet {
	const unlimited = { credit: math.huge, mostMessages: math.huge, mostMemory: math.huge };
	return { player: undefined, gate, handlers: gate.handlers, messages: 0, unread: 0, memory: 0, ...unlimited };
}

export const reliableInlet = createInlet();
export const receive = createReceiver<Remote>([reliableInlet, createInlet()] as never, () => undefined);

export function acceptChannel(channel: Channel): void {
	accept(gate, channel);
}

export function updateHandlers(): void {
	for (const [, route] of gate.routes) updateHandler(gate, route);
}
