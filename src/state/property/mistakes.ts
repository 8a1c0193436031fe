import { raise } from "../../codec/raise";
import { warnAtCaller } from "../../scheduling/warnAtCaller";
import { isPlayer } from "../../transport";
import type { Path } from "./Path";
import { entrySchemasOf, hasFields } from "./value/shapes";

// Released games make these calls, and an event may pass a method more than it takes. So they warn, and do not raise.

const FOR_ONE_PLAYER: Readonly<Record<string, string | undefined>> = {
	get: "getFor(player)",
	set: "setFor(player, value)",
	setShared: "setFor(player, value)",
	observe: "observeFor(player, fn)",
	onChange: "of(player).onChange(fn)",
	observeEntries: "of(player).observeEntries(fn)",
};

/** Warns if an argument that `method` does not take is a Player. */
export function warnOfPlayer(name: string, method: string, isServer: boolean, extra: unknown): void {
	if (!isPlayer(extra)) return;
	const call = FOR_ONE_PLAYER[method];
	const advice = !isServer
		? "A client has only its own player's value."
		: call !== undefined
			? `It works on the shared value. For one player, use ${call}.`
			: "On the server it says nothing of any client.";
	warnAtCaller(`${name}.${method} takes no Player, and ignores it. ${advice}`);
}

/** Warns if an argument looks like the key of a part, which `method` does not take. */
export function warnOfKey(name: string, method: string, { shapes }: Path, key: unknown): void {
	if (!typeIs(key, "string") || !shapes.some((shape) => hasFields(shape) || entrySchemasOf(shape)[0] !== undefined))
		return;
	const advice = method === "clearFor" ? "It clears the whole override." : `For a part, use at(key).${method}(...).`;
	warnAtCaller(`${name}.${method} takes no key. ${advice}`);
}

/** Warns of the arguments of `set` or `setShared`, when there is one more than the value. */
export function warnOfSecondValue(name: string, method: string, path: Path, value: unknown, extra: unknown): void {
	if (isPlayer(extra)) return warnOfPlayer(name, method, true, extra);
	if (!isPlayer(value)) return warnOfKey(name, method, path, value);
	const advice = `For one player, use ${FOR_ONE_PLAYER[method]}.`;
	warnAtCaller(`${name}.${method} takes one value, for everyone, and got a Player and more. ${advice}`);
}

/** Raises for a Player that a method does not take. It is for calls that no released game makes. */
export function refuseExtra(name: string, method: string, extra: unknown): void {
	if (isPlayer(extra))
		raise(`${name}.${method} takes no Player. For one player's value, start from of(player) on the server.`);
}
