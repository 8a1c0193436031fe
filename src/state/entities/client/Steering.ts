import { raise } from "../../../codec/raise";
import { show } from "../../../codec/show";
import type { Row } from "../../../codec/stream/lists";
import { runInThread } from "../../../scheduling/runInThread";
import { draftFields, expectFields } from "../values/fillDraft";
import type { EntityId } from "../types";
import { At, blobsAt, createDraft, hasNewestWords, type History, newestIn } from "../values/History";
import { findField, type Layout } from "../values/Layout";
import { beginMotion, Motion, noteMove } from "../values/motions";
import { serverTime, stampAt, STAMPS_PER_SECOND, type Timeline } from "../values/Timeline";
import type { Title } from "../values/Title";
import { Move } from "../wire/moves";
import { type MoveSender, ownedBytes, type Wheel } from "./MoveSender";
import type { Track } from "./Track";

/** Holds the owner's own values of the entities that the local player owns, and decides when they are sent. */
export class Steering {
	private readonly wheels = new Map<EntityId, Wheel>();
	private readonly draft: buffer;
	private sinceSent = math.huge;
	private frameSeconds = 0;
	private isConnected = false;

	public constructor(
		private readonly layout: Layout,
		private readonly timeline: Timeline,
		private readonly sender: MoveSender,
	) {
		this.draft = createDraft(layout.stride);
	}

	/** Starts from the server's newest state, for a new owner and after a correction. */
	public take(track: Track, title: Title): void {
		const { id, record } = track;
		const at = newestIn(record);
		const own: History = { id, record: createDraft(this.layout.stride), blobs: { [0]: blobsAt(track, at) } };
		buffer.copy(own.record, At.Tick, record, at + At.Tick, this.layout.stride);
		beginMotion(own.record, At.OwnedMotion, -math.huge);
		track.steered = own;
		const sentStamp = this.wheels.get(id)?.sentStamp ?? -math.huge;
		this.wheels.set(id, { track, own, title, sendsLeft: 0, restsAt: math.huge, sentStamp });
		if (this.isConnected) return;
		this.isConnected = true;
		runInThread(() => game.GetService("RunService").Heartbeat.Connect((seconds) => this.step(seconds)));
	}

	public release(track: Track): void {
		track.steered = undefined;
		if (this.wheels.get(track.id)?.track === track) this.wheels.delete(track.id);
	}

	public update(id: EntityId, fields: Row, clear?: unknown): void {
		const { layout, draft } = this;
		const cleared = expectFields(layout, id, fields, "update", clear);
		const wheel = this.wheels.get(id) ?? raise(`${layout.name}: this client does not own entity ${show(id)}.`);
		for (const named of [fields, cleared ?? {}] as unknown as Map<unknown, unknown>[]) {
			for (const [key] of named) {
				if (!findField(layout, key).isOwned) raise(`${layout.name}: only the server may change ${key}.`);
			}
		}
		const { record, blobs: lists } = wheel.own;
		buffer.copy(draft, 0, record);
		const blobs = draftFields(layout, draft, fields, lists[0], true, cleared);
		if (blobs === lists[0] && hasNewestWords(layout, record, draft)) return;
		const bytes = ownedBytes(layout, blobs);
		if (bytes > Move.LargestValue) {
			raise(`${layout.name}: the owned fields take ${bytes} bytes, and may take ${Move.LargestValue}.`);
		}
		buffer.copy(record, 0, draft);
		lists[0] = blobs;
		// The server takes a move that has the time of the last for a repeat.
		const stamp = math.max(math.round(stampAt(this.timeline, serverTime())), wheel.sentStamp + Move.StampsPerBeat);
		noteMove(layout, record, At.OwnedMotion, stamp, this.frameSeconds * STAMPS_PER_SECOND);
		// A move that no other follows is sent twice, in case the first is lost.
		wheel.sendsLeft = 2;
		wheel.restsAt = os.clock() + layout.longestStep;
	}

	private step(seconds: number): void {
		const interval = 1 / this.layout.rate;
		this.frameSeconds = seconds;
		this.sinceSent += seconds;
		if (this.sinceSent + seconds / 2 < interval) return;
		const [moving, resting] = [new Array<Wheel>(), new Array<Wheel>()];
		for (const [, wheel] of this.wheels) {
			if (wheel.sendsLeft > 0) {
				wheel.sendsLeft -= 1;
				wheel.sentStamp = buffer.readf64(wheel.own.record, At.OwnedMotion + Motion.Moved);
				moving.push(wheel);
			} else if (os.clock() >= wheel.restsAt) {
				wheel.restsAt = math.huge;
				resting.push(wheel);
			}
		}
		if (!moving.isEmpty()) this.sinceSent = this.sinceSent < interval * 1.5 ? this.sinceSent - interval : 0;
		this.sender.send(moving, resting);
	}
}
