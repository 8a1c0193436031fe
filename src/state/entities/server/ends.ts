//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import { addReference, createWriter, type Writer } from "../../../codec/stream/Writer";
import { encodedBytes } from "../../../transport";
import { At, blobsAt, findState, LAST_TICK, newestIn, oldestIn } from "../values/History";
import { Motion } from "../values/motions";
import { readField } from "../values/readValue";
import { stampOf } from "../values/Timeline";
import { beginMessage, copyBits, endMessage, putBits, reserveBits } from "../wire/bits";
import { LONGEST_GROUP, putGroups } from "../wire/groups";
import { LONGEST_TIMES, putTimes } from "../wire/times";
import { changedBlobsCost, writeRow } from "../wire/writeRow";
import type { Entity } from "./Entity";
import { isWithinReach } from "./interest";
import type { Round } from "./Round";
import type { Departure, Viewer } from "./Viewer";

// An entity's first and last values fall between ticks. Without them a projectile would be drawn for part of its way.

/** Bits for a roster, and what they cost with their references. */
export interface Piece {
	readonly encoded: Encoded;
	readonly bits: number;
	readonly cost: number;
}

const writer = createWriter();

function endPiece(bits: number): Piece {
	const encoded = endMessage(writer, bits);
	return { encoded, bits, cost: bits + (encodedBytes(encoded) - buffer.len(encoded.bytes)) * 8 };
}

/** Appends a bit that says whether there is a piece, and the piece. */
export function putPiece(target: Writer, bit: number, piece: Piece | undefined): number {
	bit = putBits(reserveBits(target, bit + 1 + (piece?.bits ?? 0)), bit, piece !== undefined ? 1 : 0, 1);
	if (piece === undefined) return bit;
	const { bytes, references, referenceCount } = piece.encoded;
	for (const position of $range(1, referenceCount)) addReference(target, references[position]);
	return copyBits(target.buffer, bit, bytes, 0, piece.bits);
}

/** How an entity began, if it has only just been added, has moved since, and the player may have seen it there. */
export function encodeFirstState({ store, tick }: Round, viewer: Viewer, entity: Entity): Piece | undefined {
	const { layout, timeline } = store;
	const record = entity.record;
	if (layout.smoothGroups.isEmpty() || entity.hasChangedAudience) return undefined;
	const [firstAt, at] = [oldestIn(layout, record), findState(layout, record, tick)!];
	const stamp = stampOf(timeline, tick);
	const isRecent =
		buffer.readu32(record, firstAt + At.Tick) <= entity.bornAt &&
		stamp - buffer.readf64(record, firstAt + At.Motions + Motion.Moved) <= layout.longestGap;
	if (firstAt === at || !isRecent) return undefined;
	if (buffer.readu8(record, firstAt + At.Jumps) !== buffer.readu8(record, at + At.Jumps)) return undefined;
	const field = layout.interest && layout.fieldsByKey.get(layout.interest.field)!;
	if (field && !isWithinReach(layout.interest!, viewer, readField(layout, entity, firstAt, field) as Vector3))
		return undefined;

	const target = reserveBits(writer, LONGEST_TIMES + layout.smoothGroups.size() * LONGEST_GROUP);
	const bit = putTimes(target, beginMessage(writer, []), layout, record, firstAt, layout.zeros, 0, stamp);
	return endPiece(putGroups(target, bit, layout.smoothGroups, record, firstAt, record, at, at, 0));
}

/** The value that a removed entity ended with, if the player may lack it and it fits in a row. */
export function encodeLastState(
	{ store, budget }: Round,
	{ last, acked }: Departure,
	stamp: number,
): Piece | undefined {
	if (last === undefined) return undefined;
	const { record } = last;
	const blobs = blobsAt(last, newestIn(record));
	if (buffer.readu32(record, newestIn(record) + At.Tick) <= acked) return undefined;
	if (changedBlobsCost(blobs, acked) > budget.largestRow) return undefined;
	const known = { acked, earlier: 0, hasUsualAges: false, isWhole: true, lag: 0 };
	const start = beginMessage(writer, []);
	const [bits] = writeRow(writer, start, store.layout, store.timeline, record, blobs, LAST_TICK, stamp, known);
	const piece = endPiece(bits);
	return piece.cost <= budget.largestRow ? piece : undefined;
}
