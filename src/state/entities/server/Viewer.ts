//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { List } from "../../../codec/stream/lists";
import type { TokenBucket } from "../../../scheduling/tokenBucket";
import { ackedOf, Baselines } from "./baselines";
import { numberOf } from "./Directory";
import type { Entity, Point } from "./Entity";
import type { Purse } from "./Purse";
import { createHeap, type Heap } from "./ranking";

/** Where things are in a slot's part of `Viewer.slots`. Slot 0 has the ticks of any message. */
export const enum Slot {
	/** A double (baselines.ts). */
	Baselines = 0,
	/** The version that last carried the entity. */
	Version = 8,
	/** The entity's number in the directory, or 0 while the slot is empty. */
	Number = 12,
	Size = 16,
}

const FIRST_SLOTS = 16;

/** Where things are in what is kept of an unreliable message until it is acknowledged. */
export const enum Sent {
	Tick = 0,
	Version = 4,
	Round = 8,
	/** Its share of its turn's bytes, in single precision. */
	Share = 12,
	/** The slots of its rows, to the end. */
	Slots = 16,
}

/** A roster of one entity that is too large for one round, on its way in parts. */
export interface Parcel {
	readonly record: buffer;
	readonly slot: number;
	readonly isNew: boolean;
	readonly tick: number;
	readonly roster: Encoded;
	bytesSent: number;
	referencesSent: number;
}

/** An entity that a player has lost, and has yet to be told so. */
export interface Departure {
	readonly slot: number;
	readonly stamp: number;
	/** The entity, if it was removed and the player may see how it ended, and the last tick that they had of it. */
	readonly last?: Entity;
	readonly acked: number;
}

/** What outlasts a reset, so that messages from before it are not taken for new ones and the budget still holds. */
export interface Connection {
	readonly player: Player;
	/** The numbers of the last reliable and the last unreliable message. */
	version: number;
	sequence: number;
	readonly purse: Purse;
}

/** What the server knows of one subscribed client. As a point it is their focus, or NaN when they have none. */
export interface Viewer extends Connection, Point {
	needsReset: boolean;
	/** The round of its last turn. */
	turnIn: number;
	/** The highest version that the client is known to have. */
	confirmed: number;
	readonly unacknowledged: Map<number, buffer>;
	/** In a set with owners: the tick of each recent message, by sequence, and how many moves the client has sent. */
	readonly ticksSent: Map<number, number>;
	moves?: TokenBucket;
	/** The last round whose changes did not fit, and since when none has for long (Shortage.ts). */
	shortIn: number;
	shortSince: number;
	/** How many turns' changes lack an answer, and the round from which a silent client is tried again (silence.ts). */
	unanswered: number;
	nextTry: number;
	/** The round up to which it counts as slow to answer. */
	slowUntil: number;

	/** Entities are known here by their records. */
	readonly slotOf: Map<buffer, number>;
	slotCount: number;
	slots: buffer;

	/** By slot, the round in which it was last sent, unless that was `caughtUpIn`, the last in which all were. */
	readonly sentIn: List<number>;
	caughtUpIn: number;
	/** By slot, the tick that was last sent in a turn that had no room for all. */
	readonly sentAt: List<number>;
	/** Slots whose removal is yet to be sent, and those whose removal has been. */
	readonly vacated: Departure[];
	readonly freeSlots: number[];

	/** Entities to send reliably, each with the round since which it waits: new ones, and changes that are too large. */
	waiting: Map<buffer, number>;
	/** Those in their order, and the ones that have proved to need a parcel. Both may hold some that no longer wait. */
	line: Heap<buffer>;
	parcelLine: Heap<buffer>;
	parcel?: Parcel;
	isParcelsTurn: boolean;
	/** The numbers of the Instances that it has asked for. */
	readonly asked: Set<number>;
	asksForAll: boolean;
	/** Entities of the client's that it may have to lose. */
	doubts: Set<buffer>;
	/** Where and at which tick it last looked around, and the round from which it may again. */
	readonly lookedFrom: Point;
	lookedAt: number;
	nextLook: number;
	/** The slots that were behind at the tick `behindAt`, in order, or nil when any may be. */
	behind?: number[];
	behindAt: number;
}

export function createViewer({ player, version, sequence, purse }: Connection): Viewer {
	return {
		player,
		version,
		sequence,
		purse,
		x: 0,
		y: 0,
		z: 0,
		needsReset: true,
		turnIn: 0,
		confirmed: 0,
		unacknowledged: new Map(),
		ticksSent: new Map(),
		shortIn: -math.huge,
		shortSince: 0,
		unanswered: 0,
		nextTry: 0,
		slowUntil: 0,
		slotOf: new Map(),
		slotCount: 0,
		slots: buffer.create(FIRST_SLOTS * Slot.Size),
		sentIn: {},
		caughtUpIn: 0,
		sentAt: {},
		vacated: [],
		freeSlots: [],
		waiting: new Map(),
		line: createHeap(),
		parcelLine: createHeap(),
		isParcelsTurn: false,
		asked: new Set(),
		asksForAll: false,
		doubts: new Set(),
		lookedFrom: { x: math.huge, y: math.huge, z: math.huge },
		lookedAt: -1,
		nextLook: 0,
		behindAt: 0,
	};
}

/** Whether anything waits to go reliably. */
export function hasRoster({ parcel, vacated, line, parcelLine }: Viewer): boolean {
	return parcel !== undefined || !vacated.isEmpty() || line.count > 0 || parcelLine.count > 0;
}

export function hasQuestions({ asked, asksForAll }: Viewer): boolean {
	return asksForAll || !asked.isEmpty();
}

export function takeSlot(viewer: Viewer): number {
	const slot = viewer.freeSlots.pop() ?? ++viewer.slotCount;
	if ((slot + 1) * Slot.Size > buffer.len(viewer.slots)) {
		const grown = buffer.create(slot * Slot.Size * 2);
		buffer.copy(grown, 0, viewer.slots);
		viewer.slots = grown;
	}
	return slot;
}

export function numberIn(slots: buffer, slot: number): number {
	return buffer.readu32(slots, slot * Slot.Size + Slot.Number);
}

export function ackedIn({ slots }: Viewer, slot: number): number {
	return ackedOf(buffer.readf64(slots, slot * Slot.Size + Slot.Baselines));
}

/** Notes that the last reliable message carried an entity as it was at `tick`. That needs no acknowledgement. */
export function fillSlot(viewer: Viewer, slot: number, record: buffer, tick: number, round: number): void {
	// Changes may have overtaken a parcel.
	const acked = viewer.slotOf.has(record) ? math.max(tick, ackedIn(viewer, slot)) : tick;
	buffer.writef64(viewer.slots, slot * Slot.Size + Slot.Baselines, acked * Baselines.Tick);
	buffer.writeu32(viewer.slots, slot * Slot.Size + Slot.Version, viewer.version);
	viewer.waiting.delete(record);
	viewer.slotOf.set(record, slot);
	buffer.writeu32(viewer.slots, slot * Slot.Size + Slot.Number, numberOf(record));
	viewer.sentIn[slot] = round;
	viewer.sentAt[slot] = acked;
}

export function vacateSlot(viewer: Viewer, slot: number, record: buffer, stamp: number, last?: Entity): void {
	viewer.slotOf.delete(record);
	viewer.waiting.delete(record);
	buffer.writeu32(viewer.slots, slot * Slot.Size + Slot.Number, 0);
	viewer.vacated.push({ slot, stamp, last, acked: ackedIn(viewer, slot) });
}
