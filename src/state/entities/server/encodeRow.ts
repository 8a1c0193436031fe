//!native
//!optimize 2
import { referenceBytes } from "../../../transport";
import { At, blobsAt, findState, NO_BLOBS } from "../values/History";
import { Motion } from "../values/motions";
import { reachOf, stampOf } from "../values/Timeline";
import { reserveBits, SLACK_BYTES } from "../wire/bits";
import { LONGEST_GROUP, putGroups } from "../wire/groups";
import { LONGEST_TIMES, putTimes } from "../wire/times";
import { changedBlobsCost, type Known, writeRow } from "../wire/writeRow";
import type { Round } from "./Round";
import { Note } from "./RowCache";

/** Does what `encodeRow` does and returns true, or does nothing for a row that is not steady. */
export type SteadyEncoder = (record: buffer, newest: number, note: number) => boolean;

function fillNote(notes: buffer, note: number, rows: buffer, place: number, bits: number, cost: number): void {
	const isShort = bits <= Note.ShortBits && place % 2 === 0;
	buffer.writeu32(notes, note + Note.Short, isShort ? buffer.readu32(rows, place / 2) * 64 + 33 + bits : 0);
	buffer.writeu32(notes, note + Note.Place, place);
	buffer.writeu16(notes, note + Note.Bits, bits);
	buffer.writeu16(notes, note + Note.Cost, cost);
}

/**
 * The commonest row is of an entity that has changed in every tick since the message's own baselines, in no blob. It
 * needs no search and no header, and all but its words is worked out here, once for a message.
 */
export function createSteadyEncoder(round: Round, acked: number, earlier: number): SteadyEncoder | undefined {
	const { rows: cache, tick, store } = round;
	const layout = store.layout;
	const { stride, ringBytes, window, groups, horizon } = layout;
	const hasOneMotion = layout.motions.size() === 1;
	const longest = LONGEST_TIMES + groups.size() * LONGEST_GROUP;
	const longestBytes = longest / 8 + SLACK_BYTES;
	if (earlier >= acked || acked >= tick || earlier < tick - window) return undefined;
	const [notes, largest] = [store.directory.notes, round.budget.largestRow];
	const [reach, stamp] = [reachOf(store.timeline, earlier, acked, tick), stampOf(store.timeline, tick)];
	const [baselineBack, earlierBack] = [(tick - acked) * stride, (tick - earlier) * stride];
	return (record, newest, note) => {
		let at = newest;
		if (buffer.readu32(record, at + At.Tick) !== tick) {
			at = (at - stride) % ringBytes;
			if (buffer.readu32(record, at + At.Tick) !== tick) return false;
		}
		const baselineAt = (at - baselineBack) % ringBytes;
		const earlierAt = (at - earlierBack) % ringBytes;
		// Ticks rise from each state to the next, so those between these two are all there.
		const isSteady =
			buffer.readu32(record, earlierAt + At.Tick) === earlier &&
			buffer.readu8(record, at + At.Jumps) === buffer.readu8(record, baselineAt + At.Jumps);
		if (!isSteady) return false;
		const bit = cache.cursor * 8;
		const rows = cache.cursor + longestBytes <= cache.capacity ? cache.buffer : reserveBits(cache, bit + longest);
		// The commonest times are one zero: it moved in this tick, and has been moving for long.
		const isUnderWay =
			hasOneMotion &&
			buffer.readf64(record, at + At.Motions + Motion.Moved) === stamp &&
			buffer.readu16(record, baselineAt + At.Motions + Motion.Run) === horizon &&
			buffer.readu16(record, at + At.Motions + Motion.Run) === horizon;
		const groupsBit = isUnderWay ? bit + 1 : putTimes(rows, bit, layout, record, at, record, baselineAt, stamp);
		const bits = putGroups(rows, groupsBit, groups, record, at, record, baselineAt, earlierAt, reach) - bit;
		cache.cursor = (bit + bits + 7).idiv(8);
		fillNote(notes, note, rows, bit / 4, bits, bits <= largest ? bits : Note.TooLarge);
		return true;
	};
}

/** Encodes an entity's state in this round's tick, and fills in the note at `note` but for its key. */
export function encodeRow(round: Round, record: buffer, note: number, known: Known): void {
	const { rows: cache, tick, store } = round;
	const layout = store.layout;
	const notes = store.directory.notes;
	const largest = round.budget.largestRow;
	const blobs = layout.hasBlobs ? blobsAt(store.entities.get(record)!, findState(layout, record, tick)!) : NO_BLOBS;
	if (changedBlobsCost(blobs, known.acked) > largest) {
		buffer.writeu32(notes, note + Note.Short, 0);
		return buffer.writeu16(notes, note + Note.Cost, Note.TooLarge);
	}

	const { cursor, referenceCount } = cache;
	const stamp = stampOf(store.timeline, tick);
	const [finish, hasHeader] = writeRow(cache, cursor * 8, layout, store.timeline, record, blobs, tick, stamp, known);
	cache.cursor = (finish + 7).idiv(8);
	const place = cursor * 2 + (hasHeader ? 1 : 0);
	const bits = finish - cursor * 8;
	let cost = bits;
	if (cache.referenceCount > referenceCount) {
		cost += referenceBytes(cache.references, referenceCount + 1, cache.referenceCount, math.huge) * 8;
		cache.referenceRuns.set(place, [referenceCount, cache.referenceCount]);
	}
	fillNote(notes, note, cache.buffer, place, bits, cost <= largest ? cost : Note.TooLarge);
}
