//!native
//!optimize 2
import { refuseColon } from "../refuseColon";
import { warnOfSurplus } from "../surplus";
import type { EntityId } from "../types";
import { canBlend } from "../values/blends";
import { At, type History } from "../values/History";
import { type Field, findField, type Layout } from "../values/Layout";
import { fieldAt, findMove, readField, valueAt } from "../values/readValue";
import { stampAt, STAMPS_PER_SECOND, type Timeline } from "../values/Timeline";
import type { EntityEvents } from "./EntityEvents";
import type { Stretch, Track } from "./Track";
import type { ViewClock } from "./ViewClock";

type Sample = (id: EntityId, key?: unknown, list?: unknown) => unknown;

/** A set as it was at `viewTime`: entities appear and vanish some time after they are added and removed. */
export class Picture {
	public readonly drawn = new Map<EntityId, Track>();
	/** When the last entity of an id vanishes, while that is still to come. */
	private readonly leaving = new Map<EntityId, number>();
	/** By smooth field and id. */
	private readonly stretches = new Map<unknown, Map<EntityId, Stretch>>();

	public constructor(
		private readonly layout: Layout,
		private readonly timeline: Timeline,
		private readonly present: ReadonlyMap<EntityId, History>,
		private readonly events: EntityEvents,
		public clock: ViewClock,
	) {
		for (const [key] of layout.blends) this.stretches.set(key, new Map());
	}

	public valueOf(history: History, stamp = stampAt(this.timeline, this.clock.now())): object {
		return valueAt(this.layout, history, this.timeline, stamp);
	}

	public appear(track: Track, time: number): void {
		const debut = { time: math.max(time, this.leaving.get(track.id) ?? time, this.clock.now()) };
		track.debut = debut;
		this.clock.at(debut.time, () => {
			if (track.debut !== debut) return;
			this.drawn.set(track.id, track);
			const stamp = math.round(stampAt(this.timeline, debut.time));
			this.events.announce([["appeared", track, () => this.valueOf(track, stamp)]]);
		});
	}

	public vanish(track: Track, goneAt: number): void {
		const time = math.max(goneAt, track.debut!.time);
		this.leaving.set(track.id, time);
		this.clock.at(time, () => {
			if (this.leaving.get(track.id) === time) this.leaving.delete(track.id);
			if (this.drop(track)) this.events.announce([["vanished", track]]);
		});
	}

	/** Stops drawing an entity at once, and returns whether it had appeared. */
	public drop(track: Track): boolean {
		track.debut = undefined;
		if (this.drawn.get(track.id) !== track) return false;
		this.forgetStretches(track);
		this.drawn.delete(track.id);
		return true;
	}

	public forgetStretches(track: Track): void {
		track.stretches.clear();
		if (this.drawn.get(track.id) === track) for (const [, byId] of this.stretches) byId.delete(track.id);
	}

	public createSample(): Sample {
		const { stretches, timeline } = this;
		return (id, key, list) => {
			const stretch = stretches.get(key)?.get(id);
			if (stretch === undefined) return this.sampleSlowly(id, key, list);
			const clock = this.clock;
			const time = os.clock() < clock.freshUntil ? clock.shown : clock.now();
			const stamp = (time - timeline.origin) * STAMPS_PER_SECOND;
			if (stamp >= stretch.finish)
				this.findStretch(stretch, this.drawn.get(id)!, this.layout.fieldsByKey.get(key)!, stamp);
			const start = stretch.start;
			if (stamp <= start) return stretch.from;
			return stretch.blend(
				stretch.from as never,
				stretch.to as never,
				(stamp - start) / (stretch.finish - start),
			);
		};
	}

	private sampleSlowly(id: EntityId, key: unknown, list: unknown): unknown {
		const { layout, timeline } = this;
		const track = this.drawn.get(id);
		const history = track ?? this.present.get(id) ?? refuseColon(layout.name, id);
		if (!typeIs(key, "string")) {
			if (key !== undefined) warnOfSurplus(layout.name, "sample", list);
			return history && this.valueOf(history);
		}
		const field = findField(layout, key);
		if (history === undefined) return undefined;
		if (track !== undefined && field.blend !== false && !(field.isOwned && track.steered !== undefined)) {
			const stretch = { blend: field.blend, from: false, to: false, start: 0, finish: -math.huge, tick: 0 };
			track.stretches.push(stretch);
			this.stretches.get(key)!.set(id, stretch);
		}
		return fieldAt(layout, history, timeline, field, stampAt(timeline, this.clock.now()));
	}

	private findStretch(stretch: Stretch, track: Track, field: Field, stamp: number): void {
		const { layout } = this;
		const record = track.record;
		const [fromAt, toAt, start, finish] = findMove(layout, record, field.motionAt, stamp);
		// Most moves start where the last one ended.
		const follows = stretch.finish > -math.huge && buffer.readu32(record, fromAt + At.Tick) === stretch.tick;
		const from = follows ? stretch.to : readField(layout, track, fromAt, field);
		const to = readField(layout, track, toAt, field);
		stretch.from = from;
		stretch.to = to;
		stretch.start = start < finish && canBlend(from, to) ? start : math.huge;
		stretch.finish = finish;
		stretch.tick = finish < math.huge ? buffer.readu32(record, toAt + At.Tick) : math.huge;
	}
}
