import { type Listener, Listeners } from "../../../messaging/Listeners";
import type { Disconnect } from "../../../messaging/types";
import { runInThread } from "../../../scheduling/runInThread";
import { runToEnd } from "../../../transport";
import { warnOfSurplus } from "../surplus";
import type { EntityId } from "../types";
import type { History } from "../values/History";
import type { Layout } from "../values/Layout";
import { newestValue } from "../values/readValue";

const METHODS = {
	added: "onAdded",
	changed: "onChanged",
	removed: "onRemoved",
	appeared: "onAppeared",
	vanished: "onVanished",
	ownerChanged: "onOwnerChanged",
	corrected: "onCorrected",
} as const;

type Kind = keyof typeof METHODS;
type Callback = (id: EntityId, value: never) => void;
type ValueOf = (history: History) => unknown;

/** Without `valueOf`, listeners get the newest value. */
export type EntityEvent = readonly [kind: Kind, history: History, valueOf?: ValueOf];

/** The listeners of one set. Each call has a thread and a copy of the value to itself. */
export class EntityEvents {
	private readonly listeners = new Map<Kind, Listeners>();
	private pending = new Array<EntityEvent>();

	public constructor(private readonly layout: Layout) {
		for (const [kind] of pairs(METHODS)) this.listeners.set(kind, new Listeners(layout.name, () => {}));
	}

	/** Keeps an event until the whole message has been applied. */
	public note(kind: Kind, history: History, valueOf?: ValueOf): void {
		if (!this.listeners.get(kind)!.current.isEmpty()) this.pending.push([kind, history, valueOf]);
	}

	public announcePending(): void {
		const pending = this.pending;
		if (pending.isEmpty()) return;
		this.pending = [];
		this.announce(pending);
	}

	/** Tells of what has already happened. A listener that is added meanwhile has seen the result, and is left out. */
	public announce(events: readonly EntityEvent[]): void {
		const calls = new Array<readonly [Listener, EntityEvent]>();
		for (const event of events) {
			for (const listener of this.listeners.get(event[0])!.current) calls.push([listener, event]);
		}
		if (calls.isEmpty()) return;
		let made = 0;
		// If a listener hits the script timeout, this is started again and goes on with the next.
		runToEnd(() => {
			while (made < calls.size()) {
				const [listener, [, history, valueOf]] = calls[made++];
				if (listener.isConnected) this.tell(listener.callback as Callback, history, valueOf);
			}
		});
	}

	/** The method that adds a listener, and calls it at once for the entities in `already`. */
	public methodFor(kind: Kind, already?: ReadonlyMap<EntityId, History>, valueOf?: ValueOf) {
		return (callback: Callback, surplus?: unknown): Disconnect => {
			const disconnect = this.listeners.get(kind)!.api().listen(callback) as Disconnect;
			if (surplus !== undefined) warnOfSurplus(this.layout.name, "listen", undefined, METHODS[kind]);
			if (already !== undefined) for (const [, history] of [...already]) this.tell(callback, history, valueOf);
			return disconnect;
		};
	}

	private tell(callback: Callback, history: History, valueOf?: ValueOf): void {
		const value = valueOf !== undefined ? valueOf(history) : newestValue(this.layout, history);
		runInThread(callback, history.id, value as never);
	}
}
