import { raise } from "../../codec/raise";
import { show } from "../../codec/show";
import { type Channel, currentHeading, isPlayer, limits, type Receiver } from "../../transport";
import { createSendCall, expectPlayer, isPresent, onPlayerLeaving, report } from "../../transport/server";
import { isColonCall, USE_A_DOT } from "../colonCall";
import { passesGuardedMiddleware } from "../middleware";
import {
	awaitCall,
	beginCall,
	type Call,
	cannotYield,
	closeLine,
	createCall,
	endCall,
	type Line,
	openLine,
	warnOfSurplus,
} from "./calls";
import { describeFailure, UNREADABLE_ANSWER } from "./failures";

/** A call's number is never used again, so that no answer counts twice. */
interface ClientLine extends Line {
	callCount: number;
	inFlight: number;
}

const HAS_LEFT = "the player has left";

const lines = new Map<Player, ClientLine>();

onPlayerLeaving((player) => {
	const line = lines.get(player);
	lines.delete(player);
	if (line !== undefined) closeLine(line, HAS_LEFT);
});

function lineTo(player: Player): ClientLine {
	const known = lines.get(player);
	if (known !== undefined) return known;
	const line: ClientLine = {
		calls: new Map(),
		callCount: 0,
		inFlight: 0,
		onEnded: (call) => {
			line.calls.delete(call.number);
			line.inFlight -= 1;
		},
	};
	lines.set(player, line);
	openLine(line);
	return line;
}

/** The call that a player's reply is for. One that has ended is passed over, as an honest reply may be late. */
function findCall(
	name: string,
	player: Player,
	heading: number,
): LuaTuple<[ClientLine, Call] | [undefined, undefined]> {
	const line = lines.get(player);
	const callNumber = heading.idiv(2);
	const call = line?.calls.get(callNumber);
	if (call?.name === name) return $tuple(line!, call);
	if (call !== undefined || callNumber >= (line?.callCount ?? 0)) {
		report(player, "direction", name, "it answers a call that was never made");
	}
	return $tuple(undefined, undefined);
}

/** Takes the replies to one query that the server asks. */
export function createClientReplies(name: string): Receiver {
	return {
		deliver: (value, player) => {
			const heading = currentHeading();
			const [line, call] = findCall(name, player!, heading);
			if (line === undefined) return;
			if (heading % 2 === 1) endCall(line, call, false, describeFailure(value, "client"));
			else if (passesGuardedMiddleware(name, value, player)) endCall(line, call, true, value);
			else endCall(line, call, false, "middleware dropped the answer");
		},
		keeper: false,
		refuse: (heading, player) => {
			const line = lines.get(player!);
			const call = line?.calls.get(heading.idiv(2));
			if (call?.name === name) endCall(line!, call, false, UNREADABLE_ANSWER);
		},
	};
}

/** Makes a query's `tryInvokeClient`, which sends a request to a player and yields until its call ends. */
export function createAskClient(
	requests: Channel,
	timeout: number,
): (data: unknown, player?: Player, surplus?: unknown) => LuaTuple<[boolean, unknown]> {
	const [name, send] = [requests.name, createSendCall(requests)];
	return (data, given, surplus) => {
		if (isColonCall(data)) raise(`${name}: ${USE_A_DOT}`);
		if (isPlayer(data) && !isPlayer(given))
			raise(
				`${name}: invokeClient needs a Player, got ${show(given)}. The order is wrong: call invokeClient(data, player).`,
			);
		const player = expectPlayer(given, `${name}: invokeClient`);
		if (surplus !== undefined) warnOfSurplus(name, data);
		if (!coroutine.isyieldable()) return $tuple(false, cannotYield(name));
		if (!isPresent(player)) return $tuple(false, `${name}: ${HAS_LEFT}`);
		const line = lineTo(player);
		if (line.inFlight >= limits.maxQueriesInFlight) {
			return $tuple(false, `${name}: ${limits.maxQueriesInFlight} calls to this player are already in flight`);
		}
		const call = createCall(line.callCount++);
		line.calls.set(call.number, call);
		line.inFlight += 1;
		beginCall(call, name, timeout);
		const problem = send(data, player, call.number);
		if (problem === undefined) return awaitCall(call);
		line.onEnded(call);
		return $tuple(false, problem);
	};
}
