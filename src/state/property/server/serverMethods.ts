//!native
//!optimize 2
import { raise } from "../../../codec/raise";
import { expectFunction } from "../../../codec/schema/define";
import { show } from "../../../codec/show";
import { isPlayer } from "../../../transport";
import { expectPlayer } from "../../../transport/server";
import { observerOf, READING_METHODS } from "../methods";
import { refuseExtra, warnOfKey, warnOfSecondValue } from "../mistakes";
import { type Method, type Methods, type Part, partFor, refuseColon, type Target } from "../Part";
import { describePath, locate, stepInto } from "../Path";
import { exportRounded } from "../value/exportValue";
import { copyOf } from "../watch/Watcher";
import { attempt, Outcome } from "./attempt";
import type { PropertyServer } from "./PropertyServer";

function serverOf({ target }: Part): PropertyServer {
	return target.source as PropertyServer;
}

/** The player that a method was given. In edit mode there are none, and a story works on the shared value. */
function playerOf(target: Target, method: string, player: unknown, second?: unknown): Player | undefined {
	if ((target.source as PropertyServer).hasOverride(player)) return player;
	refuseColon(target, player);
	if (isPlayer(second) && !isPlayer(player)) {
		raise(`${target.name}.${method}: the order is wrong. The Player comes first.`);
	}
	if (target.isEditing) return undefined;
	return expectPlayer(player, `${target.name}: ${method}`);
}

function setter(method: string): Method {
	return (part) => {
		const { target, path, player } = part;
		const server = serverOf(part);
		return (value: unknown, extra: unknown) => {
			if (typeIs(value, "table")) refuseColon(target, value);
			if (extra !== undefined) {
				if (player !== undefined) refuseExtra(target.name, method, extra);
				warnOfSecondValue(target.name, method, path, value, extra);
			}
			server.set(player, path, value);
		};
	};
}

/** For a method that names whose value it works on, which a player's part has settled. */
function unlessOwned(name: string, method: Method): Method {
	return (part) => {
		if (part.player === undefined) return method(part);
		return () => raise(`${part.target.name}.${name}: this part is already one player's. Use set, get or observe.`);
	};
}

function expectPosition({ target }: Part, method: string, position: unknown): number {
	refuseColon(target, position);
	return typeIs(position, "number")
		? position
		: raise(`${target.name}.${method}: the position must be a number, got ${show(position)}.`);
}

function insert(part: Part, method: string, position: number | undefined, item: unknown, extra: unknown): void {
	const { target, path, player } = part;
	refuseColon(target, item);
	refuseExtra(target.name, method, extra);
	if (item === undefined) raise(`${target.name}.${method}: the item for ${describePath(path)} cannot be nil.`);
	serverOf(part).splice(player, path, { position, item });
}

/** What a property and each of its parts have on the server. */
export const SERVER_METHODS: Methods = {
	...READING_METHODS,
	set: setter("set"),
	setShared: unlessOwned("setShared", setter("setShared")),
	setFor: unlessOwned("setFor", (part) => {
		const { target, path } = part;
		const server = serverOf(part);
		return (given: unknown, value: unknown, extra: unknown) => {
			const player = playerOf(target, "setFor", given, value);
			if (extra !== undefined) warnOfKey(target.name, "setFor", path, value);
			if (player !== undefined) server.set(player, path, value);
		};
	}),
	getFor: unlessOwned("getFor", ({ target, path }) => (given: unknown, extra: unknown) => {
		const player = playerOf(target, "getFor", given, extra);
		if (extra !== undefined) warnOfKey(target.name, "getFor", path, extra);
		return target.source.get(player, path);
	}),
	observeFor: unlessOwned("observeFor", ({ target, path }) => (given: unknown, callback: unknown) => {
		const view = target.source.viewOf(playerOf(target, "observeFor", given, callback));
		return view.observe(path, observerOf(target, "observeFor", callback));
	}),
	update: (part) => {
		const { target, path, player } = part;
		const server = serverOf(part);
		return (change: Callback, extra: unknown) => {
			if (!typeIs(change, "function") || extra !== undefined) {
				refuseColon(target, change);
				refuseExtra(target.name, "update", isPlayer(change) ? change : extra);
				expectFunction(change, `${target.name}.update: its argument`);
			}
			const [outcome, value] = attempt(change, server.get(player, path));
			if (outcome === Outcome.Raised) error(value, 0);
			if (outcome === Outcome.Yielded)
				raise(`${target.name}.update: the function yielded, so ${describePath(path)} was not changed.`);
			// Taking that for nil would remove an entry that was only meant to be changed in place.
			if (outcome === Outcome.ReturnedNothing)
				raise(`${target.name}.update: the function returned nothing. Return the new value, or nil.`);
			server.set(player, path, value);
			return value;
		};
	},
	insert: (part) => (item: unknown, extra: unknown) => {
		if (typeIs(item, "number") && extra !== undefined && !isPlayer(extra)) {
			raise(`${part.target.name}.insert takes only the item. For a position, use insertAt(position, item).`);
		}
		insert(part, "insert", undefined, item, extra);
	},
	insertAt: (part) => (position: unknown, item: unknown, extra: unknown) =>
		insert(part, "insertAt", expectPosition(part, "insertAt", position), item, extra),
	removeAt: (part) => (given: unknown, extra: unknown) => {
		const { target, path, player } = part;
		const position = expectPosition(part, "removeAt", given);
		refuseExtra(target.name, "removeAt", extra);
		const [listSchema, list] = locate(target.schema, target.source.read(player), path);
		const [schema, item] = stepInto(listSchema, list, position);
		const removed = copyOf(exportRounded, schema, item);
		serverOf(part).splice(player, path, { position });
		return removed;
	},
	refreshVisibility: (part) => () => serverOf(part).refreshVisibility(part.player, part.path),
};

/** What only the property itself has, or has in another way. */
export const SERVER_ROOT_METHODS: Methods = {
	set: (part) => (value: unknown, extra: unknown) => {
		refuseColon(part.target, value);
		if (extra !== undefined) warnOfSecondValue(part.target.name, "set", part.path, value, extra);
		serverOf(part).setForAll(part.path, value);
	},
	of: (root) => (given: unknown, extra: unknown) => {
		const known = root.players?.get(given);
		if (known !== undefined && extra === undefined) return known.api;
		const player = playerOf(root.target, "of", given, extra);
		if (typeIs(extra, "string")) raise(`${root.target.name}.of takes no key. For a part, use of(player).at(key).`);
		return (player !== undefined ? partFor(root, player) : root).api;
	},
	clearFor: (part) => (given: unknown, extra: unknown) => {
		const player = playerOf(part.target, "clearFor", given);
		warnOfKey(part.target.name, "clearFor", part.path, extra);
		if (player !== undefined) serverOf(part).clearFor(player);
	},
};
