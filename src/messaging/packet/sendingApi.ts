import { raise } from "../../codec/raise";
import { show } from "../../codec/show";
import { warnAtCaller } from "../../scheduling/warnAtCaller";
import { belongsTo, type Channel, clientHalf, currentSide, isPlayer, serverHalf } from "../../transport";
import { isColonCall, USE_A_DOT } from "../colonCall";
import type { Sender, ServerSending } from "../types";

const SERVER_METHODS = ["sendTo", "sendToAll", "sendToList", "sendToAllExcept"] as const;

/** The players of a list, or the keys of a set that are not false, each once. */
function playersIn(players: unknown, place: string): Player[] {
	if (!typeIs(players, "table")) raise(`${place} needs a list or a set of Players, got ${show(players)}.`);
	const [found, expectPlayer] = [new Set<Player>(), serverHalf().expectPlayer];
	for (const [key, entry] of players as Map<unknown, unknown>) {
		// The released form is any table whose values are Players, whatever its keys.
		if (!typeIs(entry, "boolean") || typeIs(key, "number")) found.add(expectPlayer(entry, place));
		else if (entry) found.add(expectPlayer(key, place));
	}
	return [...found];
}

/** Warns of arguments after the last that `method` takes. Released games may pass them, so the call goes on. */
function warnOfSurplus({ name }: Channel, method: string, data: unknown, surplus: unknown): void {
	if (surplus === undefined || isColonCall(data)) return;
	const advice =
		isPlayer(surplus) && method !== "send"
			? method === "sendToAll"
				? "It goes to everyone. For one player, call sendTo(data, player)."
				: "For several players, call sendToList(data, players)."
			: "A packet has one value: put several in a struct or a tuple.";
	warnAtCaller(`${name}.${method} was given an argument too many, and ignores it. ${advice}`);
}

function serverSends(channel: Channel): ServerSending<unknown> {
	const { createSendTo, createSendToAll, expectPlayer, presentPlayers, sendToList } = serverHalf();
	const { name, vet, leniency } = channel;
	// A type without content needs no value, so a colon does it no harm unless it pushes the audience out of place.
	const isEmpty = vet === undefined;
	const checkArguments = (method: string, data: unknown, surplus: unknown): void => {
		if ((!isEmpty || surplus !== undefined) && isColonCall(data)) raise(`${name}: ${USE_A_DOT}`);
		warnOfSurplus(channel, method, data, surplus);
	};
	const warnOfPlayerAsData = (method: string, data: unknown, rightCall: string): void => {
		if (isEmpty && isPlayer(data))
			warnAtCaller(`${name}.${method} takes the Player for its data, and sends to everyone. Call ${rightCall}.`);
	};
	return {
		sendTo: createSendTo(channel, (data, player, surplus) => {
			if (isPlayer(player)) {
				warnOfSurplus(channel, "sendTo", data, surplus);
				return true;
			}
			if (!isEmpty) checkArguments("sendTo", data, undefined);
			if (leniency?.onStranger !== undefined && player !== undefined)
				return leniency.onStranger(`${name}.sendTo`, player);
			if (isPlayer(data))
				raise(
					`${name}: sendTo needs a Player, got ${show(player)}. The order is wrong: call sendTo(data, player).`,
				);
			expectPlayer(player, `${name}: sendTo`);
		}),
		sendToAll: createSendToAll(channel, (data, second, third) => {
			warnOfSurplus(channel, "sendToAll", data, second ?? third);
			warnOfPlayerAsData("sendToAll", data, "sendTo(nil, player)");
		}),
		sendToList: (data, players, surplus?: unknown) => {
			checkArguments("sendToList", data, surplus);
			sendToList(channel, data, playersIn(players, `${name}: sendToList`));
		},
		sendToAllExcept: (data, except, surplus?: unknown) => {
			checkArguments("sendToAllExcept", data, surplus);
			// ByteNet sends to everyone when there is no one to leave out.
			if (except !== undefined) expectPlayer(except, `${name}: sendToAllExcept`);
			else warnOfPlayerAsData("sendToAllExcept", data, "sendToAllExcept(nil, player)");
			sendToList(
				channel,
				data,
				presentPlayers().filter((player) => player !== except),
			);
		},
	} as ServerSending<unknown>;
}

function clientSend(channel: Channel): Callback {
	return clientHalf().createSend(channel, (data, second, third) =>
		warnOfSurplus(channel, "send", data, second ?? third),
	);
}

/** A packet's sending functions. Those that this side may not use raise. */
export function sendingApi(channel: Channel, from: Sender): Record<string, Callback> {
	const side = currentSide();
	const refusal = (owner: "server" | "client", method: string): Callback | undefined => {
		if (side === "edit") return () => {};
		if (side !== owner) return belongsTo(owner, `${channel.name}.${method}`);
		if (from !== "both" && from !== owner) return () => raise(`${channel.name} is sent from the ${from} only.`);
	};
	const api: Record<string, Callback> = { send: refusal("client", "send") ?? clientSend(channel) };
	let sends: ServerSending<unknown> | undefined;
	for (const method of SERVER_METHODS)
		api[method] = refusal("server", method) ?? (sends ??= serverSends(channel))[method];
	return api;
}
