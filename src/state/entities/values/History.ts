//!native
//!optimize 2
import type { List } from "../../../codec/stream/lists";
import type { EntityId } from "../types";
import type { Blob } from "./Blob";

/**
 * Where things are in an entity's record: a header, and then a ring of its recent states in the order of their ticks.
 * It is one buffer, since reaching into tables costs more than the encoding does.
 */
export const enum At {
	/** The offset of the newest state, and how many there are. */
	Newest = 0,
	Count = 4,
	/** The server's part (server/Entity.ts). */
	Server = 8,
	/** From here on, add a state's offset. */
	Tick = 24,
	/** A byte that counts teleports. */
	Jumps = 28,
	/** As many motions as the set has (motions.ts). Its fields' words come after them. */
	Motions = 32,
	OwnedMotion = 44,
}

export const JUMPS_MODULUS = 256;
/** The ticks of the state that an entity began with, and on a client of the one that it ended with. */
export const FIRST_TICK = 0;
export const LAST_TICK = 2 ** 32 - 1;

/** Where a state's words start, its bytes, how many states a record holds, and the bytes of all those. */
export interface Ring {
	readonly wordsAt: number;
	readonly stride: number;
	readonly capacity: number;
	readonly ringBytes: number;
}

export interface History {
	readonly id: EntityId;
	readonly record: buffer;
	/** Each state's other fields, at its offset. States share a list until one of them changes. */
	readonly blobs: List<readonly Blob[]>;
	/** On its owner's client: one state, whose owned fields stand in for those of all the others. */
	steered?: History;
}

export const NO_BLOBS: readonly Blob[] = [];

export function createHistory(ring: Ring, id: EntityId): History {
	return { id, record: buffer.create(At.Tick + ring.ringBytes), blobs: {} };
}

/** A record with room for one state, at offset 0. */
export function createDraft(stride: number): buffer {
	return buffer.create(At.Tick + stride);
}

export function newestIn(record: buffer): number {
	return buffer.readu32(record, At.Newest);
}

export function oldestIn({ stride, ringBytes }: Ring, record: buffer): number {
	return (newestIn(record) - (buffer.readu32(record, At.Count) - 1) * stride) % ringBytes;
}

export function blobsAt(history: History, at: number): readonly Blob[] {
	return history.blobs[at] ?? NO_BLOBS;
}

/** The offset of the state that held at `tick`, or nil when that is forgotten. */
export function findState({ stride, ringBytes }: Ring, record: buffer, tick: number): number | undefined {
	let at = newestIn(record);
	for (const _ of $range(1, buffer.readu32(record, At.Count))) {
		if (buffer.readu32(record, at + At.Tick) <= tick) return at;
		at = (at === 0 ? ringBytes : at) - stride;
	}
	return undefined;
}

/** Copies a state to the newest place, in place of the oldest one when the ring is full. Returns its offset. */
export function appendState(ring: Ring, record: buffer, tick: number, source: buffer, sourceAt: number): number {
	const stride = ring.stride;
	const at = (newestIn(record) + stride) % ring.ringBytes;
	buffer.writeu32(record, At.Newest, at);
	buffer.writeu32(record, At.Count, math.min(buffer.readu32(record, At.Count) + 1, ring.capacity));
	buffer.copy(record, at + At.Tick, source, sourceAt + At.Tick, stride);
	buffer.writeu32(record, at + At.Tick, tick);
	return at;
}

/** Puts the state in `draft` at its place among the others, or in place of the one that has its tick. */
export function putState(ring: Ring, history: History, tick: number, draft: buffer, blobs: readonly Blob[]): void {
	const { stride, ringBytes } = ring;
	const record = history.record;
	const isEmpty = buffer.readu32(record, At.Count) === 0;
	const before = isEmpty ? newestIn(record) : findState(ring, record, tick);
	if (before === undefined) return;
	let at: number = before;
	if (isEmpty || buffer.readu32(record, at + At.Tick) < tick) {
		const place = (at + stride) % ringBytes;
		at = appendState(ring, record, tick, draft, 0);
		while (at !== place) {
			const from: number = (at - stride) % ringBytes;
			buffer.copy(record, at + At.Tick, record, from + At.Tick, stride);
			history.blobs[at] = history.blobs[from];
			at = from;
		}
	}
	buffer.copy(record, at + At.Tick, draft, At.Tick, stride);
	buffer.writeu32(record, at + At.Tick, tick);
	if (blobs !== NO_BLOBS) history.blobs[at] = blobs;
}

/** Whether the state in `draft` has the same words as the newest one. */
export function hasNewestWords(ring: Ring, record: buffer, draft: buffer): boolean {
	const newest = newestIn(record);
	for (const at of $range(ring.wordsAt, At.Tick + ring.stride - 4, 4)) {
		if (buffer.readu32(draft, at) !== buffer.readu32(record, newest + at)) return false;
	}
	return true;
}
