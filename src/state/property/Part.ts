//!native
//!optimize 2
import type { Encoded } from "../../codec/encoding";
import { raise } from "../../codec/raise";
import type { Schema } from "../../codec/schema/Schema";
import { extendPath, type Path, rootPath } from "./Path";
import type { View } from "./watch/View";

/** One side's values of a property. A nil player stands for the shared value, and on a client for its own. */
export interface Source {
	read(player: Player | undefined): unknown;
	get(player: Player | undefined, path: Path): unknown;
	viewOf(player: Player | undefined): View;
	snapshot(player: Player | undefined, path: Path): unknown;
}

/** What one side makes of a property. */
export interface PropertySide {
	readonly api: object;
	readonly receive: (message: Encoded, player?: Player) => void;
	readonly start?: () => void;
}

/** Makes one method of a part. */
export type Method = (part: Part) => Callback;
export type Methods = Readonly<Record<string, Method | undefined>>;

/** What the methods of a property and of its parts work on. */
export interface Target {
	readonly name: string;
	readonly schema: Schema;
	readonly source: Source;
	readonly methods: Methods;
	readonly isClient: boolean;
	/** With no players and no network, a story can still set the value and see it. */
	readonly isEditing: boolean;
}

/**
 * A path in the shared value or in one player's. It is the metatable of what the game holds, and keeps the parts above it
 * alive, so each path has one part for as long as the game can tell.
 */
export interface Part {
	readonly target: Target;
	readonly path: Path;
	readonly player?: Player;
	readonly parent?: Part;
	readonly api: object;
	readonly __index: typeof findMethod;
	/** By key, and by player. Neither keeps a part alive. */
	children?: Map<unknown, Part>;
	players?: Map<unknown, Part>;
}

const WEAK = { __mode: "kv" } as const;

// Most parts are made for one call, so a method is made when it is first asked for.
function findMethod(api: object, name: unknown): Callback | undefined {
	const part = getmetatable(api) as Part;
	const method = part.target.methods[name as string]?.(part);
	if (method !== undefined && !table.isfrozen(api)) rawset(api, name, method);
	return method;
}

function createPart(target: Target, path: Path, player?: Player, parent?: Part): Part {
	const part: Part = { target, path, player, parent, api: {}, __index: findMethod, children: undefined };
	setmetatable(part.api, part as LuaMetatable<object>);
	return part;
}

export function rootPart(target: Target): Part {
	return createPart(target, rootPath(target.schema));
}

export function partFor(root: Part, player: Player): Part {
	const players = (root.players ??= setmetatable(new Map<unknown, Part>(), WEAK));
	let part = players.get(player);
	if (part === undefined) {
		part = createPart(root.target, root.path, player, root);
		players.set(player, part);
	}
	return part;
}

/** The part under a game's key. Raises for a key that the schema rules out. */
export function partAt(parent: Part, given: unknown): Part {
	const children = (parent.children ??= setmetatable(new Map<unknown, Part>(), WEAK));
	let part = children.get(given);
	// A key that is rounded or transformed is kept under another, which may itself stand for a third.
	if (part !== undefined && part.path.given === given) return part;
	if (typeIs(given, "table")) refuseColon(parent.target, given);
	const path = extendPath(parent.target.name, parent.path, given);
	part = children.get(path.key);
	if (part === undefined) {
		part = createPart(parent.target, path, parent.player, parent);
		children.set(path.key, part);
	}
	return part;
}

/** A call with a colon passes the property or part first, which a struct of optional fields would take for a value. */
export function refuseColon({ name }: Target, first: unknown): void {
	if (!typeIs(first, "table")) return;
	const metatable: unknown = getmetatable(first);
	const isPart = typeIs(metatable, "table") && rawget(metatable, "__index") === findMethod;
	if (isPart || typeIs(rawget(first, "waitUntilReady"), "function")) {
		raise(`${name}: it was called with a colon. Use a dot, as in \`property.set(value)\`.`);
	}
}

/** The table that a game holds for a whole property, with all its methods made. */
export function createApi(root: Part, rootMethods: Methods): object {
	const api: Record<string, Callback> = {};
	for (const [name, method] of pairs({ ...root.target.methods, ...rootMethods })) api[name] = method(root);
	return api;
}
