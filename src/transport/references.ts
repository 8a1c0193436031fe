//!native
//!optimize 2
import type { Encoded } from "../codec/encoding";
import { type List, newList } from "../codec/stream/lists";

// References travel beside a batch's bytes. A few Instances are the remote call's own arguments, of which one that its
// receiver cannot see arrives as nil. Any others go in one list. A remote cuts a list short at such an Instance, so each
// is in a box, a table of its own, which then merely arrives empty.

export const MOST_UNBOXED = 4;

const BOX_BYTES = 2;
/** What an Instance is taken to add to a call, with or without its box. */
export const INSTANCE_BYTES = 9;
// Upper estimates of what Roblox spends on a value, since it documents none.
const VALUE_BYTES: Partial<Record<string, number>> = {
	nil: 1,
	boolean: 2,
	number: 9,
	Instance: INSTANCE_BYTES - BOX_BYTES,
	EnumItem: 9,
	Vector2: 9,
	Vector3: 13,
	Color3: 13,
	NumberSequence: 250,
	ColorSequence: 410,
};
const OTHER_VALUE_BYTES = 50;

/** Infinite for tables nested more than `depthLeft` deep. */
function valueBytes(value: unknown, depthLeft: number): number {
	const fixed = VALUE_BYTES[typeOf(value)];
	if (fixed !== undefined) return fixed;
	if (typeIs(value, "string")) return value.size() + 5;
	if (typeIs(value, "buffer")) return buffer.len(value) + 5;
	if (!typeIs(value, "table")) return OTHER_VALUE_BYTES;
	if (depthLeft <= 0) return math.huge;
	let bytes = 4;
	let position = 0;
	for (const [key, entry] of value as Map<unknown, unknown>) {
		position += 1;
		bytes += valueBytes(entry, depthLeft - 1) + (key === position ? 0 : valueBytes(key, depthLeft - 1));
		if (bytes === math.huge) break;
	}
	return bytes;
}

/** What references `first` to `last` add to a remote call. */
export function referenceBytes(references: List, first: number, last: number, maxDepth: number): number {
	let bytes = 0;
	for (const position of $range(first, last)) {
		const value = references[position];
		bytes += typeIs(value, "Instance") ? INSTANCE_BYTES : BOX_BYTES + valueBytes(value, maxDepth);
		if (bytes === math.huge) break;
	}
	return bytes;
}

/** What a message adds to a remote call, with its references. */
export function encodedBytes({ bytes, references, referenceCount }: Encoded): number {
	return buffer.len(bytes) + (referenceCount > 0 ? referenceBytes(references, 1, referenceCount, math.huge) : 0);
}

/** Gives the first `last` of a list as results, which as a call's last argument are all passed on. */
export const spread = (table as unknown as { unpack: (list: List, first: 1, last: number) => never }).unpack;

const isUnboxable = (value: unknown): boolean => value === undefined || typeIs(value, "Instance");

/** The arguments that carry references, and their number. */
export function toArguments(references: List, count: number): LuaTuple<[List, number]> {
	let needsBoxes = count > MOST_UNBOXED;
	for (const position of $range(1, math.min(count, MOST_UNBOXED))) needsBoxes ||= !isUnboxable(references[position]);
	// A copy, since the list may hold more than these, now or later.
	const copy = newList(count);
	for (const position of $range(1, count))
		copy[position] = needsBoxes ? [references[position]] : references[position];
	if (!needsBoxes) return $tuple(copy, count);
	return $tuple([copy] as List, 1);
}

/** The arguments of a remote call after its bytes. */
export type Arguments = [unknown?, unknown?, unknown?, unknown?];

/**
 * The references that arguments carry, or nil if they carry none as they should. Unboxed ones that were not seen cannot be
 * told from none, so `count` is how many there may be, and `arrived` how many there are at least.
 */
export function fromArguments(
	given: Arguments,
): LuaTuple<[references: List | undefined, count: number, arrived: number]> {
	const boxes = given[0];
	let count = 0;
	if (!typeIs(boxes, "table")) {
		for (const position of $range(1, MOST_UNBOXED)) {
			if (!isUnboxable(given[position - 1])) return $tuple(undefined, 0, 0);
			if (given[position - 1] !== undefined) count = position;
		}
		return $tuple(given as List, MOST_UNBOXED, count);
	}
	const references = newList((boxes as defined[]).size());
	for (const [position, box] of boxes as Map<unknown, unknown>) {
		count += 1;
		if (position !== count || !typeIs(box, "table")) return $tuple(undefined, 0, 0);
		references[count] = (box as [unknown])[0];
	}
	return $tuple(count > 0 ? references : undefined, count, count);
}
