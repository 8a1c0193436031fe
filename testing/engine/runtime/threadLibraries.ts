import { isParallel } from "./phase";
import type { Scheduler } from "./Scheduler";
import { endByTimeout, Failure, resumeThread, suspend, TIMED_OUT, yieldingThread } from "./threads";
import { Args, call, NO_ARGS, pack, rest, variadic, variadicAfter } from "./varargs";

/** `task.cancel` takes a thread off the scheduler. `coroutine.close` does not, so waking one of these is an error. */
const closedThreads = new WeakSet<thread>();

function expectThread(value: unknown): thread {
	return typeIs(value, "thread") ? value : error(`invalid argument #1 (thread expected, got ${typeOf(value)})`, 0);
}

/** Resumes a thread for a script, which the script timeout then ends too. */
function resumeNested(thread: thread, args: Args): Args {
	const outcome = resumeThread(expectThread(thread), args);
	return outcome[1] === TIMED_OUT ? endByTimeout() : outcome;
}

function toSeconds(value: unknown): number {
	if (value === undefined) return 0;
	return tonumber(value) ?? error(`invalid argument #1 (number expected, got ${typeOf(value)})`, 0);
}

/** The `task` library on a peer's virtual clock. */
export function createTaskLibrary(scheduler: Scheduler, inActor: boolean) {
	const toThread = (target: unknown): thread => {
		if (typeIs(target, "thread")) return target;
		if (typeIs(target, "function")) return scheduler.createThread(target);
		error(`invalid argument (function or thread expected, got ${typeOf(target)})`, 0);
	};
	const wake = (thread: thread, args: Args) =>
		closedThreads.has(thread) ? scheduler.resume(thread, args) : scheduler.wake(thread, args);
	const phaseChanger = (name: string, toParallel: boolean) => (): void => {
		if (!inActor) error(`${name} can only be used by a script inside an Actor`, 0);
		if (isParallel() === toParallel) return;
		const thread = yieldingThread();
		if (toParallel) scheduler.desynchronize(() => wake(thread, NO_ARGS));
		else scheduler.defer(() => wake(thread, NO_ARGS));
		suspend();
	};

	return table.freeze({
		spawn: variadicAfter((target, args) => {
			const thread = toThread(target);
			if (args.n > 0 && coroutine.status(thread) !== "suspended") {
				error("cannot spawn non-suspended coroutine with arguments", 0);
			}
			if (scheduler.resume(thread, args)) endByTimeout();
			return pack(thread);
		}),
		defer: variadicAfter((target, args) => {
			const thread = toThread(target);
			if (isParallel()) scheduler.desynchronize(() => wake(thread, args));
			else scheduler.defer(() => wake(thread, args));
			return pack(thread);
		}),
		delay: variadicAfter((seconds, targetAndArgs) => {
			const thread = toThread(targetAndArgs[0]);
			const args = rest(targetAndArgs);
			scheduler.delay(
				toSeconds(seconds),
				scheduler.inThisPhase(() => wake(thread, args)),
			);
			return pack(thread);
		}),
		wait: variadicAfter((seconds) => {
			const thread = yieldingThread();
			const start = scheduler.clock.now;
			scheduler.delay(
				toSeconds(seconds),
				scheduler.inThisPhase(() => wake(thread, pack(scheduler.clock.now - start))),
			);
			return suspend();
		}),
		desynchronize: phaseChanger("task.desynchronize", true),
		synchronize: phaseChanger("task.synchronize", false),
		cancel: (thread: thread) => {
			const status = coroutine.status(expectThread(thread));
			if (status === "running" || status === "normal") error("cannot cancel a thread that is running", 0);
			closedThreads.delete(thread);
			coroutine.close(thread);
		},
	});
}

/** The `coroutine` library, with threads that the peer can count and errors that keep their value. */
export function createCoroutineLibrary(scheduler: Scheduler): object {
	const create = (body: unknown): thread => {
		if (!typeIs(body, "function")) error(`invalid argument #1 (function expected, got ${typeOf(body)})`, 0);
		return scheduler.createThread(body);
	};

	return table.freeze({
		...(coroutine as object),
		create,
		resume: variadicAfter((thread: thread, args) => {
			const outcome = resumeNested(thread, args);
			return outcome[0] === true ? outcome : pack(false, (outcome[1] as Failure).thrown);
		}),
		wrap: (body: unknown) => {
			const thread = create(body);
			return variadic((args) => {
				const outcome = resumeNested(thread, args);
				return outcome[0] === true ? rest(outcome) : error((outcome[1] as Failure).thrown, 0);
			});
		},
		close: variadic((args) => {
			const wasWaiting = coroutine.status(expectThread(args[0])) === "suspended";
			if (wasWaiting) closedThreads.add(args[0] as thread);
			return call(coroutine.close, args);
		}),
		yield: variadic((args) => {
			yieldingThread();
			return call(coroutine.yield, args);
		}),
	});
}
