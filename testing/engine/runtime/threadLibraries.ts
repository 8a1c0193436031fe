import { Failure, resumeThread, Scheduler, suspend, yieldingThread } from "./Scheduler";
import { call, pack, rest, variadic, variadicAfter } from "./varargs";

function toSeconds(value: unknown): number {
	if (value === undefined) return 0;
	return tonumber(value) ?? error(`invalid argument #1 (number expected, got ${typeOf(value)})`, 0);
}

/** The `task` library on a peer's virtual clock. */
export function createTaskLibrary(scheduler: Scheduler) {
	const toThread = (target: unknown): thread => {
		if (typeIs(target, "thread")) return target;
		if (typeIs(target, "function")) return scheduler.createThread(target);
		error(`invalid argument (function or thread expected, got ${typeOf(target)})`, 0);
	};

	return table.freeze({
		spawn: variadicAfter((target, args) => {
			const thread = toThread(target);
			scheduler.resume(thread, args);
			return pack(thread);
		}),
		defer: variadicAfter((target, args) => {
			const thread = toThread(target);
			scheduler.defer(() => scheduler.wake(thread, args));
			return pack(thread);
		}),
		delay: variadicAfter((seconds, targetAndArgs) => {
			const thread = toThread(targetAndArgs[0]);
			const args = rest(targetAndArgs);
			scheduler.delay(toSeconds(seconds), () => scheduler.wake(thread, args));
			return pack(thread);
		}),
		wait: variadicAfter((seconds) => {
			const thread = yieldingThread();
			const start = scheduler.clock.now;
			scheduler.delay(toSeconds(seconds), () => scheduler.wake(thread, pack(scheduler.clock.now - start)));
			return suspend();
		}),
		cancel: (thread: thread) => {
			const status = coroutine.status(thread);
			if (status === "running" || status === "normal") error("cannot cancel a thread that is running", 0);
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
			const outcome = resumeThread(thread, args);
			return outcome[0] === true ? outcome : pack(false, (outcome[1] as Failure).thrown);
		}),
		wrap: (body: unknown) => {
			const thread = create(body);
			return variadic((args) => {
				const outcome = resumeThread(thread, args);
				return outcome[0] === true ? rest(outcome) : error((outcome[1] as Failure).thrown, 0);
			});
		},
		yield: variadic((args) => {
			yieldingThread();
			return call(coroutine.yield, args);
		}),
	});
}
