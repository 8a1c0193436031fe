import { Args, call, callAfter, NO_ARGS, pack, protectedCall, rest, variadic } from "./varargs";

export interface Failure {
	readonly thrown: unknown;
	readonly traceback: string;
}

export const TIMEOUT_MESSAGE = "Script timeout: exhausted allowed execution time";

/** What a thread yields to be ended by the script timeout. An error would not do, since `pcall` could catch it. */
export const TIMED_OUT: Failure = { thrown: TIMEOUT_MESSAGE, traceback: "" };

interface ThreadOwner {
	/** Those that have not ended. */
	readonly threads: Set<thread>;
}

/**
 * Threads that some world can resume. Any other would never wake from a simulated wait. The values are weak too, since
 * an owner holds the threads that wait on it.
 */
const simulatedThreads = setmetatable(new Map<thread, ThreadOwner>(), { __mode: "kv" });
const timeoutWatchers = new WeakMap<thread, () => void>();

/** Lune's `coroutine.resume` turns an error into text, so a failing thread leaves the original here. */
let lastFailure: Failure | undefined;

/** What `rethrow` last raised. A script may catch it and raise it again. */
let rethrown: Failure | undefined;

export function captureFailure(thrown: unknown): Failure {
	const traceback = debug.traceback(undefined, 2);
	const origin = rethrown?.thrown === thrown ? rethrown : undefined;
	rethrown = undefined;
	return { thrown, traceback: origin ? joinTracebacks(origin.traceback, traceback) : traceback };
}

/** The frames where an error began, then those that it went on through and that are not among them. */
function joinTracebacks(origin: string, onward: string): string {
	const known = new Set(origin.split("\n"));
	return [origin, ...onward.split("\n").filter((frame) => !known.has(frame))].join("\n");
}

/** Raises an error that was caught, without losing the place where it began. */
export function rethrow(failure: Failure): never {
	rethrown = failure;
	error(failure.thrown, 0);
}

/** Makes a thread that may wait on the virtual clock. */
export function createThread(body: Callback, owner: ThreadOwner): thread {
	const thread = coroutine.create(
		variadic((args) => {
			const results = protectedCall(body, captureFailure, args);
			// A weak table never shrinks, so these are kept to the threads that are alive.
			const ended = coroutine.running();
			owner.threads.delete(ended);
			simulatedThreads.delete(ended);
			timeoutWatchers.delete(ended);
			if (results[0] === true) return rest(results);
			lastFailure = results[1] as Failure;
			error(tostring(lastFailure.thrown), 0);
		}),
	);
	owner.threads.add(thread);
	simulatedThreads.set(thread, owner);
	return thread;
}

export function ownerOfRunningThread(): ThreadOwner | undefined {
	return simulatedThreads.get(coroutine.running());
}

/** The running thread, which is about to yield. */
export function yieldingThread(): thread {
	const thread = coroutine.running();
	if (!simulatedThreads.has(thread)) {
		error(debug.traceback("Code that yields must be called inside peer.run or peer.spawn", 2), 0);
	}
	return thread;
}

/** Yields the running thread and gives what it is resumed with. */
export function suspend(): Args {
	return call(coroutine.yield, NO_ARGS);
}

/** Ends the running thread as the script timeout does. The test's own thread, or one that cannot yield, raises. */
export function endByTimeout(): never {
	if (simulatedThreads.has(coroutine.running()) && coroutine.isyieldable()) coroutine.yield(TIMED_OUT);
	error(TIMEOUT_MESSAGE, 0);
}

export function watchForTimeout(thread: thread, onTimeout: () => void): void {
	timeoutWatchers.set(thread, onTimeout);
}

/** Resumes a thread. Gives true and what it yielded or returned, or false and its Failure, which may be TIMED_OUT. */
export function resumeThread(thread: thread, args: Args): Args {
	const status = coroutine.status(thread);
	if (status !== "suspended") {
		return pack(false, captureFailure(`cannot resume ${status === "dead" ? "dead" : "non-suspended"} coroutine`));
	}
	const outcome = callAfter(coroutine.resume, thread, args);
	if (outcome[1] === TIMED_OUT) {
		coroutine.close(thread);
		timeoutWatchers.get(thread)?.();
		return pack(false, TIMED_OUT);
	}
	if (outcome[0] === true) return outcome;
	const failure = lastFailure ?? { thrown: outcome[1], traceback: "" };
	lastFailure = undefined;
	return pack(false, failure);
}
