//!native
//!optimize 2
import { warnOccasionally, type WarningLog } from "../../../scheduling/warnOccasionally";
import { runInThread } from "../../../scheduling/runInThread";
import type { EntityId } from "../types";
import type { Blob } from "../values/Blob";
import { At, blobsAt, createDraft, type History, newestIn, NO_BLOBS, oldestIn } from "../values/History";
import type { Layout } from "../values/Layout";
import { Motion } from "../values/motions";
import { findUnreadable } from "../values/readValue";
import { timeAt, type Timeline } from "../values/Timeline";
import type { EntityEvents } from "./EntityEvents";
import type { InstanceFinder } from "./InstanceFinder";
import type { Picture } from "./Picture";
import type { Titles } from "./Titles";
import type { Track } from "./Track";

// An Instance that is merely late is nothing to warn of.
const PATIENCE_SECONDS = 5;

/** All that has to hear of an entity's coming, changing and going. */
export interface Audience {
	readonly events: EntityEvents;
	readonly picture: Picture;
	readonly finder: InstanceFinder;
	readonly titles?: Titles;
}

/** Decides which of a client's entities the game has: all but those with a field that cannot be read here. */
export class Presence {
	private readonly warnings: WarningLog = new Map();
	/** Why each entity that the game lacks cannot be read. */
	private readonly problems = new Map<Track, string>();

	public constructor(
		private readonly layout: Layout,
		private readonly timeline: Timeline,
		private readonly present: Map<EntityId, History>,
		private readonly audience: Audience,
	) {}

	public show(track: Track, stamp: number): void {
		const { events, picture, finder, titles } = this.audience;
		const [blobs, before] = [blobsAt(track, newestIn(track.record)), track.readable];
		if (blobs === before) return events.note("changed", track);
		if (blobs !== NO_BLOBS) finder.watch(track, blobs, before);
		const problem = findUnreadable(this.layout, blobs, before);
		if (problem !== undefined) return this.withhold(track, problem);
		track.readable = blobs;
		this.problems.delete(track);
		if (before === undefined) {
			this.present.set(track.id, track);
			picture.appear(track, timeAt(this.timeline, this.firstStamp(track) ?? stamp));
		}
		if (before === undefined || this.differs(track, before))
			events.note(before === undefined ? "added" : "changed", track);
		titles?.follow(track);
	}

	public remove(track: Track, stamp: number): void {
		const { events, picture, finder, titles } = this.audience;
		const [at, before] = [newestIn(track.record), track.readable];
		finder.forget(track);
		this.problems.delete(track);
		if (before === undefined) return;
		if (findUnreadable(this.layout, blobsAt(track, at), before) !== undefined) track.blobs[at] = before;
		titles?.forget(track);
		this.present.delete(track.id);
		events.note("removed", track);
		picture.vanish(track, timeAt(this.timeline, stamp));
	}

	/** When an entity took the first value that is known here, in a set that times its moves. */
	private firstStamp({ record }: Track): number | undefined {
		const at = oldestIn(this.layout, record);
		let stamp: number | undefined;
		for (const motion of $range(At.Motions, this.layout.wordsAt - 1, Motion.Size)) {
			stamp = math.max(stamp ?? -math.huge, buffer.readf64(record, at + motion + Motion.Moved));
		}
		return stamp;
	}

	/** Whether more than the title has changed. */
	private differs({ record, readable }: Track, before: readonly Blob[]): boolean {
		const { blobFields, wordsAt, stride, ringBytes } = this.layout;
		if (blobFields.some(({ index }) => readable![index] !== before[index])) return true;
		const wordsOf = (at: number): string => buffer.readstring(record, at + wordsAt, At.Tick + stride - wordsAt);
		return wordsOf(newestIn(record)) !== wordsOf((newestIn(record) - stride) % ringBytes);
	}

	private withhold(track: Track, problem: string): void {
		const { events, picture, titles } = this.audience;
		if (!this.problems.has(track)) runInThread(() => task.delay(PATIENCE_SECONDS, () => this.warnOf(track)));
		this.problems.set(track, problem);
		if (track.readable === undefined) return;
		const last = this.lastReadable(track, track.readable);
		track.readable = undefined;
		titles?.forget(track);
		this.present.delete(track.id);
		events.note("removed", last);
		if (picture.drop(track)) events.note("vanished", last);
	}

	private warnOf(track: Track): void {
		const problem = this.problems.get(track);
		if (problem === undefined) return;
		warnOccasionally(
			this.warnings,
			this,
			`${this.layout.name} lacks entity ${track.id} while it cannot read ${problem}`,
		);
	}

	/** A history of just the state before the newest, for the listeners that hear of the entity's going. */
	private lastReadable({ id, record }: Track, blobs: readonly Blob[]): History {
		const { stride, ringBytes } = this.layout;
		const at = buffer.readu32(record, At.Count) > 1 ? (newestIn(record) - stride) % ringBytes : newestIn(record);
		const last = { id, record: createDraft(stride), blobs: { [0]: blobs } };
		buffer.copy(last.record, At.Tick, record, at + At.Tick, stride);
		return last;
	}
}
