//!native
//!optimize 2
import type { Entries } from "../value/tables";

// A string or number key that both sides have travels as a short name. Names follow from a table's keys alone, and not
// from its past, so one update serves clients that came by the value in different ways.
//
// In a small table a key's name is its rank, from 1. In a large one it is its hash, and its rank among keys that share it.

type Named = string | number;
type Bucket = Named | readonly Named[];

const MOST_RANKS = 15;
// A prime, and the last name of the first rank still makes a step of three bytes.
const HASHES = 262127;

/** What is known of large tables. Each is worked out when it is first needed, and then kept up to date. */
const indexes = new WeakMap<Entries, Map<number, Bucket>>();
const sizes = new WeakMap<Entries, number>();
const lists = new WeakSet<Entries>();

const numberBytes = buffer.create(8);

function isNamed(key: unknown): key is Named {
	return typeIs(key, "string") || typeIs(key, "number");
}

function precedes(first: Named, second: Named): boolean {
	return typeIs(first, "number") === typeIs(second, "number")
		? (first as string) < (second as string)
		: typeIs(first, "number");
}

function hashOf(key: Named): number {
	let bytes = numberBytes;
	if (typeIs(key, "string")) bytes = buffer.fromstring(key + "   ");
	// Adding 0 makes -0, which is the same key, into 0.
	else buffer.writef64(bytes, 0, key + 0);
	let hash = 0;
	for (const at of $range(0, buffer.len(bytes) - 4, 4)) hash = (hash * 65599 + buffer.readu32(bytes, at)) % HASHES;
	return hash;
}

// Buckets are replaced and never changed, since copies of an index share them.
function addKey(index: Map<number, Bucket>, key: Named): void {
	const hash = hashOf(key);
	const bucket = index.get(hash);
	if (bucket === undefined) index.set(hash, key);
	else index.set(hash, (isNamed(bucket) ? [bucket, key] : [...bucket, key]).sort(precedes));
}

function removeKey(index: Map<number, Bucket>, key: Named): void {
	const hash = hashOf(key);
	const bucket = index.get(hash)!;
	if (isNamed(bucket) || bucket.size() === 1) index.delete(hash);
	else
		index.set(
			hash,
			bucket.filter((other) => other !== key),
		);
}

function indexOf(entries: Entries): Map<number, Bucket> {
	let index = indexes.get(entries);
	if (index === undefined) {
		index = new Map();
		for (const [key] of entries) if (isNamed(key)) addKey(index, key);
		indexes.set(entries, index);
	}
	return index;
}

function rankOf(entries: Entries, key: Named): number | undefined {
	let [count, rank] = [0, 1];
	for (const [other] of entries) {
		count += 1;
		if (count > MOST_RANKS) return undefined;
		if (isNamed(other) && precedes(other, key)) rank += 1;
	}
	return rank;
}

/** The name of a key that a table has, or nil when the key itself is as short. `keyBits` is the least that one takes. */
export function nameOf(entries: Entries, key: unknown, keyBits: number): number | undefined {
	if (!isNamed(key)) return undefined;
	const rank = indexes.has(entries) ? undefined : rankOf(entries, key);
	if (rank !== undefined) return rank;
	if (typeIs(key, "string") ? key.size() < 2 : keyBits <= 16 && key % 1 === 0 && math.abs(key) < 2 ** 14)
		return undefined;
	const hash = hashOf(key);
	const bucket = indexOf(entries).get(hash)!;
	return MOST_RANKS + 1 + hash + (isNamed(bucket) ? 0 : bucket.indexOf(key) * HASHES);
}

export function keyNamed(entries: Entries, name: number): Named | undefined {
	if (name <= MOST_RANKS) {
		const keys = new Array<Named>();
		for (const [key] of entries) if (isNamed(key)) keys.push(key);
		return keys.sort(precedes)[name - 1];
	}
	const [rank, hash] = [(name - MOST_RANKS - 1).idiv(HASHES), (name - MOST_RANKS - 1) % HASHES];
	const bucket = indexOf(entries).get(hash);
	return isNamed(bucket) ? bucket : bucket?.[rank];
}

/** How many entries a table has, without counting them each time. */
export function sizeOf(entries: Entries): number {
	if (!sizes.has(entries)) sizes.set(entries, entries.size());
	return sizes.get(entries)!;
}

/** Whether a table's keys are the positions from 1 on, and no others. */
export function isList(entries: Entries): boolean {
	if (lists.has(entries)) return true;
	const size = sizeOf(entries);
	for (const position of $range(1, size)) if (!entries.has(position)) return false;
	lists.add(entries);
	return true;
}

/** Must be told of a list whose items move. */
export function forgetKeys(entries: Entries): void {
	indexes.delete(entries);
	sizes.delete(entries);
	lists.delete(entries);
}

/** Must be told of each key that a map gains or loses. */
export function noteKey(entries: Entries, key: unknown, isAdded: boolean): void {
	const [index, size] = [indexes.get(entries), sizes.get(entries)];
	if (size !== undefined) {
		sizes.set(entries, isAdded ? size + 1 : size - 1);
		if (key !== (isAdded ? size + 1 : size)) lists.delete(entries);
	}
	if (index === undefined || !isNamed(key)) return;
	if (isAdded) addKey(index, key);
	else removeKey(index, key);
}

/** A shallow copy of a table, whose keys need not be hashed again. */
export function cloneWithNames(entries: Entries): Entries {
	const [copy, index] = [table.clone(entries), indexes.get(entries)];
	if (index !== undefined) indexes.set(copy, table.clone(index));
	return copy;
}
