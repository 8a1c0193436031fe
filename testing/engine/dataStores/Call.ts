import type { Scheduler } from "../runtime/Scheduler";
import { suspend, yieldingThread } from "../runtime/threads";
import { NO_ARGS } from "../runtime/varargs";
import type { Backend, RequestKind } from "./Backend";
import type { Budgets } from "./Budgets";
import type { Content } from "./content";
import type { Direction, StoredKey, Version } from "./StoredKey";
import type { DataStoreCall } from "./types";

/** What a call needs of the server that makes it. */
export interface Caller {
	readonly backend: Backend;
	readonly budgets: Budgets;
	readonly scheduler: Scheduler;
}

const FAILED = "502: API Services rejected request with error. InternalServerError";
const QUEUE_FULL_CODES: Record<string, number | undefined> = {
	SetAsync: 302,
	IncrementAsync: 303,
	UpdateAsync: 304,
	RemoveAsync: 306,
};

/** One call of a DataStore's method: its trips to the store, and the fate that was drawn for it. */
export class Call {
	private readonly key?: StoredKey;
	private readonly paid = new Set<RequestKind>();
	private delay = 0;
	private fault?: "failBefore" | "failAfter";

	constructor(
		private readonly caller: Caller,
		private readonly call: DataStoreCall,
	) {
		const { backend, scheduler } = caller;
		const { random, conditions } = backend;
		yieldingThread();
		this.key = call.key === undefined ? undefined : backend.key(call.store, call.scope, call.key);
		if (random.happens(conditions.failures)) this.fault = random.happens(0.5) ? "failBefore" : "failAfter";
		for (const interceptor of backend.interceptors) {
			const verdict: unknown = interceptor(call);
			if (typeIs(verdict, "number")) this.delay += verdict;
			else if (verdict === "failBefore" || verdict === "failAfter") this.fault = verdict;
			else if (verdict !== undefined) {
				error(`A DataStore interceptor returns "failBefore", "failAfter" or seconds, got ${verdict}`, 0);
			}
		}
		// An interceptor may have crashed the server.
		if (scheduler.stopped) suspend();
	}

	/** Fetches the version that `pick` chooses when the request arrives. */
	read(pick: (key: StoredKey) => Version | undefined): Version | undefined {
		return this.trip("read", () => {
			const version = pick(this.key!);
			this.move("read", version?.size ?? 0);
			this.caller.backend.counts.reads += 1;
			return version;
		});
	}

	list<T>(find: () => T): T {
		return this.trip("list", () => {
			this.caller.backend.counts.reads += 1;
			return find();
		});
	}

	/** Stores what `decide` gives when the request arrives, if it gives anything. */
	write(kind: "write" | "remove", decide: (last?: Version) => Content | undefined): Version | undefined {
		const { backend } = this.caller;
		return this.trip(kind, () => {
			if (this.fault === "failBefore") this.fail();
			const content = decide(this.key!.last());
			if (content === undefined) return undefined;
			this.move("write", content.size);
			backend.counts.writes += 1;
			return this.key!.add(content, backend.clock.now, this.call.jobId);
		});
	}

	/** Raises, if the call is to fail and has not yet. */
	finish(): void {
		if (this.fault !== undefined) this.fail();
	}

	private trip<T>(kind: RequestKind, work: () => T): T {
		const { backend, budgets, scheduler } = this.caller;
		// Reruns are free.
		if (!this.paid.has(kind) && !budgets.admit(kind, this.key)) {
			const { method } = this.call;
			this.refuse(
				`${QUEUE_FULL_CODES[method] ?? 301}: ${method} request dropped. Request was throttled but queue was full.`,
			);
		}
		this.paid.add(kind);
		const thread = yieldingThread();
		let [succeeded, result]: [boolean, unknown] = [false, undefined];
		backend.send(this.delay, () => {
			[succeeded, result] = pcall(() => (backend.isDown() ? this.fail() : work()));
			scheduler.delay(backend.travelTime(), () => scheduler.wake(thread, NO_ARGS));
		});
		this.delay = 0;
		suspend();
		return succeeded ? (result as T) : error(result, 0);
	}

	private move(direction: Direction, bytes: number): void {
		if (this.key!.tryMove(direction, bytes, this.caller.backend.clock.now)) return;
		this.refuse("KeyThrottled: The request rate exceeds the allowed maximum for the key.");
	}

	private fail(): never {
		this.caller.backend.counts.failed += 1;
		error(FAILED, 0);
	}

	private refuse(message: string): never {
		this.caller.backend.counts.refused += 1;
		error(message, 0);
	}
}
