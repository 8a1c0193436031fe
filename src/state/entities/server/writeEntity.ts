//!native
//!optimize 2
import { expectationOf } from "../../../codec/expectation";
import { raise } from "../../../codec/raise";
import { show } from "../../../codec/show";
import type { Row } from "../../../codec/stream/lists";
import { refuseColon } from "../refuseColon";
import type { EntityId } from "../types";
import { type Blob, encodeBlob } from "../values/Blob";
import {
	appendState,
	At,
	blobsAt,
	createHistory,
	FIRST_TICK,
	hasNewestWords,
	newestIn,
	NO_BLOBS,
} from "../values/History";
import { type Cleared, draftFields } from "../values/fillDraft";
import type { FieldPlaces, Layout } from "../values/Layout";
import { beginMotion, Motion, noteMove } from "../values/motions";
import { encodeTitle } from "../values/Title";
import { delist, enlist, Entry } from "./Directory";
import { type Entity, Header } from "./Entity";
import { leaveGrid, moveInGrid } from "./Grid";
import { stampNextTick, stampWrite, type Store, unseat } from "./Store";

// An entity that moves more than this share of the radius at once does not wait for players to look around.
const LEAP = 1 / 20;

export type Change = "set" | "update" | "teleport";

export function encodeId({ name, idCodec, idSchema }: Layout, id: unknown): Blob {
	refuseColon(name, id);
	const [ok, blob] = pcall(encodeBlob, idCodec, id);
	// The sized integers would cut a fraction off.
	if (ok && (!typeIs(id, "number") || id % 1 === 0)) return blob;
	raise(`${name}: an id must be ${expectationOf(idSchema)}, got ${show(id)}.`);
}

export function findEntity({ layout, records, entities }: Store, id: EntityId): Entity | undefined {
	const record = records.get(id);
	return record !== undefined ? entities.get(record) : refuseColon(layout.name, id);
}

function addEntity(store: Store, id: EntityId, encodedId: Blob): buffer {
	const entity: Entity = {
		...createHistory(store.layout, id),
		encodedId,
		bornInFrame: store.frame,
		bornAt: store.tick + 1,
		audience: store.audiences.get(id) ?? false,
	};
	enlist(store.directory, entity.record);
	store.records.set(id, entity.record);
	store.entities.set(entity.record, entity);
	return entity.record;
}

/** Whether `stamp` is later than the game's step that added an entity, in a set that times its moves. */
export function isAfterBirth(layout: Layout, record: buffer, stamp: number): boolean {
	if (buffer.readu32(record, At.Count) > 1) return true;
	return !layout.motions.isEmpty() && stamp > buffer.readf64(record, newestIn(record) + At.Motions + Motion.Moved);
}

/** Starts the draft from an entity's newest state. */
export function loadDraft({ draft, layout }: Store, record: buffer): void {
	buffer.copy(draft, At.Tick, record, buffer.readu32(record, At.Newest) + At.Tick, layout.stride);
}

/** Makes the draft the entity's state in the tick under way, as of `stamp`. */
export function commit(
	store: Store,
	record: buffer,
	blobs: readonly Blob[],
	old: readonly Blob[],
	stamp: number,
): void {
	const { layout, draft } = store;
	const tick = store.tick + 1;
	store.lastStamp = stamp;
	store.writes += 1;
	store.changes += 1;
	if (store.changing.isEmpty()) stampNextTick(store);
	const [entries, entry] = [store.directory.entries, buffer.readu32(record, Header.Number) * Entry.Size];
	const changedAt = buffer.readu32(entries, entry + Entry.ChangedAt);
	let at = buffer.readu32(record, At.Newest);
	if (changedAt !== tick) {
		at = appendState(layout, record, tick, draft, 0);
		buffer.writeu32(entries, entry + Entry.ChangedBefore, changedAt);
		buffer.writeu32(entries, entry + Entry.ChangedAt, tick);
		store.changing.push(record);
	} else if (buffer.readu32(record, At.Count) === 1 && isAfterBirth(layout, record, stamp)) {
		// Where it began is drawn too.
		buffer.writeu32(record, at + At.Tick, FIRST_TICK);
		at = appendState(layout, record, tick, draft, 0);
	} else {
		buffer.copy(record, at + At.Jumps, draft, At.Jumps, layout.stride - (At.Jumps - At.Tick));
	}
	buffer.writeu32(entries, entry + Entry.Newest, at);
	if (blobs === NO_BLOBS) return;
	store.entities.get(record)!.blobs[at] = blobs;
	if (blobs === old) return;
	buffer.writeu32(entries, entry + Entry.BlobChangedAt, tick);
	blobs.forEach((blob, index) => {
		const former = old[index] as Blob | undefined;
		if (blob === former) return;
		blob.since = tick;
		store.holdings.hold(record, blob);
		if (former !== undefined) store.holdings.release(record, former);
	});
}

