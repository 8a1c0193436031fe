//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { EntityId } from "../types";
import { blobOf, decodeBlob } from "../values/Blob";
import { At, createDraft, createHistory, type History, LAST_TICK, newestIn } from "../values/History";
import type { Layout } from "../values/Layout";
import { Motion } from "../values/motions";
import { createTimeline, recordStamp, type Timeline } from "../values/Timeline";
import { type BitReader, createBitReader, isAtEnd, takeBits, takeCount, takeNumber } from "../wire/bits";
import { takeBlob } from "../wire/blobs";
import { readFirstState, readRow, type RowTarget, skipRow, takeHeader, takeRowStart, takeUsualHeader } from "./readRow";
import type { Track } from "./Track";

/** What follows a replica's entities. Times are stamps. */
export interface Follower {
	/** The entity is new, or has a newer state that differs from the last. */
	readonly show: (track: Track, stamp: number) => void;
	readonly remove: (track: Track, stamp: number) => void;
}

/** Applies the server's messages to the states of a client's entities. */
export class Replica implements RowTarget {
	public readonly timeline: Timeline;
	public readonly draft: buffer;
	/** The last reliable message that was taken. */
	public version = 0;
	/** Of the moves in the last unreliable message, the stamp of the oldest and the longest steady step. */
	public oldestMove = math.huge;
	public longestStep = 0;
	private readonly tracks = new Map<number, Track>();

	public constructor(
		public readonly layout: Layout,
		private readonly follower: Follower,
	) {
		this.timeline = createTimeline(layout.window, 0);
		this.draft = createDraft(layout.stride);
	}

	/** The entity that a slot stood for in a version, if it still does. */
	public historyIn(slot: number, version: number): History | undefined {
		const track = this.tracks.get(slot);
		return track !== undefined && track.addedIn <= version ? track : undefined;
	}

	public clear(): void {
		for (const [, track] of this.tracks) this.follower.remove(track, -math.huge);
		this.tracks.clear();
	}

	public applyRoster(roster: Encoded): void {
		const layout = this.layout;
		const reader = createBitReader(roster);
		const tick = takeNumber(reader);
		const stamp = takeNumber(reader);
		recordStamp(this.timeline, tick, stamp);
		this.applyRemovals(reader, stamp);
		while (!isAtEnd(reader) && takeBits(reader, 1) === 1) {
			const slot = takeCount(reader);
			if (takeBits(reader, 1) === 1) {
				const id = decodeBlob(layout.idCodec, blobOf(takeBlob(reader)))[1] as EntityId;
				const addedIn = this.version;
				this.tracks.set(slot, {
					...createHistory(layout, id),
					addedIn,
					lastStep: 0,
					stepBefore: 0,
					stretches: [],
				});
			}
			const track = this.tracks.get(slot)!;
			const outcome = readRow(reader, this, takeHeader(reader, layout), track, tick, stamp);
			if (takeBits(reader, 1) === 1) readFirstState(reader, this, track, stamp);
			if (outcome === "changed") this.follower.show(track, stamp);
		}
	}

	/** Applies the rows of an unreliable message. Returns whether the server may take them as baselines. */
	public applyChanges(reader: BitReader, version: number, tick: number, stamp: number): boolean {
		const usual = takeUsualHeader(reader);
		let [slot, isUsable] = [0, true];
		[this.oldestMove, this.longestStep] = [math.huge, 0];
		while (!isAtEnd(reader)) {
			const [step, header] = takeRowStart(reader, this.layout, usual);
			slot += step;
			const track = this.tracks.get(slot);
			const isEarly = header.lag > 0 && version - (header.lag - 1) > this.version;
			if (track === undefined || isEarly || track.addedIn > version) {
				skipRow(reader, this);
				continue;
			}
			const outcome = readRow(reader, this, header, track, tick, stamp);
			if (outcome === "unusable") isUsable = false;
			if (outcome !== "changed") continue;
			this.measureStep(track);
			this.follower.show(track, stamp);
		}
		return isUsable;
	}

	private applyRemovals(reader: BitReader, stamp: number): void {
		const count = takeCount(reader);
		const now = count > 0 ? stamp + takeCount(reader) : stamp;
		for (const _ of $range(1, count)) {
			const slot = takeCount(reader);
			const [track, goneAt] = [this.tracks.get(slot)!, now - takeCount(reader)];
			if (takeBits(reader, 1) === 1)
				readRow(reader, this, takeHeader(reader, this.layout), track, LAST_TICK, goneAt);
			this.tracks.delete(slot);
			this.follower.remove(track, goneAt);
		}
	}

	/** Notes how long the move to an entity's newest state took. */
	private measureStep(track: Track): void {
		const { stride, ringBytes, wordsAt, longestGap } = this.layout;
		const record = track.record;
		const at = newestIn(record);
		let step = 0;
		for (const motion of $range(At.Motions, wordsAt - 1, Motion.Size)) {
			const moved = buffer.readf64(record, at + motion + Motion.Moved);
			const gap = moved - buffer.readf64(record, ((at - stride) % ringBytes) + motion + Motion.Moved);
			if (gap <= 0) continue;
			step = math.max(step, math.min(gap, buffer.readu16(record, at + motion + Motion.Run)));
			if (moved < this.oldestMove) this.oldestMove = moved;
		}
		if (step === 0 || step > longestGap) return;
		// One long step is a loss or a pause, and three are a pace.
		this.longestStep = math.max(this.longestStep, math.min(step, track.lastStep, track.stepBefore));
		[track.lastStep, track.stepBefore] = [step, track.lastStep];
	}
}
