//!native
//!optimize 2
import type { EntityId, Validator } from "../types";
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
import { Holdings } from "./Holdings";

// Changes that follow each other closely are one step of the game, and share a stamp. That is what makes times cheap.
const STEP_SECONDS = 0.004;
const LULL_SECONDS = 0.002;

/** How a store tells of what players have to follow. */
export interface Hooks {
	/** Players may have gained or lost an entity, sooner than their next look around would show. */
	readonly reconsider: (record: buffer) => void;
	/** An entity is about to be removed. */
	readonly remove: (entity: Entity) => void;
}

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
	readonly hooks: Hooks;
	readonly holdings: Holdings;
	/** Each owner's entities by seat, and the last epoch that a title was given. */
	readonly seats: Map<Player, Map<number, Entity>>;
	epoch: number;
	validator?: Validator<object, EntityId>;
	frame: number;
	/** The `os.clock` at which the last frame ended, and how long it took. */
	frameEndedAt: number;
	frameSeconds: number;
	/** The stamp of the game's step under way, the `os.clock` up to which that lasts, and its frame's length in stamps. */
	stepStamp: number;
	stepUntil: number;
	stepFrame: number;
	/** The stamp of the last change. */
	lastStamp: number;
	/** The last tick that is complete. */
	tick: number;
	/** The records that have changed since. */
	changing: buffer[];
	/** How many changes there were in this frame, and in the busiest frame of the tick under way. */
	writes: number;
	mostWrites: number;
	/** How many there have been in all. */
	changes: number;
}

export function createStore(layout: Layout, hooks: Hooks): Store {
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
		hooks,
		holdings: new Holdings(),
		seats: new Map(),
		epoch: 0,
		frame: 0,
		frameEndedAt: os.clock(),
		frameSeconds: 0,
		stepStamp: 0,
		stepUntil: -math.huge,
		stepFrame: 0,
		lastStamp: 0,
		tick: 0,
		changing: [],
		writes: 0,
		mostWrites: 0,
		changes: 0,
	};
}

export function stampNow({ timeline }: Store): number {
	return math.round(stampAt(timeline, serverTime()));
}

/** The stamp for a change that the game makes now. */
export function stampWrite(store: Store): number {
	const now = os.clock();
	if (now >= store.stepUntil) {
		store.stepStamp = stampNow(store);
		store.stepFrame = math.max(store.frameSeconds, now - store.frameEndedAt) * STAMPS_PER_SECOND;
		store.stepUntil = now + STEP_SECONDS;
	} else if (now + LULL_SECONDS > store.stepUntil) {
		store.stepUntil = now + LULL_SECONDS;
	}
	return store.stepStamp;
}

/** Gives the tick under way the time of the last change. */
export function stampNextTick({ timeline, tick, lastStamp }: Store): void {
	// Stamps must rise, since differences between them are divided by.
	recordStamp(timeline, tick + 1, math.max(lastStamp, stampOf(timeline, tick) + 1));
}

/** A tick's time is that of its last busy frame, since the moves that have that time take the fewest bits. */
export function endFrame(store: Store, seconds: number): void {
	store.frame += 1;
	store.frameEndedAt = os.clock();
	store.frameSeconds = seconds;
	store.stepUntil = -math.huge;
	if (store.writes > 0 && store.writes * 2 >= store.mostWrites) {
		store.mostWrites = math.max(store.mostWrites, store.writes);
		stampNextTick(store);
	}
	store.writes = 0;
}

/** Takes an entity from its owner, if it has one. */
export function unseat(store: Store, entity: Entity): void {
	if (entity.owner !== undefined) store.seats.get(entity.owner.player)!.delete(entity.owner.seat);
	entity.owner = undefined;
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
