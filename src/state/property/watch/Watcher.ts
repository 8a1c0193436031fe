//!native
//!optimize 2
import { primitives } from "../../../codec/schema/primitives";
import type { Schema } from "../../../codec/schema/Schema";
import { runInThread } from "../../../scheduling/runInThread";
import { type Change, hasSplice, Op, replacement } from "../change/Change";
import { exportKey, type Reveal } from "../value/exportValue";
import { isSame } from "../value/isSame";
import { entrySchemasOf, openShapeOf } from "../value/shapes";
import { cloneTree, type Entries } from "../value/tables";
import { calls } from "./calls";

/** The schema and the wire value of a part, which are nil where it is absent. */
type Located = LuaTuple<[Schema | undefined, unknown]>;

/** What a watcher looks at. */
export interface Subject {
	readonly locate: () => Located;
	readonly reveal: Reveal;
}

/** One function that observes one part. */
export interface Watcher {
	/** Told of a change to its part before that is applied. One above the part comes as a `Replace` or a `Splice`. */
	expect(schema: Schema | undefined, old: unknown, change: Change): void;
	isConnected: boolean;
}

const ANY_VALUE = primitives.auto as unknown as Schema;

/** The old value as it must be kept until after the change. One that is replaced is not touched again. */
function keep(old: unknown, { op }: Change): unknown {
	return op === Op.Patch || op === Op.Splice ? cloneTree(old) : old;
}

function differs(oldSchema: Schema | undefined, old: unknown, schema: Schema | undefined, value: unknown): boolean {
	// A part has another schema in another variant of a union.
	return !isSame(schema !== undefined && schema === oldSchema ? schema : ANY_VALUE, old, value);
}

export function copyOf(reveal: Reveal, schema: Schema | undefined, value: unknown): unknown {
	return value !== undefined ? reveal(schema!, value) : undefined;
}

/** Calls `callback(value)`, or `callback(value, old)`, after each change. Changes that overtake the call join it. */
export function watchValue({ locate, reveal }: Subject, callback: Callback, wantsOld: boolean): Watcher {
	let [isDue, isCertain] = [false, false];
	let oldSchema: Schema | undefined;
	let old: unknown;
	const tell = (schema: Schema | undefined, value: unknown): void => {
		const [lastSchema, last] = [oldSchema, old];
		old = undefined;
		if (wantsOld) callback(copyOf(reveal, schema, value), copyOf(reveal, lastSchema, last));
		else callback(copyOf(reveal, schema, value));
	};
	// One for all changes, since at most one call is due.
	const call = (): void => {
		isDue = false;
		const [schema, value] = locate();
		if (watcher.isConnected && (isCertain || differs(oldSchema, old, schema, value)))
			runInThread(tell, schema, value);
		else old = undefined;
	};
	const watcher: Watcher = {
		isConnected: true,
		expect(schema, current, change) {
			if (isDue) return;
			isCertain = change.op === Op.Patch && !wantsOld;
			oldSchema = schema;
			old = isCertain ? undefined : keep(current, change);
			calls.add(call);
			isDue = true;
		},
	};
	return watcher;
}

/** Calls `callback(snapshot)` after each change. `tell` makes the first call. */
export function watchSnapshots(take: () => unknown, callback: Callback): Watcher & { readonly tell: () => void } {
	let [isDue, hasTold] = [false, false];
	let last: unknown;
	const tell = (): void => {
		const snapshot = take();
		if (hasTold && (snapshot === last || (snapshot !== snapshot && last !== last))) return;
		[hasTold, last] = [true, snapshot];
		callback(snapshot);
	};
	const call = (): void => {
		isDue = false;
		if (watcher.isConnected) runInThread(tell);
	};
	const watcher: Watcher & { readonly tell: () => void } = {
		isConnected: true,
		tell,
		expect() {
			if (!isDue) calls.add(call);
			isDue = true;
		},
	};
	return watcher;
}

function entriesIn(
	schema: Schema | undefined,
	value: unknown,
): LuaTuple<[Entries, Schema, Schema] | [undefined, undefined, undefined]> {
	const shape = schema !== undefined ? openShapeOf(schema, value) : undefined;
	if (shape === undefined) return $tuple(undefined, undefined, undefined);
	const [keys, items] = entrySchemasOf(shape);
	if (keys === undefined) return $tuple(undefined, undefined, undefined);
	return $tuple(value as Entries, keys, items);
}

/** Calls `callback(key, value, old)` for each entry that is added, changed or removed. */
export function watchEntries({ locate, reveal }: Subject, callback: Callback): Watcher {
	const due = new Set<unknown>();
	const currentEntries = (): ReturnType<typeof entriesIn> => {
		const [schema, value] = locate();
		return entriesIn(schema, value);
	};
	const expectEntry = (keys: Schema, key: unknown, oldItems: Schema, old: unknown): void => {
		if (due.has(key)) return;
		calls.add(() => {
			due.delete(key);
			const [entries, , items] = currentEntries();
			const value = entries?.get(key);
			if (!watcher.isConnected || !differs(oldItems, old, items, value)) return;
			runInThread(() =>
				callback(exportKey(keys, key), copyOf(reveal, items, value), copyOf(reveal, oldItems, old)),
			);
		});
		due.add(key);
	};
	const expectAdded = (): void => {
		const [entries, keys, items] = currentEntries();
		if (entries !== undefined) for (const [key] of entries) expectEntry(keys!, key, items!, undefined);
	};
	const watcher: Watcher = {
		isConnected: true,
		expect(schema, old, change) {
			const isEntryByEntry = change.op === Op.Patch && !hasSplice(change);
			if (!isEntryByEntry) calls.prepare(expectAdded);
			const [entries, keys, items] = entriesIn(schema, old);
			if (entries === undefined) return;
			if (!isEntryByEntry) {
				for (const [key, item] of entries) expectEntry(keys!, key, items!, keep(item, change));
			} else {
				for (const part of change.parts!)
					expectEntry(keys!, part.key, items!, keep(entries.get(part.key), part));
			}
		},
	};
	return watcher;
}

/** What a watcher is told of a part whose parent is replaced, and of one in a list whose items move. */
export const REPLACED = replacement(undefined);
export const MOVED: Change = { op: Op.Splice };
