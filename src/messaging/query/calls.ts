//!native
//!optimize 2
import { runInThread } from "../../scheduling/runInThread";
import { warnAtCaller } from "../../scheduling/warnAtCaller";
import { runToEnd } from "../../transport";
import { isColonCall } from "../colonCall";

/** One call of a query, until it ends. Fields hold false and not nil, as Luau reads and replaces a nil slowly. */
export interface Call {
	readonly number: number;
	/** Its query's name, or false once it has ended. */
	name: string | false;
	/** Set while its thread waits. */
	thread: thread | false;
	deadline: number;
	timeout: number;
	/** How it ended, if that was before its thread had yielded. */
	outcome: [boolean, unknown] | false;
}

/** The calls that one side has made to one other. */
export interface Line {
	readonly calls: Map<number, Call>;
	readonly onEnded: (call: Call) => void;
}

const lines = new Set<Line>();
// One check a frame stands in for a timer for each call.
let earliestDeadline = math.huge;
let isWatching = false;

export function createCall(callNumber: number): Call {
	return { number: callNumber, name: false, thread: false, deadline: 0, timeout: 0, outcome: false };
}

/** Ends a call with an answer, or with the reason that it has none. */
export function endCall(line: Line, call: Call, ok: boolean, result: unknown): void {
	const { name, thread } = call;
	if (name === false) return;
	call.name = false;
	call.thread = false;
	line.onEnded(call);
	if (!ok) result = `${name}: ${result}`;
	if (thread === false) call.outcome = [ok, result];
	else if (coroutine.status(thread) === "suspended") task.spawn(thread, ok, result);
}

function expireCalls(): void {
	if (earliestDeadline === math.huge || os.clock() < earliestDeadline) return;
	const now = os.clock();
	const expired = new Array<[Line, Call]>();
	let earliest = math.huge;
	for (const line of lines) {
		for (const [, call] of line.calls) {
			if (call.name === false) continue;
			earliest = math.min(earliest, call.deadline);
			if (call.deadline <= now) expired.push([line, call]);
		}
	}
	// It stays due while any has expired, in case a caller's script timeout ends this thread.
	earliestDeadline = earliest;
	for (const [line, call] of expired) {
		if (call.deadline <= now) endCall(line, call, false, `the call timed out after ${call.timeout} seconds`);
	}
}

/** Has a line's calls time out, until `closeLine`. */
export function openLine(line: Line): Line {
	lines.add(line);
	if (!isWatching) runInThread(() => game.GetService("RunService").Heartbeat.Connect(expireCalls));
	isWatching = true;
	return line;
}

export function closeLine(line: Line, reason: string): void {
	lines.delete(line);
	runToEnd(() => {
		for (const [, call] of table.clone(line.calls)) endCall(line, call, false, reason);
	});
}

/** Starts a call's clock. It must be called before the request is sent, as the call may end at once. */
export function beginCall(call: Call, name: string, timeout: number): void {
	const deadline = os.clock() + timeout;
	call.name = name;
	call.outcome = false;
	call.timeout = timeout;
	call.deadline = deadline;
	if (deadline < earliestDeadline) earliestDeadline = deadline;
}

/** Yields until a call ends. Gives true and the answer, or false and a reason that names the query. */
export function awaitCall(call: Call): LuaTuple<[boolean, unknown]> {
	const outcome = call.outcome;
	if (outcome !== false) return $tuple(outcome[0], outcome[1]);
	call.thread = coroutine.running();
	const [ok, result] = coroutine.yield();
	if ((call.thread as thread | false) === false) return $tuple(ok as boolean, result);
	// The game has resumed the thread itself, and the reply must not resume it again.
	call.thread = false;
	return $tuple(ok === true, ok === true ? result : `${call.name}: ${result}`);
}

/** Released games may pass an argument too many, so the call goes on. One with a colon has an error of its own. */
export function warnOfSurplus(name: string, data: unknown): void {
	const advice = "A query has one request: put several values in a struct or a tuple.";
	if (!isColonCall(data)) warnAtCaller(`${name} was invoked with an argument too many, and ignores it. ${advice}`);
}

export function cannotYield(name: string): string {
	return `${name}: a query yields, which is not allowed here`;
}
