//!native
//!optimize 2
import type { Field, Schema } from "../../../codec/schema/Schema";
import { lastPosition, type List } from "../../../codec/stream/lists";
import { type Change, hasSplice, Op, patchOf, replacement, spliceOf } from "../change/Change";
import { findChange } from "../change/findChange";
import { exportKey, exportValue } from "../value/exportValue";
import {
	converts,
	entrySchemasOf,
	fieldsOf,
	hasFields,
	innerOf,
	lengthOf,
	nilMarkOf,
	openShapeOf,
	partOf,
} from "../value/shapes";
import { standInOf, tokenFor, tokenOf } from "../value/symbols";
import type { Entries } from "../value/tables";

/** What comes of a value that must not be nil and cannot be given: an unseen `instanceOf`, or what `fromWire` refuses. */
const UNUSABLE: Change = replacement(undefined);

/** A key or a leaf with this client's Instances in it, or nil while one is missing. */
function asSeen(key: unknown): unknown {
	const token = tokenOf(key);
	if (token === undefined) return standInOf(key) !== undefined ? standInOf(key)!.instance : key;
	if (token.referenceCount === 0) return key;
	const references: List = {};
	for (const position of $range(1, token.referenceCount)) {
		references[position] = asSeen(token.references[position]);
		if (references[position] === undefined && token.references[position] !== undefined) return undefined;
	}
	return tokenFor(token.bytes, references, token.referenceCount, token.occurrence);
}

/** How many of some positions, which are in order, come before one. */
function countBefore(positions: readonly number[], position: number): number {
	let [low, high] = [0, positions.size()];
	while (low < high) {
		const middle = (low + high).idiv(2);
		if (positions[middle] < position) low = middle + 1;
		else high = middle;
	}
	return low;
}

/** Where an item that stays is after some splices. */
function positionAfter(splices: readonly Change[], position: number): number {
	for (const { key, removed, added } of splices) if (position >= (key as number)) position += added! - removed!;
	return position;
}

/**
 * Works out the value that a client shows from the one that the server sent, which has stand-ins for Instances. What is
 * unusable takes the nearest entry, item or optional value around it along, and nothing else.
 */
export class Projection {
	/** For each sent list that is shown without some of its items, their positions in order. */
	private readonly leftOut = new WeakMap<Entries, number[]>();
	/** The field that last made a sent struct unusable. While it does, the others need not be looked at. */
	private readonly blockers = new WeakMap<Entries, Field>();

	public constructor(
		private readonly schema: Schema,
		private readonly refuse: (reason: unknown) => void,
	) {}

	/** How `shown` must change, now that `change` has been applied to `sent`. */
	public follow(sent: unknown, shown: unknown, change: Change): Change | undefined {
		const followed = this.followPart(this.schema, sent, shown, change);
		if (followed !== UNUSABLE) return followed;
		return findChange(this.schema, shown, this.projectOrKeep(this.schema, sent, shown), undefined);
	}

	private followPart(schema: Schema, sent: unknown, shown: unknown, change: Change): Change | undefined {
		const shape = change.op === Op.Patch ? openShapeOf(schema, sent) : undefined;
		if (shape !== undefined && shape === openShapeOf(schema, shown)) {
			const parts = this.followParts(shape, sent as Entries, shown as Entries, change);
			if (parts !== undefined) return patchOf(parts);
		}
		const value = this.project(schema, sent);
		return value === UNUSABLE ? UNUSABLE : findChange(schema, shown, value, undefined);
	}

	/** Gives nil when the table must be projected as a whole. */
	private followParts(shape: Schema, sent: Entries, shown: Entries, patch: Change): Change[] | undefined {
		if (shape.kind === "array" || hasSplice(patch)) return this.followItems(partOf(shape, 1)!, sent, shown, patch);
		const [keys] = entrySchemasOf(shape);
		const parts = new Array<Change>();
		for (const change of patch.parts!) {
			const schema = partOf(shape, change.key);
			if (schema === undefined) return undefined;
			const key = keys !== undefined ? this.projectKey(keys, change.key) : change.key;
			if (key === undefined) continue;
			let part = this.followPart(schema, sent.get(change.key), shown.get(key), change);
			if (part === UNUSABLE) {
				if (keys === undefined) return undefined;
				part = shown.has(key) ? replacement(undefined) : undefined;
			}
			if (part === undefined) continue;
			part.key = key;
			parts.push(part);
		}
		return parts;
	}

	/** A list's changed items, and then splices: for items that come into sight or leave it, and those that were sent. */
	private followItems(item: Schema, sent: Entries, shown: Entries, patch: Change): Change[] {
		let leftOut = this.leftOut.get(sent) ?? [];
		const splices = patch.parts!.filter(({ op }) => op === Op.Splice);
		const parts = new Array<Change>();
		const turned = new Array<{ position: number; value: unknown }>();
		for (const change of patch.parts!) {
			if (change.op === Op.Splice) break;
			const position = change.key as number;
			const value = sent.get(positionAfter(splices, position));
			const before = countBefore(leftOut, position);
			if (leftOut[before] === position) {
				const projected = this.project(item, value);
				if (projected !== UNUSABLE) turned.push({ position, value: projected });
				continue;
			}
			const part = this.followPart(item, value, shown.get(position - before), change);
			if (part === UNUSABLE) {
				turned.push({ position, value: UNUSABLE });
			} else if (part !== undefined) {
				part.key = position - before;
				parts.push(part);
			}
		}
		for (const { position, value } of turned) {
			const before = countBefore(leftOut, position);
			const key = position - before;
			if (value === UNUSABLE) leftOut.insert(before, position);
			else leftOut.remove(before);
			// Past the end, nothing that is shown changes.
			if ((value === UNUSABLE || value === undefined) && parts.isEmpty() && key > lastPosition(shown)) continue;
			parts.push(value === UNUSABLE ? spliceOf(key, 1, 0, {}) : spliceOf(key, 0, 1, { [1]: value }));
		}
		for (const splice of splices) leftOut = this.followSplice(item, leftOut, splice, parts);
		this.noteLeftOut(sent, leftOut);
		return parts;
	}

