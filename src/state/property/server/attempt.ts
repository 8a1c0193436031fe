//!native
//!optimize 2
import { createThread } from "../../../scheduling/createThread";
import firstAndCount from "./firstAndCount";

export const enum Outcome {
	Returned,
	ReturnedNothing,
	Raised,
	Yielded,
}

type Job = (first: never, second: never, third: never) => unknown;

// Making a thread costs more than most jobs do, so the last one to finish is kept. Jobs come and go through these
// variables, since the thread would keep its own alive.
let idle: thread | undefined;
let job: Job | undefined;
let first: unknown, second: unknown, third: unknown;
let result: unknown;
let resultCount = -1;

function runJob(): void {
	const [run, a, b, c] = [job!, first as never, second as never, third as never];
	[job, first, second, third] = [undefined, undefined, undefined, undefined];
	[result, resultCount] = firstAndCount(run(a, b, c));
}

function work(): void {
	for (;;) {
		runJob();
		coroutine.yield();
	}
}

/** Calls a game's function, and gives its first result or what it raised. One that yields is never resumed. */
export function attempt(run: Job, a?: unknown, b?: unknown, c?: unknown): LuaTuple<[Outcome, unknown]> {
	const thread = idle ?? createThread(work);
	idle = undefined;
	[job, first, second, third] = [run, a, b, c];
	const [ok, raised] = coroutine.resume(thread);
	if (!ok) return $tuple(Outcome.Raised, raised);
	if (resultCount < 0) {
		task.cancel(thread);
		return $tuple(Outcome.Yielded, undefined);
	}
	const [value, count] = [result, resultCount];
	[idle, result, resultCount] = [thread, undefined, -1];
	return $tuple(count > 0 ? Outcome.Returned : Outcome.ReturnedNothing, value);
}
