//!native
//!optimize 2
import { warnAtCaller } from "../../scheduling/warnAtCaller";
import { type Channel, clientHalf, currentSide, limits, serverHalf } from "../../transport";
import type { ListenerFunction } from "../Listeners";
import { warnOfFailure, withTraceback } from "../middleware";
import { awaitAnswer } from "./awaitAnswer";
import { Failure } from "./failures";

/** Whoever sends this side requests: one player, or on a client the server. */
export interface Asker {
	readonly player: Player | undefined;
	inFlight: number;
	/** The request that game code was last given, until that returns, and earlier ones whose code has yielded or ended. */
	newest: Request | false;
	readonly unfinished: Set<Request>;
	sweptAt: number;
}

/** Where the replies to one query go. */
export interface Replies {
	readonly name: string;
	/** Gives the error instead of raising it. */
	readonly send: (value: unknown, player: never, heading: number) => string | undefined;
}

/** A call that has to be replied to. */
export interface Request {
	readonly replies: Replies;
	readonly asker: Asker;
	readonly call: number;
	/** The thread that runs its middleware or handler. */
	thread: thread | false;
}

const SECONDS_BETWEEN_SWEEPS = 0.1;

const createAsker = (player?: Player): Asker => ({
	player,
	inFlight: 0,
	newest: false,
	unfinished: new Set(),
	sweptAt: -math.huge,
});

const server = createAsker();
const players = new Map<Player, Asker>();
let isForgetting = false;

export function repliesOf(channel: Channel): Replies {
	const name = channel.name;
	if (currentSide() === "client") return { name, send: clientHalf().createSendCall(channel) };
	if (!isForgetting) serverHalf().onPlayerRemoved((player) => players.delete(player));
	isForgetting = true;
	return { name, send: serverHalf().createReply(channel) };
}

export function askerOf(player: Player | undefined): Asker {
	if (player === undefined) return server;
	let asker = players.get(player);
	if (asker === undefined) {
		asker = createAsker(player);
		players.set(player, asker);
	}
	return asker;
}

// No honest call has a number too large to double.
const CALL_SPAN = 2 ** 52;

/** Replies to a call that was never in flight. */
export function refuseCall(replies: Replies, call: number, player: Player | undefined, failure: Failure): void {
	replies.send(failure, player as never, (call % CALL_SPAN) * 2 + 1);
}

export function failRequest({ replies, asker, call }: Request, failure: Failure): void {
	asker.inFlight -= 1;
	refuseCall(replies, call, asker.player, failure);
}

/** Call it before game code is given a request, and `leaveGameCode` after, so that an ended thread can be found. */
export function enterGameCode(request: Request): void {
	const asker = request.asker;
	if (asker.newest !== false) asker.unfinished.add(asker.newest);
	asker.newest = request;
	request.thread = coroutine.running();
}

export function leaveGameCode(request: Request): void {
	const asker = request.asker;
	if (asker.newest === request) asker.newest = false;
	else asker.unfinished.delete(request);
}

/** Replies with what `handler` gives, or else fails the request and warns. */
export function runHandler(handler: ListenerFunction, request: Request, data: unknown): void {
	const { replies, asker } = request;
	const player = asker.player;
	enterGameCode(request);
	// eslint-disable-next-line prefer-const -- one call gives all three
	let [ok, result, surplus] = xpcall(handler, withTraceback, data, player) as LuaTuple<[boolean, unknown, unknown?]>;
	if (surplus !== undefined) {
		const advice = "A query has one answer: put several values in a struct or a tuple.";
		warnAtCaller(
			`the handler of ${replies.name} returned more than one value, and only the first is sent. ${advice}`,
			handler,
		);
	}
	if (ok && typeIs(result, "table")) {
		// Ordinary answers are no Promise, and cost no `pcall`.
		if (getmetatable(result) !== undefined || rawget(result, "andThen") !== undefined)
			[ok, result] = pcall(awaitAnswer, result);
	}
	const problem = ok ? replies.send(result, player as never, (request.call % CALL_SPAN) * 2) : undefined;
	leaveGameCode(request);
	if (ok && problem === undefined) {
		asker.inFlight -= 1;
		return;
	}
	failRequest(request, Failure.Handler);
	const complaint = ok ? `returned a wrong value: ${problem}` : `failed: ${result}`;
	warnOfFailure(replies.name, `the handler of ${replies.name} ${complaint}`);
}

/** Whether a full asker has room after all, since the script timeout or the game has ended a handler's thread. */
export function freeEndedPlaces(asker: Asker): boolean {
	if (os.clock() - asker.sweptAt < SECONDS_BETWEEN_SWEEPS) return false;
	asker.sweptAt = os.clock();
	const started = [...asker.unfinished];
	if (asker.newest !== false) started.push(asker.newest);
	for (const request of started) {
		if (coroutine.status(request.thread as thread) !== "dead") continue;
		leaveGameCode(request);
		failRequest(request, Failure.Handler);
	}
	return asker.inFlight < limits.maxQueriesInFlight;
}
