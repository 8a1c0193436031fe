//!native
//!optimize 2
import { type Encoded, tryWrite } from "../../codec/encoding";
import type { Schema } from "../../codec/schema/Schema";
import { type List, moveList } from "../../codec/stream/lists";
import { LONGEST_VARINT, putVarint } from "../../codec/stream/varint";
import { reserve, type Writer } from "../../codec/stream/Writer";
import { referenceBytes } from "../../transport/references";
import { isSame } from "./isSame";
import { entrySchemasOf, FIRST_VALUE, hasExactKeys, Op, OP_COUNT, rankedKeys, shapeOf } from "./steps";
import { type Entries, lastPosition, variantOf, variantSchema, wireCodecOf } from "./wireValue";

// The value was held to the depth limit when it was set.
const CHECKED = { maxDepth: math.huge, refusesNaN: false };

/** Where a step applies: a position, or the key of a map. */
interface Place {
	readonly position: number;
	readonly keySchema?: Schema;
	readonly key?: unknown;
}

function writeNumber(writer: Writer, value: number, cursor: number): number {
	return putVarint(reserve(writer, cursor + LONGEST_VARINT), cursor, value);
}

function writeHead(writer: Writer, { position, keySchema, key }: Place, op: Op, cursor: number): number {
	cursor = writeNumber(writer, position * OP_COUNT + op, cursor);
	return keySchema !== undefined ? wireCodecOf(keySchema).writeValue(writer, key, cursor) : cursor;
}

function writeReplacement(writer: Writer, place: Place, schema: Schema, value: unknown, cursor: number): number {
	return wireCodecOf(schema).writeValue(writer, value, writeHead(writer, place, Op.Replace, cursor));
}

function writeItemSteps(
	writer: Writer,
	schema: Schema & { readonly item: Schema },
	old: List,
	fresh: List,
	cursor: number,
): number {
	let [oldEnd, newEnd] = [lastPosition(old), lastPosition(fresh)];
	// Matching from the end as well makes one insertion or removal one step, wherever it is.
	while (oldEnd !== newEnd && math.min(oldEnd, newEnd) > 0 && isSame(schema.item, old[oldEnd], fresh[newEnd])) {
		oldEnd -= 1;
		newEnd -= 1;
	}
	const paired = math.min(oldEnd, newEnd);
	for (const position of $range(1, paired)) {
		if (isSame(schema.item, old[position], fresh[position])) continue;
		cursor = writeChange(writer, { position }, schema.item, old[position], fresh[position], cursor);
	}
	if (oldEnd === newEnd) return cursor;
	cursor = writeNumber(writer, oldEnd - paired, writeHead(writer, { position: paired + 1 }, Op.Splice, cursor));
	const inserted: List = {};
	moveList(fresh, paired + 1, newEnd, 1, inserted);
	// The count is written apart from the list, which cannot show that it ends in nils.
	return wireCodecOf(schema).writeValue(writer, inserted, writeNumber(writer, newEnd - paired, cursor));
}

function writeEntrySteps(
	writer: Writer,
	keys: Schema,
	items: Schema,
	old: Entries,
	fresh: Entries,
	cursor: number,
): number {
	const ranks = new Map<unknown, number>();
	rankedKeys(old).forEach((key, index) => ranks.set(key, index + 1));
	const placeOf = (key: unknown): Place =>
		ranks.has(key) ? { position: ranks.get(key)! } : { position: 0, keySchema: keys, key };
	for (const [key, item] of old) {
		const current = fresh.get(key);
		if (current === undefined)
			cursor = writeHead(writer, placeOf(key), ranks.has(key) ? Op.Remove : Op.Splice, cursor);
		else if (!isSame(items, item, current))
			cursor = writeChange(writer, placeOf(key), items, item, current, cursor);
	}
	for (const [key, item] of fresh)
		if (!old.has(key)) cursor = writeReplacement(writer, placeOf(key), items, item, cursor);
	return cursor;
}

/** Writes the steps between two tables, or gives nil where their parts do not correspond. */
function writeSteps(writer: Writer, shape: Schema, old: Entries, fresh: Entries, cursor: number): number | undefined {
	if (shape.kind === "struct" || shape.kind === "tuple") {
		shape.fields.forEach(({ key, schema }, index) => {
			if (isSame(schema, old.get(key), fresh.get(key))) return;
			cursor = writeChange(writer, { position: index + 1 }, schema, old.get(key), fresh.get(key), cursor);
		});
		return cursor;
	}
	if (shape.kind === "array")
		return writeItemSteps(writer, shape, old as unknown as List, fresh as unknown as List, cursor);
	if (shape.kind === "union" || shape.kind === "oneOf") {
		const variant = variantOf(shape, old);
		if (variant !== variantOf(shape, fresh)) return undefined;
		return writeChange(writer, { position: variant + 1 }, variantSchema(shape, variant), old, fresh, cursor);
	}
	const [keys, items] = entrySchemasOf(shape);
	if (keys === undefined || !hasExactKeys(keys, old) || !hasExactKeys(keys, fresh)) return undefined;
	return writeEntrySteps(writer, keys, items, old, fresh, cursor);
}

/** Writes the shorter of the new value and the steps that lead to it. */
function writeChange(
	writer: Writer,
	place: Place,
	schema: Schema,
	old: unknown,
	fresh: unknown,
	start: number,
): number {
	if (!typeIs(old, "table") || !typeIs(fresh, "table")) return writeReplacement(writer, place, schema, fresh, start);
	const referencesBefore = writer.referenceCount;
	const sizeTo = (finish: number): number =>
		finish + referenceBytes(writer.references, referencesBefore + 1, writer.referenceCount, math.huge);

	const wholeSize = sizeTo(writeReplacement(writer, place, schema, fresh, start));
	writer.referenceCount = referencesBefore;
	const stepsEnd = writeSteps(
		writer,
		shapeOf(schema),
		old as Entries,
		fresh as Entries,
		writeHead(writer, place, Op.Patch, start),
	);
	if (stepsEnd !== undefined && sizeTo(stepsEnd + 1) < wholeSize) return writeNumber(writer, 0, stepsEnd);
	writer.referenceCount = referencesBefore;
	return writeReplacement(writer, place, schema, fresh, start);
}

function writeStep(position: number, schema: Schema, old: unknown, fresh: unknown): Encoded {
	const [update, raised] = tryWrite(
		(writer, _, cursor) => writeChange(writer, { position }, schema, old, fresh, cursor),
		undefined,
		CHECKED,
	);
	return update ?? error(raised, 0);
}

/** The update that gives `fresh` to a client that has `old`. */
export function writeUpdate(schema: Schema, old: unknown, fresh: unknown): Encoded {
	return writeStep(0, schema, old, fresh);
}

/** The update that gives `value` to any client. */
export function writeFirstValue(schema: Schema, value: unknown): Encoded {
	return writeStep(FIRST_VALUE, schema, undefined, value);
}
