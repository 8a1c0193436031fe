//!native
//!optimize 2
import type { Schema } from "../../../codec/schema/Schema";
import { lastPosition, type List } from "../../../codec/stream/lists";
import { type Change, Op, spliceInto, spliceOf } from "../change/Change";
import { findChange } from "../change/findChange";
import { isList, noteKey } from "../change/keyNames";
import { isSame } from "../value/isSame";
import { hasFields, partOf, shapeOf } from "../value/shapes";
import { cloneTree, type Entries } from "../value/tables";
import { expectInMemo, type Memo } from "../watch/snapshots";

/** How a table of a draft came from the one that it is a copy of. */
interface Edit {
	readonly original: Entries;
	readonly keys: Set<unknown>;
	/** Once items have moved: by position, where each was in the original. */
	origins?: Map<number, number>;
}

function pathOf(parts: Change[]): Change | undefined {
	return parts.isEmpty() ? undefined : { op: Op.Patch, key: undefined, parts, isPath: true };
}

/** A wire value as a transaction has changed it. It copies each table that it changes, so its base stays as it is. */
export class Draft {
	/** Set by whoever first needs a snapshot of it. */
	public memo?: Memo;
	private value: unknown;
	/** Its first change, while that is the only one. It is not applied until the draft is read, which most are not. */
	private only?: Change;
	private unapplied?: Change;
	private isChanged = false;
	private readonly edits = new Map<unknown, Edit>();

	public constructor(
		private readonly schema: Schema,
		private readonly base: unknown,
	) {
		this.value = base;
	}

	public read(): unknown {
		if (this.unapplied !== undefined) this.value = this.apply(this.value, this.unapplied);
		this.unapplied = undefined;
		return this.value;
	}

	public add(change: Change): void {
		const old = this.read();
		if (this.memo !== undefined) expectInMemo(this.memo, this.schema, old, change);
		this.only = this.isChanged ? undefined : change;
		this.unapplied = change;
		this.isChanged = true;
	}

	/** The one change that takes a wire value to this draft's, if they differ. */
	public changeFrom(old: unknown): Change | undefined {
		return old === this.base && this.only !== undefined ? this.only : this.compare(this.schema, old, this.read());
	}

	private apply(value: unknown, change: Change): unknown {
		if (change.op !== Op.Patch) return change.value;
		const target = this.edits.has(value) ? (value as Entries) : table.clone(value as Entries);
		const edit = this.edits.get(target) ?? { original: value as Entries, keys: new Set() };
		this.edits.set(target, edit);
		for (const part of change.parts!) {
			if (part.op === Op.Splice) {
				if (edit.origins === undefined) {
					edit.origins = new Map();
					const length = math.min(lastPosition(target), lastPosition(edit.original));
					for (const position of $range(1, length)) edit.origins.set(position, position);
				}
				spliceInto(edit.origins, part, {});
				spliceInto(target, part, part.value as List);
				continue;
			}
			const old = target.get(part.key);
			const fresh = this.apply(old, part);
			target.set(part.key, fresh);
			edit.keys.add(part.key);
			if ((old === undefined) !== (fresh === undefined)) noteKey(target, part.key, fresh !== undefined);
		}
		return target;
	}

	private compare(schema: Schema, old: unknown, fresh: unknown): Change | undefined {
		const edit = typeIs(fresh, "table") ? this.edits.get(fresh) : undefined;
		if (edit === undefined || edit.original !== old) return findChange(schema, old, fresh, undefined);
		const shape = shapeOf(schema, old);
		const [before, after] = [old as Entries, fresh as Entries];
		if (edit.origins === undefined) {
			const parts = new Array<Change>();
			for (const key of edit.keys) this.addPart(parts, shape, key, before.get(key), after.get(key));
			return pathOf(parts);
		}
		// Items may have gone, and equal ones come.
		if (isSame(schema, old, fresh)) return undefined;
		if (shape.kind === "array" || (isList(before) && isList(after)))
			return this.compareItems(shape, before, after, edit.origins);
		// A copy, or a table that has moved would be in two places.
		return findChange(schema, old, cloneTree(fresh), undefined);
	}

	private addPart(parts: Change[], shape: Schema, key: unknown, old: unknown, fresh: unknown): void {
		if (old === fresh) return;
		const isRemoved = fresh === undefined && !hasFields(shape);
		const part: Change | undefined = isRemoved ? { op: Op.Remove } : this.compare(partOf(shape, key)!, old, fresh);
		if (part === undefined) return;
		part.key = key;
		parts.push(part);
	}

	/** The changes to the items that stay, and then a splice for each run of those that come or go. */
	private compareItems(
		shape: Schema,
		old: Entries,
		fresh: Entries,
		origins: Map<number, number>,
	): Change | undefined {
		const [parts, splices] = [new Array<Change>(), new Array<Change>()];
		const [oldLength, newLength] = [lastPosition(old), lastPosition(fresh)];
		let [lastOrigin, lastKept] = [0, 0];
		for (const position of $range(1, newLength + 1)) {
			const origin = position <= newLength ? origins.get(position) : oldLength + 1;
			if (origin === undefined) continue;
			const [removed, added] = [origin - lastOrigin - 1, position - lastKept - 1];
			if (removed + added > 0) {
				const items: List = {};
				for (const offset of $range(1, added)) items[offset] = fresh.get(lastKept + offset);
				splices.push(spliceOf(lastKept + 1, removed, added, items));
			}
			if (position <= newLength) this.addPart(parts, shape, origin, old.get(origin), fresh.get(position));
			[lastOrigin, lastKept] = [origin, position];
		}
		for (const splice of splices) parts.push(splice);
		return pathOf(parts);
	}
}
