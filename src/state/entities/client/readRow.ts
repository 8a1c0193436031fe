//!native
//!optimize 2
import type { List } from "../../../codec/stream/lists";
import { type Blob, type BlobBytes, blobOf } from "../values/Blob";
import {
	At,
	blobsAt,
	createDraft,
	findState,
	FIRST_TICK,
	hasNewestWords,
	JUMPS_MODULUS,
	newestIn,
	putState,
} from "../values/History";
import type { Layout } from "../values/Layout";
import { reachOf, type Timeline } from "../values/Timeline";
import { type BitReader, takeBits, takeCount } from "../wire/bits";
import { takeBlob } from "../wire/blobs";
import { takeGroups } from "../wire/groups";
import { takeTimes } from "../wire/times";
import type { Track } from "./Track";

/** What a row's header says (wire/writeRow.ts), or its message for a row that has none. */
export interface RowHeader {
	readonly lag: number;
	readonly age: number;
	readonly gap: number;
	readonly jumps: number;
	/** By the field's index. */
	readonly blobs?: List<BlobBytes | undefined>;
}

/** Where a client reads rows to. */
export interface RowTarget {
	readonly layout: Layout;
	readonly timeline: Timeline;
	readonly draft: buffer;
}

/** Kept as history, or kept and newer than all before it and different, or told against what is forgotten. */
export type Outcome = "kept" | "changed" | "unusable";

export function takeUsualHeader(reader: BitReader): RowHeader {
	const age = takeCount(reader);
	return { lag: 0, age, gap: takeCount(reader), jumps: 0 };
}

export function takeHeader(reader: BitReader, layout: Layout, usual?: RowHeader): RowHeader {
	const lag = takeCount(reader);
	const { age, gap } = takeBits(reader, 1) === 1 ? takeUsualHeader(reader) : usual!;
	const jumps = takeCount(reader);
	let blobs: RowHeader["blobs"];
	for (const index of $range(0, layout.blobCount - 1))
		if (takeBits(reader, 1) === 1) (blobs ??= {})[index] = takeBlob(reader);
	return { lag, age, gap, jumps, blobs };
}

/** Takes what an unreliable message has before a row's groups: how many slots on it is, and its header. */
export function takeRowStart(reader: BitReader, layout: Layout, usual: RowHeader): LuaTuple<[number, RowHeader]> {
	if (takeBits(reader, 1) === 1) return $tuple(1, usual);
	if (takeBits(reader, 1) === 1) return $tuple(2, usual);
	const hasHeader = takeBits(reader, 1) === 1;
	const skipped = takeCount(reader);
	if (!hasHeader) return $tuple(3 + skipped, usual);
	return $tuple(1 + skipped, takeHeader(reader, layout, usual));
}

export function skipRow(reader: BitReader, { layout, draft }: RowTarget): void {
	takeTimes(reader, layout, draft, layout.zeros, 0, 0);
	takeGroups(reader, layout.groups, draft, layout.zeros, 0, 0, 0);
}

function mergeBlobs(layout: Layout, old: readonly Blob[], arrived: List<BlobBytes | undefined>): readonly Blob[] {
	const blobs = new Array<Blob>();
	for (const index of $range(0, layout.blobCount - 1)) {
		const encoded = arrived[index];
		blobs.push(encoded !== undefined ? blobOf(encoded, old[index]) : old[index]);
	}
	return blobs.every((blob, index) => blob === old[index]) ? old : blobs;
}

/** Reads the rest of a row into an entity's history, as its state at `tick`, whose times are told from `stamp`. */
export function readRow(
	reader: BitReader,
	target: RowTarget,
	header: RowHeader,
	track: Track,
	tick: number,
	stamp: number,
): Outcome {
	const { layout, timeline, draft } = target;
	const { age, gap } = header;
	const record = track.record;
	const isFirst = buffer.readu32(record, At.Count) === 0;
	const hasLine = age > 0 && gap > 0 && age + gap <= layout.window;
	const previousAt = isFirst ? 0 : findState(layout, record, tick);
	const baselineAt = age > 0 ? findState(layout, record, tick - age) : 0;
	const earlierAt = hasLine ? findState(layout, record, tick - age - gap) : baselineAt;
	const reach = hasLine ? reachOf(timeline, tick - age - gap, tick - age, tick) : 0;
	const hasStamps = !hasLine || (reach > 0 && reach < math.huge);
	if (previousAt === undefined || baselineAt === undefined || earlierAt === undefined || !hasStamps) {
		skipRow(reader, target);
		return "unusable";
	}
	const base = age > 0 ? record : layout.zeros;
	takeTimes(reader, layout, draft, base, baselineAt, stamp);
	takeGroups(reader, layout.groups, draft, base, baselineAt, earlierAt, reach);
	buffer.writeu8(draft, At.Jumps, (buffer.readu8(base, baselineAt + At.Jumps) + header.jumps) % JUMPS_MODULUS);
	// A blob that is left out has not changed since a tick that was acknowledged, so the nearest state has it.
	const before = blobsAt(track, previousAt);
	const blobs = header.blobs !== undefined ? mergeBlobs(layout, before, header.blobs) : before;

	const isChange =
		isFirst || (previousAt === newestIn(record) && (blobs !== before || !hasNewestWords(layout, record, draft)));
	putState(layout, track, tick, draft, blobs);
	for (const stretch of track.stretches) if (tick <= stretch.tick) stretch.finish = -math.huge;
	return isChange ? "changed" : "kept";
}

/** Reads how an entity began, and puts that before the one state that it has, which is still in the draft. */
export function readFirstState(reader: BitReader, { layout, draft }: RowTarget, track: Track, stamp: number): void {
	const [record, first] = [track.record, createDraft(layout.stride)];
	const [tick, blobs] = [buffer.readu32(record, newestIn(record) + At.Tick), blobsAt(track, newestIn(record))];
	buffer.copy(first, 0, draft);
	takeTimes(reader, layout, first, layout.zeros, 0, stamp);
	takeGroups(reader, layout.smoothGroups, first, draft, 0, 0, 0);
	buffer.writeu32(record, At.Count, 0);
	putState(layout, track, FIRST_TICK, first, blobs);
	putState(layout, track, tick, draft, blobs);
}
