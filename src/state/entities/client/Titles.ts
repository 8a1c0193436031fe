import { runInThread } from "../../../scheduling/runInThread";
import type { EntityId } from "../types";
import { type History, newestIn } from "../values/History";
import type { Layout } from "../values/Layout";
import { type Title, titleAt } from "../values/Title";
import type { EntityEvents } from "./EntityEvents";
import type { Picture } from "./Picture";
import type { Steering } from "./Steering";
import type { Track } from "./Track";

/** Follows who owns each of a client's entities, and hands those of the local player to `steering`. */
export class Titles {
	/** The entities whose owner is a Player who is known here. */
	public readonly owned = new Map<EntityId, History>();
	private readonly titles = new Map<Track, Title>();
	private readonly players = game.GetService("Players");

	public constructor(
		private readonly layout: Layout,
		private readonly events: EntityEvents,
		private readonly picture: Picture,
		private readonly steering: Steering,
	) {
		// A title can come before its Player does.
		runInThread(() =>
			this.players.PlayerAdded.Connect(({ UserId }) => {
				for (const [track, { userId }] of this.titles) if (userId === UserId) this.noteOwner(track, false);
				events.announcePending();
			}),
		);
	}

	public readonly ownerOf = (history: History | undefined): Player | undefined => {
		const title = history && this.titles.get(history as Track);
		return title && this.players.GetPlayerByUserId(title.userId);
	};

	public follow(track: Track): void {
		const [title, before] = [titleAt(this.layout, track, newestIn(track.record)), this.titles.get(track)];
		if (title?.epoch === before?.epoch) return;
		if (title !== undefined) this.titles.set(track, title);
		else this.titles.delete(track);
		const isOurs = title?.userId === this.players.LocalPlayer.UserId;
		if (isOurs) this.steering.take(track, title!);
		else this.steering.release(track);
		this.picture.forgetStretches(track);
		if (title?.userId !== before?.userId) this.noteOwner(track, true);
		else if (isOurs) this.events.note("corrected", track);
	}

	public forget(track: Track): void {
		this.titles.delete(track);
		this.owned.delete(track.id);
		this.steering.release(track);
	}

	private noteOwner(track: Track, isNew: boolean): void {
		const [hadOwner, hasOwner] = [this.owned.has(track.id), this.ownerOf(track) !== undefined];
		if (hasOwner) this.owned.set(track.id, track);
		else this.owned.delete(track.id);
		if (hadOwner !== hasOwner || (hasOwner && isNew)) this.events.note("ownerChanged", track, this.ownerOf);
	}
}
