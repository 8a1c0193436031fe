//!native
//!optimize 2
import { plainTable } from "../../../codec/stream/plainTable";
import { reject } from "../../../codec/stream/Writer";

// A property keeps a private copy of its value in wire form: transforms applied, and each key something that both sides
// can look up. Changes are found in it and applied to it, and games only ever get copies.

export type Entries = Map<unknown, unknown>;

/** A game's table with its entries where a loop finds them, and not behind a metatable. Rejects any other value. */
export function expectTable(value: unknown): Entries {
	if (!typeIs(value, "table")) reject();
	return plainTable(value);
}

/** Whether a value can be changed in place. Of the datatypes that have a data type, only a Font can. */
export function isMutable(value: unknown): boolean {
	return typeIs(value, "table") || typeIs(value, "buffer") || typeIs(value, "Font");
}

/** A value that is no table, or a copy of it if it can be changed in place. */
export function copyLeaf(value: unknown): unknown {
	if (typeIs(value, "buffer")) return buffer.fromstring(buffer.tostring(value));
	return typeIs(value, "userdata") && typeIs(value, "Font")
		? new Font(value.Family, value.Weight, value.Style)
		: value;
}

/** A copy of a wire value that shares no table with it. */
export function cloneTree(value: unknown): unknown {
	if (!typeIs(value, "table")) return value;
	const copy = table.clone(value as Entries);
	for (const [key, item] of copy) if (typeIs(item, "table")) copy.set(key, cloneTree(item));
	return copy;
}

/** An empty table with room for as many entries as another has. */
export function emptyLike(entries: Entries): Entries {
	const copy = table.clone(entries);
	copy.clear();
	return copy;
}

function countDown(entries: Entries, left: number): number {
	for (const [, item] of entries) {
		left = typeIs(item, "table") ? countDown(item as Entries, left) : left - 1;
		if (left < 0) break;
	}
	return left;
}

/** Whether a wire value holds more than `count` values that are no tables. It looks at no more than that. */
export function hasMoreLeaves(value: unknown, count: number): boolean {
	return typeIs(value, "table") && countDown(value as Entries, count) < 0;
}

/** A table that does not keep its values alive. */
export function weakValues<Key, Value>(): Map<Key, Value> {
	return setmetatable(new Map<Key, Value>(), { __mode: "v" });
}
