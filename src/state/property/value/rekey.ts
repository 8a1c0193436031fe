//!native
//!optimize 2
import type { Schema } from "../../../codec/schema/Schema";
import { importValue } from "./importValue";
import { comparerOf } from "./isSame";
import { keyFor } from "./keys";
import { emptyLike, type Entries, isMutable } from "./tables";

// A game mostly sets a map again with the keys that it had, and encoding each to find its entry would be most of the work.

/** What the keys that a game gave for one wire table came to. */
interface Memo {
	readonly stored: WeakMap<object, unknown>;
	/** For a key that may be changed in place, its wire value when it was looked up. */
	readonly contents: WeakMap<object, unknown>;
	count: number;
}

/** A smaller table is not worth the memory. */
const FEWEST_REMEMBERED = 16;

const memos = new WeakMap<Entries, Memo>();

function memoFor(old: Entries, size: number): Memo | undefined {
	if (size < FEWEST_REMEMBERED) return undefined;
	let memo = memos.get(old);
	// Numbers and vectors are never collected, so keys that are given no more must be dropped here.
	if (memo === undefined || memo.count > size * 2) {
		memo = { stored: new WeakMap(), contents: new WeakMap(), count: 0 };
		memos.set(old, memo);
	}
	return memo;
}

function lookUp(keys: Schema, given: object, depthLeft: number, memo: Memo | undefined): unknown {
	const wire = importValue(keys, given, depthLeft);
	const key = keyFor(keys, wire, 0);
	// An Instance would be kept alive by its own token.
	if (memo === undefined || typeIs(given, "Instance")) return key;
	memo.stored.set(given, key);
	if (isMutable(given)) memo.contents.set(given, wire);
	memo.count += 1;
	return key;
}

/**
 * A game's items under the keys that `old`, a wire table of `size` entries, has or would have for them. Nil when two
 * keys come to the same. `keys` must not convert.
 */
export function rekey(
	keys: Schema,
	old: Entries,
	size: number,
	fresh: Entries,
	depthLeft: number,
): Entries | undefined {
	const memo = memoFor(old, size);
	const compare = comparerOf(keys);
	const entries = emptyLike(old);
	for (const [given, item] of fresh as Map<object, unknown>) {
		let key = memo?.stored.get(given);
		if (key === undefined || (isMutable(given) && !compare(memo!.contents.get(given), given))) {
			key = lookUp(keys, given, depthLeft, memo);
		}
		if (entries.has(key)) return undefined;
		entries.set(key, item);
	}
	return entries;
}
