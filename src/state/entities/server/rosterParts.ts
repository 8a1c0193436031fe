//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import { addReference, createWriter, reserve, type Writer } from "../../../codec/stream/Writer";
import { isProfiling } from "../../../transport";
import { tallyOther, tallyRoster } from "../tally/tallyMessages";
import { stampOf } from "../values/Timeline";
import { beginMessage, endMessage, putBits, putCount, reserveBits } from "../wire/bits";
import { putBlob } from "../wire/blobs";
import { Part } from "../wire/messages";
import { type Piece, putPiece } from "./ends";
import type { Entity } from "./Entity";
import { spend } from "./Purse";
import type { Round } from "./Round";
import { stampNow } from "./Store";
import type { Viewer } from "./Viewer";

const LONGEST_COUNT = 64;
const partWriter = createWriter();

export interface Removal {
	readonly slot: number;
	/** In stamps before the roster's now. */
	readonly age: number;
	readonly last?: Piece;
}

/** The roster's now is `sinceTick` stamps after its tick. */
export function beginRoster(
	writer: Writer,
	{ tick, store }: Round,
	removals: readonly Removal[],
	sinceTick: number,
): number {
	let bit = beginMessage(writer, [tick, stampOf(store.timeline, tick)]);
	bit = putCount(reserveBits(writer, bit + 2 * LONGEST_COUNT), bit, removals.size());
	if (!removals.isEmpty()) bit = putCount(writer.buffer, bit, sinceTick);
	for (const { slot, age, last } of removals) {
		const target = reserveBits(writer, bit + 2 * LONGEST_COUNT);
		bit = putPiece(writer, putCount(target, putCount(target, bit, slot), age), last);
	}
	return bit;
}

/** Appends what comes before an entry's row. */
export function beginEntry(writer: Writer, bit: number, slot: number, entity: Entity, isNew: boolean): number {
	const target = reserveBits(writer, bit + LONGEST_COUNT);
	bit = putBits(target, putCount(target, putBits(target, bit, 1, 1), slot), isNew ? 1 : 0, 1);
	return isNew ? putBlob(writer, bit, entity.encodedId) : bit;
}

/** Sends a roster's bytes and references after the first of each pair of positions, up to the second. */
export function sendPart(
	round: Round,
	viewer: Viewer,
	roster: Encoded,
	[bytesAfter, bytesTo]: readonly [number, number],
	[referencesAfter, referencesTo]: readonly [number, number],
): void {
	const isLast = bytesTo === buffer.len(roster.bytes) && referencesTo === roster.referenceCount;
	const part = (bytesAfter === 0 ? Part.First : Part.Middle) + (isLast ? Part.Last : Part.Middle);
	const cursor = beginMessage(partWriter, [part, ++viewer.version]) / 8;
	const finish = cursor + bytesTo - bytesAfter;
	buffer.copy(reserve(partWriter, finish), cursor, roster.bytes, bytesAfter, bytesTo - bytesAfter);
	for (const position of $range(referencesAfter + 1, referencesTo))
		addReference(partWriter, roster.references[position]);
	spend(viewer.purse, round.reliable, endMessage(partWriter, finish * 8));
	if (isLast && isProfiling()) tallyRoster(round.reliable, round.store.layout, roster, cursor);
}

export function sendReset(round: Round, viewer: Viewer): void {
	const cursor = beginMessage(partWriter, [Part.Reset, ++viewer.version, stampNow(round.store)]) / 8;
	buffer.writef64(partWriter.buffer, cursor, round.store.timeline.origin);
	const message = endMessage(partWriter, (cursor + 8) * 8);
	spend(viewer.purse, round.reliable, message);
	if (isProfiling()) tallyOther(round.reliable, message);
	viewer.needsReset = false;
}
