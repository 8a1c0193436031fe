//!native
//!optimize 2
import { raise } from "../../../codec/raise";
import type { Row } from "../../../codec/stream/lists";
import { type Blend, canBlend } from "./blends";
import { type Blob, decodeBlob } from "./Blob";
import { At, blobsAt, type History, LAST_TICK, newestIn } from "./History";
import type { Field, Layout } from "./Layout";
import { Motion } from "./motions";
import { stampOf, type Timeline } from "./Timeline";

export function readField(layout: Layout, history: History, at: number, field: Field): unknown {
	if (field.index === false) return field.read(history.record, at);
	const { key, codec, index } = field;
	let [ok, result] = decodeBlob(codec, blobsAt(history, at)[index]);
	// A client has an entity only while it can read the newest state, but it draws an older one.
	if (!ok) [ok, result] = decodeBlob(codec, blobsAt(history, newestIn(history.record))[index]);
	return ok ? result : raise(`${layout.name}: ${key} cannot be read: ${result}`);
}

/** Why these blobs make no value, if they do not. Those that are also in `known` are taken to be readable. */
export function findUnreadable(layout: Layout, blobs: readonly Blob[], known?: readonly Blob[]): string | undefined {
	for (const { key, codec, index } of layout.blobFields) {
		if (blobs[index] === known?.[index]) continue;
		const [ok, reason] = decodeBlob(codec, blobs[index]);
		if (!ok) return `${key}: ${reason}`;
	}
}

export function newestValue(layout: Layout, history: History | undefined): object | undefined {
	if (history === undefined) return undefined;
	const [at, steered] = [newestIn(history.record), history.steered];
	const value: Row = {};
	for (const field of layout.fields) {
		const isSteered = field.isOwned && steered !== undefined;
		value[field.key] = isSteered ? readField(layout, steered, 0, field) : readField(layout, history, at, field);
	}
	return value;
}

/**
 * The move that is under way at a stamp, or the next: the states before and after it, and when it starts and ends. A jump
 * starts as it ends, and after the last move both are infinite.
 */
export function findMove(
	{ stride, ringBytes }: Layout,
	record: buffer,
	motionAt: number,
	stamp: number,
): LuaTuple<[fromAt: number, toAt: number, start: number, finish: number]> {
	let at = buffer.readu32(record, At.Newest);
	let moved = buffer.readf64(record, at + motionAt + Motion.Moved);
	let [toAt, finish] = [at, math.huge];
	for (const _ of $range(2, buffer.readu32(record, At.Count))) {
		if (moved <= stamp) break;
		[toAt, finish] = [at, moved];
		at = (at - stride) % ringBytes;
		moved = buffer.readf64(record, at + motionAt + Motion.Moved);
	}
	const isJump = buffer.readu8(record, at + At.Jumps) !== buffer.readu8(record, toAt + At.Jumps);
	const run = isJump ? 0 : buffer.readu16(record, toAt + motionAt + Motion.Run);
	return $tuple(at, toAt, math.max(moved, finish - run), finish);
}

/** The state whose other fields hold at a stamp. They change with a move where there was one, and else with their tick. */
function findChange(layout: Layout, record: buffer, timeline: Timeline, motionAt: number, stamp: number): number {
	let at = newestIn(record);
	const { stride, ringBytes } = layout;
	for (const _ of $range(2, buffer.readu32(record, At.Count))) {
		const before = (at - stride) % ringBytes;
		const moved = motionAt > 0 ? buffer.readf64(record, at + motionAt + Motion.Moved) : 0;
		const hasMoved = motionAt > 0 && moved > buffer.readf64(record, before + motionAt + Motion.Moved);
		const tick = buffer.readu32(record, at + At.Tick);
		if (hasMoved ? moved <= stamp : tick !== LAST_TICK && stampOf(timeline, tick) <= stamp) break;
		at = before;
	}
	return at;
}

/** A smooth field, `share` of the way through a move. A share that is not between 0 and 1 is before it. */
function readMove(
	layout: Layout,
	history: History,
	field: Field,
	fromAt: number,
	toAt: number,
	share: number,
): unknown {
	const from = readField(layout, history, fromAt, field);
	if (!(share > 0 && share < 1)) return from;
	const to = readField(layout, history, toAt, field);
	return canBlend(from, to) ? (field.blend as Blend)(from as never, to as never, share) : from;
}

/** A field's value at a stamp. `sample` and `rewind` agree because both are this. */
export function fieldAt(layout: Layout, history: History, timeline: Timeline, field: Field, stamp: number): unknown {
	const { record, steered } = history;
	const { blend, motionAt } = field;
	if (field.isOwned && steered !== undefined) return readField(layout, steered, 0, field);
	if (blend === false)
		return readField(layout, history, findChange(layout, record, timeline, motionAt, stamp), field);
	const [fromAt, toAt, start, finish] = findMove(layout, record, motionAt, stamp);
	return readMove(layout, history, field, fromAt, toAt, (stamp - start) / (finish - start));
}

/** `fieldAt` for all fields, with one search for those of each motion. */
export function valueAt(layout: Layout, history: History, timeline: Timeline, stamp: number): object {
	const { record, steered } = history;
	const value: Row = {};
	let [searched, changeAt, fromAt, toAt, start, finish] = [-1, 0, 0, 0, 0, 0];
	for (const field of layout.fields) {
		const { blend, motionAt } = field;
		if (steered !== undefined && field.isOwned) {
			value[field.key] = readField(layout, steered, 0, field);
			continue;
		}
		if (motionAt !== searched) {
			searched = motionAt;
			changeAt = findChange(layout, record, timeline, motionAt, stamp);
			if (motionAt > 0) [fromAt, toAt, start, finish] = findMove(layout, record, motionAt, stamp);
		}
		value[field.key] =
			blend === false
				? readField(layout, history, changeAt, field)
				: readMove(layout, history, field, fromAt, toAt, (stamp - start) / (finish - start));
	}
	return value;
}
