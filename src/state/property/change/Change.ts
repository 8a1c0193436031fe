//!native
//!optimize 2
import { lastPosition, type List, moveList } from "../../../codec/stream/lists";
import type { Entries } from "../value/tables";
import { forgetKeys, noteKey } from "./keyNames";

export const enum Op {
	Replace,
	/** Some of a table's parts change. */
	Patch,
	/** An entry of a map goes, or the last item of a list. */
	Remove,
	/** Items of a list give way to others, and the rest move. */
	Splice,
}

/** How a wire value changes, as a tree that reaches no further than the change does. */
export interface Change {
	readonly op: Op;
	/** Where it applies in the table that its parent patches. */
	key?: unknown;
	/** The new value, or the items that a splice puts in. */
	readonly value?: unknown;
	/** Of a patch, in order, and never empty. */
	readonly parts?: readonly Change[];
	readonly removed?: number;
	readonly added?: number;
	/** Whether a patch only leads to a part that was set, so that the rest of its table need not be looked at. */
	readonly isPath?: boolean;
	/** For a receiver from whom parts are hidden: the old value as they have it, or a table with the keys that they have. */
	readonly before?: unknown;
	readonly named?: Entries;
}

export function replacement(value: unknown): Change {
	return { op: Op.Replace, key: undefined, value };
}

export function patchOf(parts: readonly Change[] | undefined): Change | undefined {
	return parts !== undefined && !parts.isEmpty() ? { op: Op.Patch, key: undefined, parts } : undefined;
}

export function spliceOf(position: number, removed: number, added: number, items: object): Change {
	return { op: Op.Splice, key: position, value: items, removed, added };
}

/** The change to a whole value that is `change` to its part at the end of some keys. */
export function within(keys: readonly defined[], change: Change): Change {
	for (const position of $range(keys.size(), 1, -1)) {
		change.key = keys[position - 1];
		change = { op: Op.Patch, key: undefined, parts: [change], isPath: true };
	}
	return change;
}

export function hasSplice({ parts }: Change): boolean {
	// Splices come last.
	return parts![parts!.size() - 1].op === Op.Splice;
}

/** Moves a list's items as a splice does, and puts `items` in. */
export function spliceInto(entries: object, { key, removed, added }: Change, items: object): void {
	const list = entries as List;
	forgetKeys(entries as Entries);
	const position = key as number;
	// Moving from past the end as well clears what a removal leaves behind.
	moveList(list, position + removed!, lastPosition(list) + removed!, position + added!, list);
	moveList(items as List, 1, added!, position, list);
}

/** Returns the changed value. Tables are changed in place, unless `claim` gives another to change instead. */
export function applyChange(value: unknown, change: Change, claim?: (entries: Entries) => Entries): unknown {
	if (change.op !== Op.Patch) return change.value;
	const target = claim !== undefined ? claim(value as Entries) : (value as Entries);
	for (const part of change.parts!) {
		if (part.op === Op.Splice) {
			spliceInto(target, part, part.value as List);
		} else {
			const old = target.get(part.key);
			const fresh = applyChange(old, part, claim);
			target.set(part.key, fresh);
			if ((old === undefined) !== (fresh === undefined)) noteKey(target, part.key, fresh !== undefined);
		}
	}
	return target;
}
