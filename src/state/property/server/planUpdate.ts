//!native
//!optimize 2
import { type Encoded, tryWrite } from "../../../codec/encoding";
import { explain } from "../../../codec/explain";
import { listLength } from "../../../codec/layouts/array";
import { raise } from "../../../codec/raise";
import type { Range, Schema } from "../../../codec/schema/Schema";
import { show } from "../../../codec/show";
import { limits } from "../../../transport";
import { type Change, Op, replacement, spliceInto, spliceOf, within } from "../change/Change";
import { findChange } from "../change/findChange";
import { isList, sizeOf } from "../change/keyNames";
import { seal } from "../change/message";
import { writeChange } from "../change/steps";
import { describePath, keysOf, type Path } from "../Path";
import { importValue } from "../value/importValue";
import { hasFields, innerOf, lengthOf, mayBeNil, openShapeOf, partOf } from "../value/shapes";
import type { Entries } from "../value/tables";
import { ANY_DEPTH } from "../value/wireCodecs";

/** A part that is about to be changed. */
export interface Place {
	/** The property's, for errors. */
	readonly name: string;
	readonly root: Schema;
	/** The whole wire value. */
	readonly value: unknown;
	readonly path: Path;
	/** Without one, the change is only checked. */
	readonly needsMessage: boolean;
}

/** Puts an item in a list, by default at its end. With no item, it takes one out. */
export interface Splice {
	readonly position?: number;
	readonly item?: unknown;
}

/** A change, and the message that tells clients of it. */
export interface Update {
	readonly change: Change;
	readonly message?: Encoded;
}

/** The table that holds a part. */
interface Parent {
	readonly schema: Schema;
	readonly shape: Schema;
	readonly entries: Entries;
	/** For the part. */
	readonly depthLeft: number;
}

/** Gives the message for a change to `old`, or nil and what was raised. */
function tryEncode(schema: Schema, old: unknown, change: Change): LuaTuple<[Encoded?, unknown?]> {
	const [body, raised] = tryWrite((writer) => writeChange(writer, schema, old, change, 0), undefined, ANY_DEPTH);
	return $tuple(body !== undefined ? seal(body) : undefined, raised);
}

/** The message for a change that is known to fit. */
export function encodeChange(schema: Schema, old: unknown, change: Change): Encoded {
	const [message, raised] = tryEncode(schema, old, change);
	return message ?? error(raised, 0);
}

/** Raises for a problem with the table at the first `count` keys of the path. */
function refuse({ name, path }: Place, count: number, problem: string): never {
	if (count === keysOf(path).size()) raise(`${name}: cannot change ${describePath(path)}, because it ${problem}.`);
	raise(`${name}: cannot set ${describePath(path)}, because ${describePath(path, count)} ${problem}.`);
}

/** The table at the first `depth` keys of the path. */
function findTable(place: Place, depth: number): Parent {
	const keys = keysOf(place.path);
	let [schema, value, depthLeft] = [place.root, place.value, limits.maxDepth];
	for (let count = 0; ; count++) {
		const shape = openShapeOf(schema, value);
		const isEnd = count === keys.size();
		const inner = shape !== undefined && !isEnd ? partOf(shape, keys[count]) : shape;
		if (inner === undefined) {
			refuse(place, count, value === undefined ? "is absent" : isEnd ? "is not a list" : "has no such part now");
		}
		for (let layer = schema; layer !== shape; layer = innerOf(layer, value)!)
			if (layer.kind === "lazy") depthLeft -= 1;
		if (shape!.kind === "auto") depthLeft -= 1;
		if (count === depth) return { schema, shape: shape!, entries: value as Entries, depthLeft };
		[schema, value] = [inner, (value as Entries).get(keys[count])];
	}
}

function boundsOf({ schema, entries }: Parent): Range | undefined {
	let bounds: Range | undefined;
	for (let layer: Schema | undefined = schema; layer !== undefined; layer = innerOf(layer, entries)) {
		if (layer.kind !== "bounded") continue;
		bounds = { min: math.max(layer.min, bounds?.min ?? 0), max: math.min(layer.max, bounds?.max ?? math.huge) };
	}
	return bounds;
}

/** Why a list cannot gain or lose the item at `position`, if it cannot. */
function gapProblem(item: Schema, list: Entries, position: number, isAdded: boolean): string | undefined {
	const leavesGap = isAdded ? position > 1 && !list.has(position - 1) : list.has(position + 1);
	if (!leavesGap) return undefined;
	if (!mayBeNil(item) || item.kind === "instanceOf") return "is a list, and would have a gap";
	const changed = table.clone(list);
	changed.set(position, isAdded ? true : undefined);
	return listLength(changed, true) === undefined ? "is a list, and would be mostly gaps" : undefined;
}

function sizeAfter({ shape, entries }: Parent, key: unknown, isAdded: boolean): number {
	if (shape.kind !== "array") return sizeOf(entries) + (isAdded ? 1 : -1);
	let length = lengthOf(shape.item, entries);
	if (isAdded) return math.max(length, key as number);
	while (length > 0 && (length === key || !entries.has(length))) length -= 1;
	return length;
}