/** These blobs, with a title of a new epoch for whoever owns the entity. */
export function withNewTitle(store: Store, entity: Entity | undefined, blobs: readonly Blob[]): readonly Blob[] {
	const [owner, titled] = [entity?.owner, [...blobs]];
	if (owner !== undefined) owner.epoch = ++store.epoch;
	titled[store.layout.blobCount - 1] = encodeTitle(owner && { ...owner, userId: owner.player.UserId });
	return titled;
}

/** Keeps the grid in step with a value that may have the `interest` field. */
export function followPlace(store: Store, record: buffer, value: Row, needsLook: boolean): void {
	const grid = store.grid;
	if (grid !== false) {
		const { field, isFlat, radius } = store.layout.interest!;
		const place = value[field] as Vector3 | undefined;
		if (place === undefined) return;
		const distance = moveInGrid(grid, record, place.X, isFlat ? 0 : place.Y, isFlat ? place.Y : place.Z);
		needsLook ||= !(distance <= radius * LEAP);
	}
	if (needsLook) store.hooks.reconsider(record);
}

/** A teleport to where the entity has just been set makes a jump of that change. */
function markJump({ tick }: Store, record: buffer): void {
	const at = newestIn(record);
	if (buffer.readu32(record, at + At.Tick) <= tick) return;
	buffer.writeu8(record, at + At.Jumps, buffer.readu8(record, at + At.Jumps) + 1);
}

/** Whether the draft and `blobs` differ from an entity's newest state in some fields. */
function changes(
	places: FieldPlaces,
	draft: buffer,
	record: buffer,
	blobs: readonly Blob[],
	old: readonly Blob[],
): boolean {
	const at = buffer.readu32(record, At.Newest);
	for (const word of places.words) if (buffer.readu32(draft, word) !== buffer.readu32(record, at + word)) return true;
	if (blobs !== old) for (const index of places.blobs) if (blobs[index] !== old[index]) return true;
	return false;
}

function namesOwnedField({ owned }: Layout, fields: Row, cleared?: Cleared): boolean {
	for (const key of owned!.fields) if (fields[key] !== undefined || cleared?.has(key)) return true;
	return false;
}

function addValue(store: Store, id: EntityId, value: Row): void {
	const { layout, draft } = store;
	const encodedId = encodeId(layout, id);
	let blobs = draftFields(layout, draft, value, NO_BLOBS, false);
	if (layout.owned !== undefined) blobs = withNewTitle(store, undefined, blobs);
	const [record, stamp] = [addEntity(store, id, encodedId), stampWrite(store)];
	buffer.writeu8(draft, At.Jumps, 0);
	for (const { at } of layout.motions) beginMotion(draft, at, stamp);
	commit(store, record, blobs, NO_BLOBS, stamp);
	followPlace(store, record, value, true);
}

/** Gives an entity a value or some fields, or raises and changes nothing. */
export function writeEntity(store: Store, id: EntityId, value: Row, change: Change, cleared?: Cleared): void {
	const { layout, draft } = store;
	const isPartial = change !== "set";
	const record = store.records.get(id);
	if (record === undefined) {
		if (isPartial) raise(`${layout.name}: ${change} found no entity ${show(id)}. Add it with set first.`);
		return addValue(store, id, value);
	}
	const entity = layout.hasBlobs ? store.entities.get(record) : undefined;
	const old = entity !== undefined ? blobsAt(entity, newestIn(record)) : NO_BLOBS;
	loadDraft(store, record);
	let blobs = draftFields(layout, draft, value, old, isPartial, cleared);
	if (entity?.owner !== undefined) {
		// `set` names every field, so there only a new value overrules the owner.
		const overrules = isPartial
			? namesOwnedField(layout, value, cleared)
			: changes(layout.ownedPlaces, draft, record, blobs, old);
		if (overrules) blobs = withNewTitle(store, entity, blobs);
	}
	if (blobs === old && hasNewestWords(layout, record, draft)) {
		if (change === "teleport") markJump(store, record);
		return;
	}

	const stamp = stampWrite(store);
	if (change === "teleport") buffer.writeu8(draft, At.Jumps, buffer.readu8(draft, At.Jumps) + 1);
	for (const motion of layout.motions) {
		if (change === "teleport" || changes(motion, draft, record, blobs, old))
			noteMove(layout, draft, motion.at, stamp, store.stepFrame);
	}
	commit(store, record, blobs, old, stamp);
	followPlace(store, record, value, false);
}

export function removeEntity(store: Store, id: EntityId): void {
	const entity = findEntity(store, id);
	if (entity === undefined) encodeId(store.layout, id);
	store.audiences.delete(id);
	if (entity === undefined) return;
	store.hooks.remove(entity);
	unseat(store, entity);
	for (const blob of blobsAt(entity, newestIn(entity.record))) store.holdings.release(entity.record, blob);
	store.records.delete(id);
	store.entities.delete(entity.record);
	if (store.grid !== false) leaveGrid(store.grid, entity.record);
	delist(store.directory, entity.record);
}
