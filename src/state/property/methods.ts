//!native
//!optimize 2
import { raise } from "../../codec/raise";
import { expectFunction } from "../../codec/schema/define";
import { warnAtCaller } from "../../scheduling/warnAtCaller";
import { sizeOf } from "./change/keyNames";
import followKeys from "./followKeys";
import { refuseExtra, warnOfKey, warnOfPlayer } from "./mistakes";
import { type Methods, partAt, refuseColon, type Target } from "./Part";
import { describePath, locate, type Path } from "./Path";
import { entrySchemasOf, lengthOf, openShapeOf } from "./value/shapes";
import type { Entries } from "./value/tables";

export function observerOf(target: Target, method: string, callback: unknown, extra?: unknown): Callback {
	refuseColon(target, callback);
	warnOfPlayer(target.name, method, !target.isClient, extra);
	expectFunction(callback, `${target.name}: the observer`);
	return callback as Callback;
}

function hasEntries({ shapes }: Path): boolean {
	return shapes.some((shape) => entrySchemasOf(shape)[0] !== undefined);
}

/** What a property and each of its parts have on both sides. */
export const READING_METHODS: Methods = {
	at: (part) => followKeys(part, partAt),
	get:
		({ target, path, player }) =>
		(extra: unknown) => {
			if (extra !== undefined) {
				if (player !== undefined) refuseExtra(target.name, "get", extra);
				warnOfPlayer(target.name, "get", !target.isClient, extra);
				warnOfKey(target.name, "get", path, extra);
			}
			return target.source.get(player, path);
		},
	snapshot:
		({ target, path, player }) =>
		(extra: unknown) => {
			if (extra !== undefined) {
				refuseExtra(target.name, "snapshot", extra);
				warnOfKey(target.name, "snapshot", path, extra);
			}
			return target.source.snapshot(player, path);
		},
	size: ({ target, path, player }) => {
		if (!hasEntries(path) && !path.shapes.some(({ kind }) => kind === "array")) {
			return () => raise(`${target.name}.size: ${describePath(path)} is not a list, a map or a set.`);
		}
		return (extra: unknown) => {
			if (extra !== undefined) {
				refuseExtra(target.name, "size", extra);
				warnOfKey(target.name, "size", path, extra);
			}
			const [schema, value] = locate(target.schema, target.source.read(player), path);
			const shape = value !== undefined ? openShapeOf(schema!, value) : undefined;
			if (shape?.kind === "array") return lengthOf(shape.item, value as Entries);
			return shape !== undefined && entrySchemasOf(shape)[0] !== undefined ? sizeOf(value as Entries) : 0;
		};
	},
	observe:
		({ target, path, player }) =>
		(callback: unknown, extra: unknown) =>
			target.source.viewOf(player).observe(path, observerOf(target, "observe", callback, extra)),
	observeSnapshot:
		({ target, path, player }) =>
		(callback: unknown, extra: unknown) => {
			refuseExtra(target.name, "observeSnapshot", extra);
			return target.source.viewOf(player).observeSnapshot(path, observerOf(target, "observeSnapshot", callback));
		},
	onChange:
		({ target, path, player }) =>
		(callback: unknown, extra: unknown) =>
			target.source.viewOf(player).onChange(path, observerOf(target, "onChange", callback, extra)),
	observeEntries:
		({ target, path, player }) =>
		(callback: unknown, extra: unknown) => {
			if (!hasEntries(path))
				raise(`${target.name}.observeEntries: ${describePath(path)} is not a map or a set. Use observe.`);
			return target.source
				.viewOf(player)
				.observeEntries(path, observerOf(target, "observeEntries", callback, extra));
		},
};

/** `isReady` and `waitUntilReady`. On the server the value is always there. */
export function readinessMethods(client?: { readonly isReady: boolean; waitUntilReady(): void }): Methods {
	return {
		isReady:
			({ target }) =>
			(extra: unknown) => {
				warnOfPlayer(target.name, "isReady", !target.isClient, extra);
				return client?.isReady ?? true;
			},
		waitUntilReady:
			({ target, path }) =>
			(extra: unknown) => {
				warnOfPlayer(target.name, "waitUntilReady", !target.isClient, extra);
				if (typeIs(extra, "number"))
					warnAtCaller(`${target.name}.waitUntilReady takes no timeout. To give up, poll isReady().`);
				client?.waitUntilReady();
				return target.source.get(undefined, path);
			},
	};
}
