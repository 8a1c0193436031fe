//!native
//!optimize 2
import type { Schema, SchemaOf } from "../../../codec/schema/Schema";
import { resolveLazy } from "../../../codec/schema/walk";
import { reject } from "../../../codec/stream/Writer";
import { checkedLength, checkSize, importValue } from "../value/importValue";
import { agrees, comparerOf, isSame } from "../value/isSame";
import { isOwnKey } from "../value/keys";
import { rekey } from "../value/rekey";
import { converts, entrySchemasOf, fieldsOf, lengthOf, limitsEntries, nilMarkOf, variantOf } from "../value/shapes";
import { type Entries, expectTable } from "../value/tables";
import { type Change, Op, patchOf, replacement, spliceOf } from "./Change";
import { findListEdit } from "./findListEdit";

// A game's value is compared with the wire value where it stands, and only what differs is imported. `depthLeft` is nil
// when `given` is a wire value already.
type Depth = number | undefined;

// Comparing an entry before looking into it is quicker, but goes through a changed one again for each table around it.
// That tells among few entries, and beneath many `levels` of tables.
const FEW_ENTRIES = 8;
const MOST_LEVELS_COMPARED = 6;

function wireForm(schema: Schema, given: unknown, depthLeft: Depth): unknown {
	return depthLeft !== undefined ? importValue(schema, given, depthLeft) : given;
}

function afterImport(schema: Schema, old: unknown, given: unknown, depthLeft: number): Change | undefined {
	return findChange(schema, old, importValue(schema, given, depthLeft), undefined);
}

function deeper(depthLeft: Depth): Depth {
	return depthLeft === undefined ? undefined : depthLeft > 0 ? depthLeft - 1 : reject();
}

function addPart(parts: Change[], key: unknown, part: Change | undefined): void {
	if (part === undefined) return;
	part.key = key;
	parts.push(part);
}

function findInFields(
	shape: Schema,
	old: Entries,
	given: unknown,
	depthLeft: Depth,
	levels: number,
): Change | undefined {
	if (!typeIs(given, "table")) reject();
	const parts = new Array<Change>();
	for (const { key, schema } of fieldsOf(shape).list) {
		addPart(parts, key, findChange(schema, old.get(key), (given as Entries).get(key), depthLeft, levels));
	}
	return patchOf(parts);
}

function findInEntries(
	shape: Schema,
	old: Entries,
	given: unknown,
	depthLeft: Depth,
	levels: number,
	isRekeyed = false,
): Change | undefined {
	const [keys, items] = entrySchemasOf(shape) as LuaTuple<[Schema, Schema]>;
	if (depthLeft !== undefined && converts(keys)) return afterImport(shape, old, given, depthLeft);
	const fresh = expectTable(given);
	const size = old.size();
	let unmatched = size;
	const itemDepth = shape.kind === "auto" ? deeper(depthLeft) : depthLeft;
	const compare = comparerOf(items);
	const comparesFirst =
		size > FEW_ENTRIES && levels < MOST_LEVELS_COMPARED && (depthLeft === undefined || !converts(items));
	const parts = new Array<Change>();
	for (const [key, item] of fresh) {
		const kept = old.get(key);
		if (kept !== undefined) {
			unmatched -= 1;
			if (
				comparesFirst &&
				(kept === item || (typeIs(item, "table") ? compare(kept, item) : agrees(compare, old, key, item)))
			)
				continue;
		} else if (depthLeft !== undefined && !isRekeyed && !isOwnKey(keys, key)) {
			const rekeyed = size > 0 ? rekey(keys, old, size, fresh, itemDepth!) : undefined;
			if (rekeyed === undefined) return afterImport(shape, old, given, depthLeft);
			return findInEntries(shape, old, rekeyed, depthLeft, levels, true);
		} else if (size === 0) {
			const value = wireForm(shape, given, depthLeft) as Entries;
			return value.isEmpty() ? undefined : replacement(value);
		}
		addPart(parts, key, findChange(items, kept, item, itemDepth, levels + 1));
	}
	if (unmatched > 0) for (const [key] of old) if (!fresh.has(key)) parts.push({ op: Op.Remove, key });
	return patchOf(parts);
}

