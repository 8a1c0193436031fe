import { SeededRandom } from "../datatypes/SeededRandom";
import type { Clock } from "../runtime/Clock";
import { MinuteLimit } from "../runtime/MinuteLimit";
import { Timed, TimeQueue } from "../runtime/TimeQueue";
import { StoredKey } from "./StoredKey";
import type { DataStoreConditions, DataStoreCounts, DataStoreInterceptor } from "./types";

export type RequestKind = "read" | "write" | "remove" | "list";

export const DEFAULT_SCOPE = "global";

const GAME_BUDGET = 300;
const GAME_BUDGET_PER_USER: Record<RequestKind, number> = { read: 40, write: 20, remove: 40, list: 2 };

interface Request extends Timed {
	readonly arrive: () => void;
}

/** The service behind a game's DataStores. It outlives servers, so a write that is on its way survives a crash. */
export class Backend {
	conditions: DataStoreConditions = { latency: 0.2, jitter: 0.1, failures: 0, reruns: 0, unsupported: "raise" };
	interceptors: ReadonlyArray<DataStoreInterceptor> = [];
	outageEnds = 0;
	readonly counts: DataStoreCounts = { reads: 0, writes: 0, reruns: 0, failed: 0, queued: 0, refused: 0 };
	readonly random: SeededRandom;

	private readonly stores = new Map<string, Map<string, StoredKey>>();
	private readonly usage: Partial<Record<RequestKind, MinuteLimit>> = {};
	private readonly inFlight = new TimeQueue<Request>();
	private requestCount = 0;

	constructor(
		readonly clock: Clock,
		seed: number,
		private readonly countUsers: () => number,
	) {
		// Not the sequence that MessagingService draws from the same seed.
		this.random = new SeededRandom(seed - 2 ** 32);
	}

	keysOf(store: string, scope: string): Map<string, StoredKey> {
		const name = `${store.size()} ${store}${scope}`;
		if (!this.stores.has(name)) this.stores.set(name, new Map());
		return this.stores.get(name)!;
	}

	key(store: string, scope: string, name: string): StoredKey {
		const keys = this.keysOf(store, scope);
		if (!keys.has(name)) keys.set(name, new StoredKey());
		return keys.get(name)!;
	}

	/** Counts a request against the whole game's budget, if that has room. */
	tryCharge(kind: RequestKind): boolean {
		const usage = (this.usage[kind] ??= new MinuteLimit());
		const hasRoom = usage.hasRoom(this.clock.now, GAME_BUDGET + GAME_BUDGET_PER_USER[kind] * this.countUsers());
		if (hasRoom) usage.add(this.clock.now);
		return hasRoom;
	}

	/** The seconds that a request or an answer takes. */
	travelTime(): number {
		return this.conditions.latency / 2 + this.random.NextNumber() * this.conditions.jitter;
	}

	send(delay: number, arrive: () => void): void {
		this.inFlight.push({ due: this.clock.now + delay + this.travelTime(), order: ++this.requestCount, arrive });
	}

	deliver(): void {
		for (let due = this.inFlight.popDue(this.clock); due; due = this.inFlight.popDue(this.clock)) due.arrive();
	}

	isDown(): boolean {
		return !this.clock.hasReached(this.outageEnds);
	}
}
