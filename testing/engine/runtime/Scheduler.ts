import type { Clock } from "./Clock";
import { collectGarbage } from "./collectGarbage";
import { inParallel, isParallel } from "./phase";
import { captureFailure, createThread, Failure, resumeThread, suspend, TIMED_OUT, yieldingThread } from "./threads";
import { Timed, TimeQueue } from "./TimeQueue";
import { Args, NO_ARGS, protectedCall } from "./varargs";

interface Timer extends Timed {
	readonly action: () => void;
}

const MAX_DEFER_DEPTH = 80;

/** One peer's threads, timers and deferred work. */
export class Scheduler {
	stopped = false;
	readonly threads = new WeakSet<thread>();
	private timers = new TimeQueue<Timer>();
	private timerCount = 0;
	private deferred = new Array<() => void>();
	private deferDepth = 0;
	private desynchronized = new Array<() => void>();
	/** The full names of the scripts that have run inside an Actor. */
	readonly actorScripts = new Set<string>();

	/** A thread whose handler returned is used for the next one, as in Roblox. */
	private spareThread?: thread;
	private nextHandler?: Callback;
	private nextArgs = NO_ARGS;

	constructor(
		readonly clock: Clock,
		readonly report: (failure: Failure) => void,
	) {}

	createThread(body: Callback): thread {
		return createThread(body, this);
	}

	/** Resumes a thread and reports its error. Says whether it hit the script timeout. */
	resume(thread: thread, args: Args): boolean {
		if (this.stopped) return false;
		const outcome = resumeThread(thread, args);
		if (outcome[1] === TIMED_OUT) return true;
		if (outcome[0] !== true) this.report(outcome[1] as Failure);
		return false;
	}

	/** Resumes a thread that waited for something, unless it was cancelled meanwhile. */
	wake(thread: thread, args: Args): boolean {
		return coroutine.status(thread) !== "dead" && this.resume(thread, args);
	}

	runHandler(handler: Callback, args: Args): boolean {
		if (this.stopped) return false;
		let thread = this.spareThread;
		this.spareThread = undefined;
		if (thread === undefined || coroutine.status(thread) !== "suspended") {
			thread = this.createThread(() => this.serveHandlers());
		}
		this.nextHandler = handler;
		this.nextArgs = args;
		return this.resume(thread, NO_ARGS);
	}

	defer(action: () => void): void {
		if (this.deferDepth < MAX_DEFER_DEPTH) this.deferred.push(action);
		else this.report(captureFailure(`Maximum re-entrancy depth (${MAX_DEFER_DEPTH}) exceeded calling task.defer`));
	}

	delay(seconds: number, action: () => void): void {
		this.timerCount += 1;
		this.timers.push({ due: this.clock.after(seconds), order: this.timerCount, action });
	}

	/** Yields the running thread, as an engine call that takes time does. */
	sleep(seconds: number): void {
		const thread = yieldingThread();
		this.delay(seconds, () => this.wake(thread, NO_ARGS));
		suspend();
	}

	/** Runs an action in a parallel phase: the current one, or else the next. */
	desynchronize(action: () => void): void {
		this.desynchronized.push(action);
	}

	/** Makes an action run in the caller's kind of phase, when a timer calls it. */
	inThisPhase(action: () => void): () => void {
		return isParallel() ? () => this.desynchronize(action) : action;
	}

	/** Raises unless the running thread is in code that an Actor has loaded. */
	expectActor(member: string): void {
		for (const level of $range(2, math.huge)) {
			const source = debug.info(level, "s")[0] as string | undefined;
			if (source === undefined) break;
			if (this.actorScripts.has(source)) return;
		}
		error(`${member} can only be used by a script inside an Actor`, 0);
	}

	/** Runs what waits for a parallel phase, and then what that has left for the serial one. */
	runParallel(): void {
		if (this.desynchronized.isEmpty()) return;
		inParallel(() => {
			for (const _ of $range(1, MAX_DEFER_DEPTH)) {
				const actions = this.desynchronized;
				if (actions.isEmpty()) return;
				this.desynchronized = [];
				for (const action of actions) action();
			}
		});
		this.runDeferred();
	}

	/** A resumption point: runs what was deferred, and what that defers in turn. */
	runDeferred(): void {
		if (this.deferDepth > 0 || isParallel()) return;
		while (this.deferred.size() > 0) {
			const actions = this.deferred;
			this.deferred = [];
			this.deferDepth += 1;
			for (const action of actions) action();
		}
		this.deferDepth = 0;
	}

	runTimers(): void {
		for (let timer = this.timers.popDue(this.clock); timer; timer = this.timers.popDue(this.clock)) {
			timer.action();
			this.runDeferred();
		}
	}

	countThreads(): number {
		collectGarbage();
		let count = 0;
		for (const thread of this.threads) {
			if (thread !== this.spareThread && coroutine.status(thread) !== "dead") count += 1;
		}
		return count;
	}

	stop(): void {
		this.stopped = true;
		this.timers = new TimeQueue();
		this.deferred = [];
		this.desynchronized = [];
		for (const thread of this.threads) {
			if (coroutine.status(thread) === "suspended") coroutine.close(thread);
		}
	}

	private serveHandlers(): void {
		do {
			this.callNextHandler();
			if (this.spareThread !== undefined) return;
			this.spareThread = coroutine.running();
			// Only runHandler sets a handler, so a stray resume of this thread does nothing.
			while (this.nextHandler === undefined) coroutine.yield();
		} while (!this.stopped);
	}

	/** Apart from the loop above, so that the spare thread holds no handler and no argument. */
	private callNextHandler(): void {
		const handler = this.nextHandler!;
		const args = this.nextArgs;
		this.nextHandler = undefined;
		this.nextArgs = NO_ARGS;
		const results = protectedCall(handler, captureFailure, args);
		if (results[0] !== true) this.report(results[1] as Failure);
	}
}