function findInList(
	shape: Schema & { readonly item: Schema },
	old: Entries,
	given: unknown,
	depthLeft: Depth,
	levels: number,
): Change | undefined {
	const item = shape.item;
	if (depthLeft !== undefined && converts(item)) return afterImport(shape, old, given, depthLeft);
	const fresh = expectTable(given);
	const newLength = depthLeft !== undefined ? checkedLength(item, fresh) : lengthOf(item, fresh);
	const { changed, runs } = findListEdit(
		item,
		old,
		lengthOf(item, old),
		fresh,
		newLength,
		levels < MOST_LEVELS_COMPARED,
	);
	const parts = new Array<Change>();
	for (const position of changed)
		addPart(parts, position, findChange(item, old.get(position), fresh.get(position), depthLeft, levels + 1));
	for (const { position, removed, added } of runs) {
		if (removed === 0 && added === 0) continue;
		const items: Entries = new Map();
		for (const offset of $range(1, added))
			items.set(offset, wireForm(item, fresh.get(position + offset - 1), depthLeft));
		parts.push(spliceOf(position, removed, added, items));
	}
	return patchOf(parts);
}

function findInBounded(
	schema: SchemaOf<"bounded">,
	old: unknown,
	given: unknown,
	depthLeft: Depth,
	levels: number,
): Change | undefined {
	if (depthLeft !== undefined) {
		// Rounding can make keys the same, so only the wire value shows whether there are enough.
		if (schema.min > 1) return afterImport(schema, old, given, depthLeft);
		checkSize(schema, expectTable(given));
	}
	return findChange(schema.item, old, given, depthLeft, levels);
}

/**
 * How `old` must change to become `given`, or nil when a receiver could not tell them apart. For a wrong value it raises
 * anything at all, or gives a change that cannot be written.
 */
export function findChange(
	schema: Schema,
	old: unknown,
	given: unknown,
	depthLeft: Depth,
	levels = 0,
): Change | undefined {
	if (old === undefined || given === undefined) {
		const value = wireForm(schema, given, depthLeft);
		if (old !== undefined && value !== undefined) return findChange(schema, old, value, undefined);
		return old === value ? undefined : replacement(value);
	}
	if (depthLeft === undefined && old === given) return undefined;
	switch (schema.kind) {
		case "struct":
		case "tuple":
			return findInFields(schema, old as Entries, given, depthLeft, levels);
		case "map":
		case "set":
			return findInEntries(schema, old as Entries, given, depthLeft, levels);
		case "auto":
			if (typeIs(old, "table") && typeIs(given, "table"))
				return findInEntries(schema, old as Entries, given, depthLeft, levels);
			break;
		case "array":
			return findInList(schema, old as Entries, given, depthLeft, levels);
		case "flags":
			return findInFields(schema, old as Entries, wireForm(schema, given, depthLeft), undefined, levels);
		case "optional":
			return findChange(schema.item, old, given, depthLeft, levels);
		case "bounded":
			if (limitsEntries(schema)) return findInBounded(schema, old, given, depthLeft, levels);
			break;
		case "lazy":
			return findChange(resolveLazy(schema), old, given, deeper(depthLeft), levels);
		case "union":
		case "oneOf": {
			const variant = variantOf(schema, old)!;
			if (variant === variantOf(schema, given)) return findChange(variant, old, given, depthLeft, levels);
			return replacement(wireForm(schema, given, depthLeft));
		}
		case "transform":
			if (depthLeft !== undefined) return afterImport(schema, old, given, depthLeft);
			if (old === nilMarkOf(schema) || given === nilMarkOf(schema)) return replacement(given);
			return findChange(schema.item, old, given, undefined, levels);
	}
	return isSame(schema, old, given) ? undefined : replacement(wireForm(schema, given, depthLeft));
}
