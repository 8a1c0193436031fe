//!native
//!optimize 2
import type { Schema } from "../../../codec/schema/Schema";
import { applyChange, type Change, hasSplice, Op, spliceInto } from "../change/Change";
import { findChange } from "../change/findChange";
import { keysOf, locate, type Path } from "../Path";
import { exportRounded, exportValue, rounded, wireKey } from "../value/exportValue";
import { isSame } from "../value/isSame";
import { converts, entrySchemasOf, openShapeOf, partOf } from "../value/shapes";
import { tokenOf } from "../value/symbols";
import { emptyLike, type Entries } from "../value/tables";

/** What is known of the snapshots of one place in a wire value. It must be told of each change before that is applied. */
export interface Memo {
	/** Its last snapshot, which is right but for `parts`. After items have moved, it is a copy that is not yet frozen. */
	last?: unknown;
	/** The parts that have changed, or have been looked at, since. */
	parts?: Map<unknown, Memo>;
}

/** For a snapshot whose keys are not those of its wire table, each of its keys by the wire one. */
const keyMaps = new WeakMap<object, Entries>();
/** In a key map that has all keys. In that of an `auto` table, only tokens are. */
const MAPS_ALL = {};

/** The shape of a value whose snapshot is made of those of its parts. */
function openedShapeOf(schema: Schema, value: unknown): Schema | undefined {
	const shape = openShapeOf(schema, value);
	return shape?.kind !== "unknown" ? shape : undefined;
}

function freezeAll(value: unknown): void {
	if (!typeIs(value, "table")) return;
	table.freeze(value);
	for (const [key, item] of value as Entries) {
		freezeAll(key);
		freezeAll(item);
	}
}

function isOwnSnapshotKey(keys: Schema | undefined, key: unknown): boolean {
	return keys === undefined || (!converts(keys) && (typeIs(key, "string") || tokenOf(key) === undefined));
}

/** A wire table's key as a snapshot has it. */
export function frozenKey(keys: Schema, key: unknown): unknown {
	return isOwnSnapshotKey(keys, key) ? key : freeze(keys, wireKey(keys, key));
}

function put(copy: Entries, keys: Schema | undefined, key: unknown, item: unknown): void {
	if (isOwnSnapshotKey(keys, key)) {
		copy.set(key, item);
		return;
	}
	const keyMap: Entries = keyMaps.get(copy) ?? new Map(keys!.kind === "auto" ? [] : [[MAPS_ALL, true]]);
	const shown = keyMap.get(key) ?? frozenKey(keys!, key);
	keyMaps.set(copy, keyMap.set(key, item !== undefined ? shown : undefined));
	if (shown !== undefined) copy.set(shown, item);
}

function itemIn(snapshot: unknown, key: unknown): unknown {
	if (snapshot === undefined) return undefined;
	const keyMap = keyMaps.get(snapshot as Entries);
	// A key that a transform gives may equal the wire key of another entry.
	const shown = keyMap?.get(key) ?? (keyMap === undefined || !keyMap.has(MAPS_ALL) ? key : undefined);
	return shown !== undefined ? (snapshot as Entries).get(shown) : undefined;
}

/** A new snapshot of a wire value that is rounded. What a transform makes is the game's own, and is not frozen. */
function freeze(schema: Schema, value: unknown): unknown {
	const shape = openShapeOf(schema, value);
	if (shape === undefined || shape.kind === "unknown") {
		const copy = exportValue(schema, value);
		if (shape !== undefined) freezeAll(copy);
		return copy;
	}
	const [keys] = entrySchemasOf(shape);
	const copy = emptyLike(value as Entries);
	for (const [key, item] of value as Entries) put(copy, keys, key, freeze(partOf(shape, key)!, item));
	return table.freeze(copy);
}

/** A copy of a snapshot that can be changed, or the same table if it is one already. */
function thaw(snapshot: Entries): Entries {
	if (!table.isfrozen(snapshot)) return snapshot;
	const [copy, keyMap] = [table.clone(snapshot), keyMaps.get(snapshot)];
	if (keyMap !== undefined) keyMaps.set(copy, table.clone(keyMap));
	return copy;
}

