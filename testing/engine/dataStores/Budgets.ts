import type { Scheduler } from "../runtime/Scheduler";
import { suspend, yieldingThread } from "../runtime/threads";
import { NO_ARGS } from "../runtime/varargs";
import type { Backend, RequestKind } from "./Backend";
import type { StoredKey } from "./StoredKey";

const QUEUE_LENGTH = 30;

/** Requests a minute, and those that are left. */
interface Budget {
	base: number;
	perPlayer: number;
	left: number;
}

interface Waiter {
	readonly kind: RequestKind;
	readonly key?: StoredKey;
	readonly thread: thread;
}

/** A server starts with an empty server's minute in hand. */
const createBudget = (base: number, perPlayer: number): Budget => ({ base, perPlayer, left: base });

/** One server's budgets for DataStore requests, and the queues of those that wait for them. */
export class Budgets {
	private readonly budgets: Record<RequestKind, Budget> = {
		read: createBudget(60, 40),
		write: createBudget(60, 40),
		remove: createBudget(60, 40),
		list: createBudget(5, 2),
	};
	private readonly queues = { get: new Array<Waiter>(), set: new Array<Waiter>() };
	private players = 0;
	private refilledAt: number;

	constructor(
		private readonly backend: Backend,
		private readonly scheduler: Scheduler,
	) {
		this.refilledAt = backend.clock.now;
	}

	setPlayers(players: number): void {
		this.refill();
		this.players = players;
	}

	setRate(kind: RequestKind, base: number, perPlayer: number): void {
		this.refill();
		const left = math.min(this.budgets[kind].left, base + perPlayer * this.players);
		this.budgets[kind] = { base, perPlayer, left };
	}

	left(kind: RequestKind): number {
		this.refill();
		// Sums of clock steps fall a hair short of the whole request that they stand for.
		return math.floor(this.budgets[kind].left + 1e-6);
	}

	/** Pays for a request, after waiting in its queue if it must. False if that queue is full. */
	admit(kind: RequestKind, key?: StoredKey): boolean {
		const queue = this.queues[kind === "read" || kind === "list" ? "get" : "set"];
		const waiter = { kind, key, thread: yieldingThread() };
		const isFirst = queue.every((other) => this.isSkipped(other));
		if (isFirst && !this.isSkipped(waiter) && this.tryCharge(kind)) return true;
		if (queue.size() >= QUEUE_LENGTH) return false;
		this.backend.counts.queued += 1;
		if (queue.push(waiter) === 1) this.scheduler.delay(0, () => this.serve(queue));
		suspend();
		return true;
	}

	private serve(queue: Array<Waiter>): void {
		for (const waiter of [...queue]) {
			if (this.isSkipped(waiter)) continue;
			if (!this.tryCharge(waiter.kind)) break;
			queue.remove(queue.indexOf(waiter));
			this.scheduler.defer(() => this.scheduler.wake(waiter.thread, NO_ARGS));
		}
		if (!queue.isEmpty()) this.scheduler.delay(0, () => this.serve(queue));
	}

	private isSkipped({ kind, key }: Waiter): boolean {
		return key?.isThrottled(kind === "read" || kind === "list" ? "read" : "write", this.backend.clock.now) ?? false;
	}

	private tryCharge(kind: RequestKind): boolean {
		if (this.left(kind) < 1 || !this.backend.tryCharge(kind)) return false;
		this.budgets[kind].left -= 1;
		return true;
	}

	/** Up to a minute's worth is saved. What players who have left saved up stays, for their last writes. */
	private refill(): void {
		const minutes = (this.backend.clock.now - this.refilledAt) / 60;
		this.refilledAt = this.backend.clock.now;
		for (const [, budget] of pairs(this.budgets)) {
			const perMinute = budget.base + budget.perPlayer * this.players;
			budget.left = math.max(budget.left, math.min(budget.left + minutes * perMinute, perMinute));
		}
	}
}
