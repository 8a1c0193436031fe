import type { List } from "../../codec/stream/lists";
import { createReader, type Reader } from "../../codec/stream/Reader";
import type { Channel, Target } from "../Channel";
import type { Entry } from "../wire";
import { type Charges, NO_BYTES } from "./place";

/** Where the batches of one sender come in through one remote. */
export interface Inlet extends Charges {
	/** The sender, on the server. */
	readonly player: Player | undefined;
	readonly gate: Gate;
	/** The gate's, one step nearer. */
	readonly handlers: Gate["handlers"];
	/** How many more bytes may come without a look at the budgets, which have room for whatever they may hold. */
	credit: number;
	/** Of its `messages`, the ones that were refused before they could be counted as received. */
	unread: number;
	/** How far `messages` and `memory` may go. */
	mostMessages: number;
	mostMemory: number;
}

/**
 * Reads, counts and delivers the one message of an entry, whose length ends at `start`. Gives false, with nothing
 * delivered, for an entry that is anything else.
 */
export type Handler = (bytes: buffer, start: number, finish: number, inlet: Inlet, player?: Player) => boolean;

/** How one channel's messages come in through a gate. */
export interface Route {
	readonly channel: Channel;
	/** The channel's receiver, behind the gate's screen. */
	readonly target: Target;
	/** Set once a listener has been seen to yield or throw. */
	needsThread: boolean;
	handler: Handler | false;
}

/** What the two sides, and the two remotes, do differently with a batch. */
export interface Gate {
	/** By id, the channels that may come this way. */
	readonly routes: Map<number, Route>;
	/** The routes' handlers, by a header of one byte. False fills the gaps, which keeps it an array. */
	readonly handlers: List<Handler | false | undefined>;
	/** Reading never yields, so one serves for all. */
	readonly reader: Reader;
	readonly limits: { readonly maxDepth: number };
	/** Takes a call that is a signal, and says whether it was one. */
	readonly takeSignal: (inlet: Inlet, bytes: unknown) => boolean;
	/** Charges a batch that the credit does not cover, and says whether it is to be read. */
	readonly admit: (inlet: Inlet, size: number) => boolean;
	/** Gives a target that passes on only what is neither stale nor too many, or else this one. */
	readonly screen: <Message>(channel: Channel, target: Target<Message>) => Target<Message>;
	/** Handles an entry of any other id, and says whether to go on with the batch. */
	readonly meetStranger: (inlet: Inlet, id: number, entry: Entry) => boolean;
	readonly refuse: (inlet: Inlet, channel: Channel | undefined, reason: string) => void;
	readonly refuseExcess: (inlet: Inlet, channel?: Channel) => void;
}

export function createBatchReader(refusesNaN: boolean): Reader {
	const reader = createReader(NO_BYTES, math.huge);
	reader.refusesNaN = refusesNaN;
	return reader;
}
