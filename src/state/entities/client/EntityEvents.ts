import { type Listener, Listeners } from "../../../messaging/Listeners";
import type { Disconnect } from "../../../messaging/types";
import { runInThread } from "../../../scheduling/runInThread";
import { runToEnd } from "../../../transport";
import { warnOfSurplus } from "../surplus";
import type { EntitiesApi, EntityId } from "../types";
import type { History } from "../values/History";
import type { Layout } from "../values/Layout";
import { newestValue } from "../values/readValue";

type Kind = "added" | "changed" | "removed";
type Callback = (id: EntityId, value: object) => void;

export type EntityEvent = readonly [Kind, History];

/** The listeners of one set. Each call has a thread and a copy of the value to itself. */
export class EntityEvents {
	private readonly listeners: Record<Kind, Listeners>;

	public constructor(
		private readonly layout: Layout,
		private readonly present: ReadonlyMap<EntityId, History>,
	) {
		const create = (): Listeners => new Listeners(layout.name, () => {});
		this.listeners = { added: create(), changed: create(), removed: create() };
	}

	public hasListener(kind: Kind): boolean {
		return !this.listeners[kind].current.isEmpty();
	}

	/** Tells of what has already happened. A listener that is added meanwhile has seen the result, and is left out. */
	public announce(events: readonly EntityEvent[]): void {
		const calls = new Array<readonly [Listener, History]>();
		for (const [kind, history] of events) {
			for (const listener of this.listeners[kind].current) calls.push([listener, history]);
		}
		if (calls.isEmpty()) return;
		let made = 0;
		// If a listener hits the script timeout, this is started again and goes on with the next.
		runToEnd(() => {
			while (made < calls.size()) {
				const [listener, history] = calls[made++];
				if (listener.isConnected) this.tell(listener.callback as unknown as Callback, history);
			}
		});
	}

	public api(): Pick<EntitiesApi, "onAdded" | "onChanged" | "onRemoved"> {
		return {
			onAdded: this.listenTo("added", "onAdded", this.present),
			onChanged: this.listenTo("changed", "onChanged"),
			onRemoved: this.listenTo("removed", "onRemoved"),
		};
	}

	/** The method that adds a listener, and calls it at once for the entities in `already`. */
	private listenTo(kind: Kind, method: string, already?: ReadonlyMap<EntityId, History>) {
		return (callback: Callback, surplus?: unknown): Disconnect => {
			const disconnect = this.listeners[kind].api().listen(callback) as Disconnect;
			if (surplus !== undefined) warnOfSurplus(this.layout.name, "listen", undefined, method);
			if (already !== undefined) for (const [, history] of [...already]) this.tell(callback, history);
			return disconnect;
		};
	}

	private tell(callback: Callback, history: History): void {
		runInThread(callback, history.id, newestValue(this.layout, history));
	}
}