function checkBounds(place: Place, count: number, { min, max }: Range, size: number): void {
	if (size > max) refuse(place, count, `may have a length of at most ${max}`);
	if (size < min) refuse(place, count, `must have a length of at least ${min}`);
}

/** Raises unless a table may gain or lose the entry at the end of the path. */
function checkResize(place: Place, parent: Parent, isAdded: boolean): void {
	const { key, owners } = place.path;
	const count = keysOf(place.path).size() - 1;
	const { shape, entries } = parent;
	// The path may have been meant for another variant of a union.
	if (isAdded && !owners.includes(shape)) refuse(place, count, "has no such part now");
	const problem = shape.kind === "array" ? gapProblem(shape.item, entries, key as number, isAdded) : undefined;
	if (problem !== undefined) refuse(place, count, problem);
	const bounds = boundsOf(parent);
	if (bounds !== undefined) checkBounds(place, count, bounds, sizeAfter(parent, key, isAdded));
}

function raiseForValue(
	{ name, path }: Place,
	suffix: string,
	schema: Schema,
	given: unknown,
	maxDepth: number,
	raised: unknown,
): never {
	const at = (path.parent !== undefined ? describePath(path) : "") + suffix;
	raise(
		`${at === "" ? name : `${name}, at ${at}`}: ${explain(schema, given, { maxDepth, refusesNaN: false }, raised)}`,
	);
}

/** The update for a change to the part, or nil and what was raised if one of its leaves does not fit. */
function tryUpdate(place: Place, schema: Schema, old: unknown, inner: Change): LuaTuple<[Update | undefined, unknown]> {
	const change = within(keysOf(place.path), inner);
	const [message, raised] = place.needsMessage
		? tryEncode(place.root, place.value, change)
		: tryEncode(schema, old, inner);
	return $tuple(
		message !== undefined ? { change, message: place.needsMessage ? message : undefined } : undefined,
		raised,
	);
}

/**
 * Works out what setting a part to `given` changes, if anything, and changes nothing yet. Raises when the value would no
 * longer fit its schema.
 */
export function planUpdate(place: Place, given: unknown): Update | undefined {
	const key = place.path.key;
	let [schema, old, depthLeft] = [place.root, place.value, limits.maxDepth];
	let change: Change | undefined;
	if (key !== undefined) {
		const parent = findTable(place, keysOf(place.path).size() - 1);
		[schema, old, depthLeft] = [partOf(parent.shape, key)!, parent.entries.get(key), parent.depthLeft];
		// As in a whole value, a flag that is left out is off.
		if (parent.shape.kind === "flags") given ??= false;
		if (!hasFields(parent.shape) && (old === undefined || given === undefined)) {
			if (old === given) return undefined;
			checkResize(place, parent, old === undefined);
			if (given === undefined) change = { op: Op.Remove, key };
		}
	}
	if (change === undefined) {
		const [ok, found] = pcall(findChange, schema, old, given, depthLeft);
		if (!ok) raiseForValue(place, "", schema, given, depthLeft, found);
		if (found === undefined) return undefined;
		change = found;
	}
	const [update, raised] = tryUpdate(place, schema, old, change);
	return update ?? raiseForValue(place, "", schema, given, depthLeft, raised);
}

/** `planUpdate` for one item that a list gains or loses. */
export function planSplice(place: Place, { position: wanted, item: given }: Splice): Update {
	const depth = keysOf(place.path).size();
	const list = findTable(place, depth);
	const { shape, entries, depthLeft } = list;
	if (shape.kind !== "array" && (shape.kind !== "auto" || !isList(entries))) refuse(place, depth, "is not a list");
	const item = partOf(shape, 1)!;
	const length = shape.kind === "auto" ? sizeOf(entries) : lengthOf(item, entries);
	const added = given !== undefined ? 1 : 0;
	const position = wanted ?? length + 1;
	if (!(position >= 1 && position <= length + added && position % 1 === 0)) {
		refuse(place, depth, `has no position ${show(position)}: its length is ${length}`);
	}
	const suffix = `[${position}]`;
	const [ok, value] = pcall(() => (given !== undefined ? importValue(item, given, depthLeft) : undefined));
	if (!ok) raiseForValue(place, suffix, item, given, depthLeft, value);

	let part = spliceOf(position, 1 - added, added, { [1]: value });
	let size = length + added * 2 - 1;
	if (shape.kind === "array" && mayBeNil(item) && added === 0) {
		const changed = table.clone(entries);
		spliceInto(changed, part, {});
		size = listLength(changed, true) ?? refuse(place, depth, "would be mostly gaps");
	}
	const bounds = boundsOf(list);
	if (bounds !== undefined) checkBounds(place, depth, bounds, size);
	// At the end no item moves, which spares both sides going through the list.
	if (position === length + added) part = added === 1 ? replacement(value) : { op: Op.Remove };
	const [update, raised] = tryUpdate(place, list.schema, entries, within([position], part));
	return update ?? raiseForValue(place, suffix, item, given, depthLeft, raised);
}