	/** Adds to `parts` what a splice does to the list that is shown. Gives the positions that are left out after it. */
	private followSplice(item: Schema, leftOut: readonly number[], splice: Change, parts: Change[]): number[] {
		const [start, removed, added] = [splice.key as number, splice.removed!, splice.added!];
		const [before, upToEnd] = [countBefore(leftOut, start), countBefore(leftOut, start + removed)];
		const after = leftOut.filter((position) => position < start);
		const items: List = {};
		let count = 0;
		for (const offset of $range(1, added)) {
			const value = this.project(item, (splice.value as List)[offset]);
			if (value === UNUSABLE) after.push(start + offset - 1);
			else items[++count] = value;
		}
		for (const index of $range(upToEnd, leftOut.size() - 1)) after.push(leftOut[index] + added - removed);
		const shownRemoved = removed - (upToEnd - before);
		if (shownRemoved + count > 0) parts.push(spliceOf(start - before, shownRemoved, count, items));
		return after;
	}

	/** Where nothing can be left out, a field keeps what it showed last. */
	private projectOrKeep(schema: Schema, sent: unknown, shown: unknown): unknown {
		const value = this.project(schema, sent);
		if (value !== UNUSABLE) return value;
		const shape = openShapeOf(schema, sent);
		if (shape === undefined || !hasFields(shape) || shape !== openShapeOf(schema, shown)) {
			this.refuse("it holds an Instance that cannot be seen here");
			return shown;
		}
		const copy: Entries = new Map();
		for (const { key, schema: field } of fieldsOf(shape).list) {
			copy.set(key, this.projectOrKeep(field, (sent as Entries).get(key), (shown as Entries).get(key)));
		}
		return copy;
	}

	private accepts(reveal: typeof exportValue, schema: Schema, value: unknown): boolean {
		const [ok, reason] = pcall(reveal, schema, value);
		if (!ok) this.refuse(reason);
		return ok;
	}

	private projectKey(keys: Schema, sent: unknown): unknown {
		const key = asSeen(sent);
		return key !== undefined && (!converts(keys) || this.accepts(exportKey, keys, key)) ? key : undefined;
	}

	private projectEntries(keys: Schema, items: Schema, sent: Entries): Entries {
		const copy: Entries = new Map();
		for (const [sentKey, item] of sent) {
			const key = this.projectKey(keys, sentKey);
			const value = key !== undefined ? this.project(items, item) : UNUSABLE;
			if (value !== UNUSABLE) copy.set(key, value);
		}
		return copy;
	}

	private projectList(item: Schema, sent: Entries): Entries {
		const copy: Entries = new Map();
		const leftOut = new Array<number>();
		for (const position of $range(1, lengthOf(item, sent))) {
			const value = this.project(item, sent.get(position));
			if (value === UNUSABLE) leftOut.push(position);
			else copy.set(position - leftOut.size(), value);
		}
		this.noteLeftOut(sent, leftOut);
		return copy;
	}

	private noteLeftOut(sent: Entries, positions: number[]): void {
		if (positions.isEmpty()) this.leftOut.delete(sent);
		else this.leftOut.set(sent, positions);
	}

	private projectFields(shape: Schema, sent: Entries): unknown {
		const blocker = this.blockers.get(sent);
		if (blocker !== undefined && this.project(blocker.schema, sent.get(blocker.key)) === UNUSABLE) return UNUSABLE;
		const copy = table.clone(sent);
		for (const field of fieldsOf(shape).list) {
			const value = this.project(field.schema, sent.get(field.key));
			if (value === UNUSABLE) {
				this.blockers.set(sent, field);
				return UNUSABLE;
			}
			copy.set(field.key, value);
		}
		if (blocker !== undefined) this.blockers.delete(sent);
		return copy;
	}

	private project(schema: Schema, sent: unknown): unknown {
		if (sent === undefined) return undefined;
		if (schema.kind === "transform") {
			const value = sent === nilMarkOf(schema) ? sent : (this.project(schema.item, sent) ?? nilMarkOf(schema));
			return value !== UNUSABLE && this.accepts(exportValue, schema, value) ? value : UNUSABLE;
		}
		const inner = innerOf(schema, sent);
		if (inner !== undefined) {
			const value = this.project(inner, sent);
			return value === UNUSABLE && schema.kind === "optional" ? undefined : value;
		}
		if (!typeIs(sent, "table")) return asSeen(sent) ?? (schema.kind === "instanceOf" ? UNUSABLE : undefined);
		if (schema.kind === "array") return this.projectList(schema.item, sent as Entries);
		if (hasFields(schema)) return this.projectFields(schema, sent as Entries);
		const [keys, items] = entrySchemasOf(schema);
		return this.projectEntries(keys ?? schema, items ?? schema, sent as Entries);
	}
}