export function partMemo(memo: Memo, key: unknown): Memo {
	let part = memo.parts?.get(key);
	if (part === undefined) {
		part = { last: itemIn(memo.last, key) };
		(memo.parts ??= new Map()).set(key, part);
	}
	return part;
}

/** The snapshot of a wire value. The server `rounds`, since it keeps what it was given. */
export function takeSnapshot(memo: Memo, schema: Schema, value: unknown, rounds: boolean): unknown {
	if (value === undefined) return undefined;
	if (memo.last === undefined) {
		if (rounds && !typeIs(value, "table")) memo.last = exportRounded(schema, value);
		else memo.last = freeze(schema, rounds ? rounded(schema, value) : value);
	}
	const parts = memo.parts;
	if (parts === undefined) return memo.last;
	const shape = openShapeOf(schema, value)!;
	const [keys] = entrySchemasOf(shape);
	let snapshot = memo.last as Entries;
	for (const [key, part] of parts) {
		const item = takeSnapshot(part, partOf(shape, key)!, (value as Entries).get(key), rounds);
		const old = itemIn(snapshot, key);
		// NaN differs from itself.
		if (item === old || (item !== item && old !== old)) continue;
		snapshot = thaw(snapshot);
		put(snapshot, keys, key, item);
	}
	memo.parts = undefined;
	memo.last = table.isfrozen(snapshot) ? snapshot : table.freeze(snapshot);
	return snapshot;
}

export function snapshotAt(memo: Memo, root: Schema, whole: unknown, path: Path, rounds: boolean): unknown {
	const [schema, value] = locate(root, whole, path);
	if (value === undefined) return undefined;
	for (const key of keysOf(path)) memo = partMemo(memo, key);
	return takeSnapshot(memo, schema!, value, rounds);
}

function expectSplice(memo: Memo, splice: Change): void {
	const added = new Map<number, Memo>();
	if (memo.last !== undefined) {
		memo.last = thaw(memo.last as Entries);
		spliceInto(memo.last as Entries, splice, {});
		for (const offset of $range(1, splice.added!)) added.set(offset, {});
	}
	spliceInto((memo.parts ??= new Map()), splice, added);
}

/** Whether a list's items give way to equal ones. They may differ on the server, in what a client is not shown. */
function swapsEquals(schema: Schema, old: unknown, patch: Change): boolean {
	if (!hasSplice(patch)) return false;
	const growth = patch.parts!.reduce((sum, { added = 0, removed = 0 }) => sum + added - removed, 0);
	return growth === 0 && isSame(schema, old, applyChange(old, patch, table.clone));
}

/** Notes a change that is about to be applied to `old`. */
export function expectInMemo(memo: Memo, schema: Schema, old: unknown, given: Change): void {
	if (memo.last === undefined && memo.parts === undefined) return;
	// A whole value may be sent for a part of which little has changed.
	const change = given.op === Op.Patch ? given : findChange(schema, old, given.value, undefined);
	if (change === undefined) return;
	const shape = change.op === Op.Patch ? openedShapeOf(schema, old) : undefined;
	if (shape === undefined) {
		memo.last = undefined;
		memo.parts = undefined;
		return;
	}
	if (swapsEquals(schema, old, change)) return;
	for (const part of change.parts!) {
		const key = part.key;
		if (part.op === Op.Splice) {
			expectSplice(memo, part);
		} else if (part.op !== Op.Patch && part.value === undefined && itemIn(memo.last, key) === undefined) {
			// Or entries that come and go between two snapshots would pile up.
			memo.parts?.delete(key);
		} else if (memo.last !== undefined || memo.parts!.has(key)) {
			expectInMemo(partMemo(memo, key), partOf(shape, key)!, (old as Entries).get(key), part);
		}
	}
}

/** A memo that knows the same, and can be told of other changes. */
export function forkMemo({ last, parts }: Memo): Memo {
	if (parts === undefined) return { last };
	const forks = new Map<unknown, Memo>();
	for (const [key, part] of parts) forks.set(key, forkMemo(part));
	const isThawed = last !== undefined && !table.isfrozen(last as Entries);
	return { last: isThawed ? table.clone(last as Entries) : last, parts: forks };
}
