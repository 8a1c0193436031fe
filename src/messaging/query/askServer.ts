//!native
//!optimize 2
import type { List } from "../../codec/stream/lists";
import { type Channel, currentHeading, type Receiver } from "../../transport";
import { createSendCall, endRequest, invokeNow } from "../../transport/client";
import {
	awaitCall,
	beginCall,
	type Call,
	cannotYield,
	createCall,
	endCall,
	type Line,
	openLine,
	warnOfSurplus,
} from "./calls";
import { describeFailure, UNREADABLE_ANSWER } from "./failures";

const calls = new Map<number, Call>();
const line: Line = { calls, onEnded: endRequest };

// Calls are reused, so that their numbers stay short and asking allocates nothing. But only once the server has replied:
// a late reply must find no new call.
const free: List<Call> = {};
let freeCount = 0;
let callCount = 0;

/** Ends a call that the server is done with. */
function settle(call: Call | undefined, ok: boolean, result: unknown): void {
	if (call === undefined) return;
	freeCount += 1;
	free[freeCount] = call;
	endCall(line, call, ok, result);
}

/** Takes the replies to every query that clients ask. */
export const serverReplies: Receiver = {
	deliver: (value) => {
		const heading = currentHeading();
		const isAnswer = heading % 2 === 0;
		settle(calls.get(heading.idiv(2)), isAnswer, isAnswer ? value : describeFailure(value, "server"));
	},
	keeper: false,
	refuse: (heading) => settle(calls.get(heading.idiv(2)), false, UNREADABLE_ANSWER),
};

function sendDirectly(requests: Channel, data: unknown, call: Call): string | undefined {
	return invokeNow(requests, data, call.number, () => {
		// Its handler may have timed out, and the server then still holds its number.
		calls.delete(call.number);
		endCall(line, call, false, "the server refused the call");
	});
}

/** Makes a query's `tryInvoke`. */
export function createAskServer(
	requests: Channel,
	timeout: number,
	isBatched: boolean,
): (data: unknown, surplus?: unknown) => LuaTuple<[boolean, unknown]> {
	const [name, send] = [requests.name, createSendCall(requests)];
	return (data, surplus) => {
		if (surplus !== undefined) warnOfSurplus(name, data);
		if (!coroutine.isyieldable()) return $tuple(false, cannotYield(name));
		let call: Call;
		if (freeCount > 0) {
			call = free[freeCount];
			freeCount -= 1;
		} else {
			if (callCount === 0) openLine(line);
			callCount += 1;
			call = createCall(callCount);
			calls.set(callCount, call);
		}
		beginCall(call, name, timeout);
		const problem = isBatched ? send(data, undefined, call.number) : sendDirectly(requests, data, call);
		if (problem === undefined) return awaitCall(call);
		call.name = false;
		settle(call, false, problem);
		return $tuple(false, problem);
	};
}
