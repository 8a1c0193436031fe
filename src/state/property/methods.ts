import { raise } from "../../codec/raise";
import { expectFunction } from "../../codec/schema/define";
import type { Disconnect } from "../../messaging/types";
import { belongsTo } from "../../transport";
import { expectPlayer } from "../../transport/server";
import { isPlayer, warnOfKey, warnOfPlayer, warnOfSecondValue } from "./mistakes";
import { describePath, extendPath, type Path } from "./Path";
import type { PropertyServer } from "./server/PropertyServer";
import { entrySchemasOf } from "./value/shapes";
import type { View } from "./watch/View";
import withKeys from "./withKeys";

/** What the methods of a property and of its parts work on. */
export interface Target {
	readonly name: string;
	readonly view: View;
	/** Nil on a client. */
	readonly server?: PropertyServer;
	/** With no players and no network, a story can still set the value and see it. */
	readonly isEditing: boolean;
}

type Method = (target: Target, path: Path) => Callback;

const [TARGET, PATH] = [{}, {}];

/** A call with a colon passes the property or part first, which a struct of optional fields would take for a value. */
function refuseColon({ name }: Target, first: unknown): void {
	if (!typeIs(first, "table")) return;
	if (rawget(first, TARGET) !== undefined || typeIs(rawget(first, "waitUntilReady"), "function")) {
		raise(`${name}: it was called with a colon. Use a dot, as in \`property.set(value)\`.`);
	}
}

function observer(target: Target, method: string, callback: unknown, extra?: unknown): Callback {
	refuseColon(target, callback);
	warnOfPlayer(target.name, method, target.server !== undefined, extra);
	expectFunction(callback, `${target.name}: the observer`);
	return callback as Callback;
}

function serverOf({ name, server }: Target, method: string): PropertyServer {
	return server ?? belongsTo("server", `${name}.${method}`)();
}

/** The player that a method of the server was given, or nil in edit mode. */
export function playerOf(target: Target, method: string, player: unknown, second?: unknown): Player | undefined {
	serverOf(target, method);
	refuseColon(target, player);
	if (isPlayer(second) && !isPlayer(player))
		raise(`${target.name}.${method}: the order is wrong. The Player comes first.`);
	return target.isEditing ? undefined : expectPlayer(player, `${target.name}: ${method}`);
}

export function sharedSetter(method: string, clearsOverrides = false): Method {
	return (target, path) => (value: unknown, extra: unknown) => {
		const server = serverOf(target, method);
		refuseColon(target, value);
		if (extra !== undefined) warnOfSecondValue(target.name, method, path, value, extra);
		server.setShared(path, value, clearsOverrides);
	};
}

/** Each makes one method of the part at a path. */
export const METHODS: Readonly<Record<string, Method | undefined>> = {
	at: (target, path) =>
		withKeys((keys, count) => {
			refuseColon(target, keys[1]);
			return createPart(target, extendPath(target.name, path, keys, count));
		}),
	get: (target, path) => (extra: unknown) => {
		if (extra !== undefined) {
			warnOfPlayer(target.name, "get", target.server !== undefined, extra);
			warnOfKey(target.name, "get", path, extra);
		}
		return target.view.get(path);
	},
	observe: (target, path) => (callback: unknown, extra: unknown) =>
		target.view.observe(path, observer(target, "observe", callback, extra)),
	onChange: (target, path) => (callback: unknown, extra: unknown) =>
		target.view.onChange(path, observer(target, "onChange", callback, extra)),
	observeEntries:
		(target, path) =>
		(callback: unknown, extra: unknown): Disconnect => {
			if (!path.shapes.some((shape) => entrySchemasOf(shape)[0] !== undefined)) {
				raise(`${target.name}.observeEntries: ${describePath(path.given)} is not a map or a set. Use observe.`);
			}
			return target.view.observeEntries(path, observer(target, "observeEntries", callback, extra));
		},
	set: sharedSetter("set"),
	setShared: sharedSetter("setShared"),
	setFor: (target, path) => (given: unknown, value: unknown, extra: unknown) => {
		const player = playerOf(target, "setFor", given, value);
		if (extra !== undefined) warnOfKey(target.name, "setFor", path, value);
		if (player !== undefined) target.server!.setFor(player, path, value);
	},
	getFor: (target, path) => (given: unknown, extra: unknown) => {
		const player = playerOf(target, "getFor", given, extra);
		if (extra !== undefined) warnOfKey(target.name, "getFor", path, extra);
		return player !== undefined ? target.server!.getFor(player, path) : target.view.get(path);
	},
	observeFor: (target, path) => (given: unknown, callback: unknown) => {
		const player = playerOf(target, "observeFor", given, callback);
		const view = player !== undefined ? target.server!.viewFor(player) : target.view;
		return view.observe(path, observer(target, "observeFor", callback));
	},
};

// Most parts are made for one call, so a method is made when it is asked for.
const partMetatable = {
	__index: (part: Map<unknown, unknown>, method: unknown) =>
		METHODS[method as string]?.(part.get(TARGET) as Target, part.get(PATH) as Path),
};

function createPart(target: Target, path: Path): object {
	const part = new Map<unknown, unknown>([
		[TARGET, target],
		[PATH, path],
	]);
	return table.freeze(setmetatable(part, partMetatable));
}
