//!native
//!optimize 2
import type { Writer } from "../../../codec/stream/Writer";
import type { Blob } from "../values/Blob";
import { At, findState, JUMPS_MODULUS } from "../values/History";
import type { Layout } from "../values/Layout";
import { reachOf, type Timeline } from "../values/Timeline";
import { putBits, putCount, reserveBits } from "./bits";
import { blobCost, putBlob } from "./blobs";
import { LONGEST_GROUP, putGroups } from "./groups";
import { LONGEST_TIMES, putTimes } from "./times";

// A row is its times and its groups of words. One that is out of the ordinary has a header before them:
//   count     0, or 1 more than how many versions ago the entity's last reliable entry was sent, if that may not be there
//   bit       1 if ages follow: count of ticks since the baseline, or 0 for none; count from the earlier state to that
//   count     teleports since the baseline
//   for each blob of a state, a bit, and the blob if it is 1
const LONGEST_HEADER = 256;

/** What the receiver of a row is known to have. */
export interface Known {
	/** The newest tick of this entity that it has, or 0 for none, and an earlier one. */
	acked: number;
	earlier: number;
	/** Whether the message says those ticks already. */
	hasUsualAges: boolean;
	/** Whether to use no baseline. Blobs that the receiver has are still left out. */
	isWhole: boolean;
	/** The header's first count. */
	lag: number;
}

/** What the blobs cost that a row must carry, in bits. */
export function changedBlobsCost(blobs: readonly Blob[], acked: number): number {
	let cost = 0;
	for (const blob of blobs) if (blob.since > acked) cost += blobCost(blob);
	return cost;
}

export function putAges(target: buffer, bit: number, age: number, gap: number): number {
	return putCount(target, putCount(target, bit, age), gap);
}

/**
 * Appends the state that held at `tick`, whose blobs are `blobs`, to a writer that has only zeros after `bit`. Its times
 * are told from `stamp`. Returns the next position, and whether it wrote a header.
 */
export function writeRow(
	writer: Writer,
	bit: number,
	layout: Layout,
	timeline: Timeline,
	record: buffer,
	blobs: readonly Blob[],
	tick: number,
	stamp: number,
	known: Known,
): LuaTuple<[number, boolean]> {
	const { acked, earlier } = known;
	const at = findState(layout, record, tick)!;
	const oldest = tick - layout.window;
	let baseline = acked;
	let baselineAt = known.isWhole ? undefined : findState(layout, record, acked);
	if (baselineAt !== undefined && baselineAt !== buffer.readu32(record, At.Newest)) {
		// After a rest, its last tick names the same state in fewer bits, and is within the window.
		const lastAtRest = buffer.readu32(record, ((baselineAt + layout.stride) % layout.ringBytes) + At.Tick) - 1;
		if (lastAtRest < tick && (acked < oldest || !known.hasUsualAges)) baseline = lastAtRest;
	}
	const hasBaseline = baselineAt !== undefined && baseline >= oldest;
	const hasLine = hasBaseline && baseline === acked && earlier < acked && earlier >= oldest;
	const base = hasBaseline ? record : layout.zeros;
	baselineAt = hasBaseline ? baselineAt! : 0;

	const jumps = (buffer.readu8(record, at + At.Jumps) - buffer.readu8(base, baselineAt + At.Jumps)) % JUMPS_MODULUS;
	const hasOwnAges = !(known.hasUsualAges && hasBaseline && baseline === acked);
	const hasBlobs = changedBlobsCost(blobs, acked) > 0;
	const hasHeader = hasOwnAges || hasBlobs || jumps > 0 || known.lag > 0;
	if (hasHeader) {
		const target = reserveBits(writer, bit + LONGEST_HEADER);
		bit = putBits(target, putCount(target, bit, known.lag), hasOwnAges ? 1 : 0, 1);
		if (hasOwnAges) bit = putAges(target, bit, hasBaseline ? tick - baseline : 0, hasLine ? acked - earlier : 0);
		bit = putCount(target, bit, jumps);
		for (const blob of blobs) {
			bit = putBits(reserveBits(writer, bit), bit, blob.since > acked ? 1 : 0, 1);
			if (blob.since > acked) bit = putBlob(writer, bit, blob);
		}
	}
	const earlierAt = hasLine ? findState(layout, record, earlier)! : baselineAt;
	const reach = hasLine ? reachOf(timeline, earlier, acked, tick) : 0;
	const target = reserveBits(writer, bit + LONGEST_TIMES + layout.groups.size() * LONGEST_GROUP);
	bit = putTimes(target, bit, layout, record, at, base, baselineAt, stamp);
	bit = putGroups(target, bit, layout.groups, record, at, base, baselineAt, earlierAt, reach);
	return $tuple(bit, hasHeader);
}
