//!native
//!optimize 2
import type { EntityId } from "../types";
import { createDraft } from "../values/History";
import type { Layout } from "../values/Layout";
import {
	createTimeline,
	recordStamp,
	serverTime,
	stampAt,
	stampOf,
	STAMPS_PER_SECOND,
	type Timeline,
} from "../values/Timeline";
import { createDirectory, type Directory } from "./Directory";
import type { Audience, Entity } from "./Entity";
import { createGrid, type Grid } from "./Grid";

/** One set's entities on the server, and its ticks. Changes go into the tick after `tick`, and there is none without. */
export interface Store {
	readonly layout: Layout;
	readonly records: Map<EntityId, buffer>;
	/** By record. */
	readonly entities: Map<buffer, Entity>;
	/** By id, since an audience may be set before its entity. */
	readonly audiences: Map<EntityId, Audience>;
	/** By record, what the audiences that have been set since the round started were then. */
	formerAudiences: Map<buffer, Audience | false>;
	readonly directory: Directory;
	readonly grid: Grid | false;
	readonly timeline: Timeline;
	/** Where a value is put together, so that a wrong one changes nothing. */
	readonly draft: buffer;
	/** Called when players may have gained or lost an entity, sooner than their next look around would show. */
	readonly reconsider: (record: buffer) => void;
	frame: number;
	/** The last tick that is complete. */
	tick: number;
	/** The records that have changed since. */
	changing: buffer[];
	followsPause: boolean;
	/** How many values were given in this frame, and in the busiest frame of the tick under way. */
	writes: number;
	mostWrites: number;
	/** How many of all the values that were given changed something. */
	changes: number;
}

export function createStore(layout: Layout, reconsider: Store["reconsider"]): Store {
	const timeline = createTimeline(layout.window, serverTime());
	recordStamp(timeline, 0, 0);
	const directory = createDirectory();
	return {
		layout,
		records: new Map(),
		entities: new Map(),
		audiences: new Map(),
		formerAudiences: new Map(),
		directory,
		grid: layout.interest !== undefined ? createGrid(layout.interest.radius, directory) : false,
		timeline,
		draft: createDraft(layout.stride),
		reconsider,
		frame: 0,
		tick: 0,
		changing: [],
		followsPause: false,
		writes: 0,
		mostWrites: 0,
		changes: 0,
	};
}

export function stampNow({ timeline }: Store): number {
	return math.round(stampAt(timeline, serverTime()));
}

function stampNextTick(store: Store): void {
	const { timeline, tick } = store;
	const now = stampNow(store);
	if (store.followsPause) recordStamp(timeline, tick, now - math.round(STAMPS_PER_SECOND / store.layout.rate));
	// Stamps must rise, since differences between them are divided by.
	recordStamp(timeline, tick + 1, math.max(now, stampOf(timeline, tick) + 1));
}

/** Called for a tick's first change. After a pause it adds a tick just before, so that movement starts from there. */
export function openTick(store: Store): void {
	const pause = stampNow(store) - stampOf(store.timeline, store.tick);
	store.followsPause = pause > store.layout.longestStep * STAMPS_PER_SECOND;
	if (store.followsPause) store.tick += 1;
	stampNextTick(store);
}

/**
 * A tick's time is that of its last busy frame. So a game that moves things in a loop of its own, at any pace, gets the
 * times of that loop, and a stray change in a later frame does not shift them.
 */
export function endFrame(store: Store): void {
	store.frame += 1;
	if (!store.changing.isEmpty() && store.writes * 2 >= store.mostWrites) {
		store.mostWrites = math.max(store.mostWrites, store.writes);
		stampNextTick(store);
	}
	store.writes = 0;
}

/** Completes the tick under way, if there is one, and returns what changed in it. */
export function closeTick(store: Store): readonly buffer[] {
	const changed = store.changing;
	if (!changed.isEmpty()) store.tick += 1;
	store.changing = new Array<buffer>(changed.size());
	store.mostWrites = 0;
	if (!store.formerAudiences.isEmpty()) store.formerAudiences = new Map();
	return changed;
}
