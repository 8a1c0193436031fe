//!native
//!optimize 2
import type { Schema } from "../../../codec/schema/Schema";
import { readBlock, writeBlock } from "../../../codec/stream/block";
import { type List, moveList } from "../../../codec/stream/lists";
import { malformed, type Reader } from "../../../codec/stream/Reader";
import { takeVarint } from "../../../codec/stream/varint";
import type { Writer } from "../../../codec/stream/Writer";
import { referenceBytes } from "../../../transport";
import { entrySchemasOf, fieldsOf, hasFields, partOf, shapeOf } from "../value/shapes";
import { type Entries, hasMoreLeaves } from "../value/tables";
import { keptKeyCodecOf, wireCodecOf } from "../value/wireCodecs";
import { applyChange, type Change, Op, replacement } from "./Change";
import { keyNamed, nameOf } from "./keyNames";
import { writeNumber } from "./message";

// A change travels as a step: a varint, `position * 8 + op * 2`, plus 1 for the last step of its patch, and then what
// the op needs. A position counts from 1: a struct's field, a list's item, or the name of a map's key. Position 0 in a
// map means that the key itself follows. The whole value is the one step of position 0 that an update starts with.
//
// Replace: the value. Patch: steps for its parts. Splice: how many items go, how many come, and those.

const OPS = 4;
// Weighing a patch against its value goes through all the levels beneath, so a deep one would do that at each level.
const DEEPEST_WEIGHED = 8;

/** `place` is a step's varint without its op. `keys` is set when the key must follow. */
function writeHead(
	writer: Writer,
	place: number,
	keys: Schema | undefined,
	op: Op,
	key: unknown,
	cursor: number,
): number {
	cursor = writeNumber(writer, place + op * 2, cursor);
	return keys !== undefined ? keptKeyCodecOf(keys).writeValue(writer, key, cursor) : cursor;
}

function positionOf(shape: Schema, keys: Schema | undefined, old: Entries, key: unknown): number {
	if (keys === undefined) return shape.kind === "array" ? (key as number) : fieldsOf(shape).positions.get(key)!;
	return (old.has(key) ? nameOf(old, key, keptKeyCodecOf(keys).leastBits) : undefined) ?? 0;
}

/** Writes the only step of a patch of `old`, up to its value: it leads on under `key`, or else `replaces` what is there. */
export function writePathStep(
	writer: Writer,
	shape: Schema,
	old: Entries,
	key: unknown,
	replaces: boolean,
	cursor: number,
): number {
	const [keys] = entrySchemasOf(shape);
	const position = positionOf(shape, keys, old, key);
	return writeHead(
		writer,
		position * OPS * 2 + 1,
		position === 0 ? keys : undefined,
		replaces ? Op.Replace : Op.Patch,
		key,
		cursor,
	);
}

function writeParts(
	writer: Writer,
	schema: Schema,
	old: Entries,
	{ parts, named }: Change,
	fresh: Entries | undefined,
	cursor: number,
): number {
	const shape = shapeOf(schema, old);
	const [keys] = entrySchemasOf(shape);
	const last = parts![parts!.size() - 1];
	for (const part of parts!) {
		const key = part.key;
		const position = positionOf(shape, keys, named ?? old, key);
		const place = position * OPS * 2 + (part === last ? 1 : 0);
		cursor = writeStep(
			writer,
			place,
			position === 0 ? keys : undefined,
			partOf(shape, key)!,
			part.before ?? old.get(key),
			part,
			fresh?.get(key),
			cursor,
		);
	}
	return cursor;
}

function dropReferences(writer: Writer, first: number, last: number): void {
	const count = last - first + 1;
	// Moving from past the end as well leaves no Instance behind in a writer that is kept.
	if (count > 0) moveList(writer.references, last + 1, writer.referenceCount + count, first, writer.references);
	writer.referenceCount -= count;
}

function isWithin({ parts }: Change, levels: number): boolean {
	if (parts === undefined) return true;
	if (levels === 0) return false;
	for (const part of parts) if (!isWithin(part, levels - 1)) return false;
	return true;
}

/** Writes the shorter of a patch and the value that it leads to, which is `fresh` if that has been worked out. */
function writePatch(
	writer: Writer,
	place: number,
	keys: Schema | undefined,
	schema: Schema,
	old: Entries,
	patch: Change,
	fresh: unknown,
	start: number,
): number {
	const referencesBefore = writer.referenceCount;
	const partsAt = writeHead(writer, place, keys, Op.Patch, patch.key, start);
	if (patch.isPath === true || !isWithin(patch, DEEPEST_WEIGHED))
		return writeParts(writer, schema, old, patch, undefined, partsAt);
	fresh ??= applyChange(old, patch, table.clone);
	const patchEnd = writeParts(writer, schema, old, patch, fresh as Entries, partsAt);
	const patchReferences = writer.referenceCount;
	const patchSize =
		patchEnd - start + referenceBytes(writer.references, referencesBefore + 1, patchReferences, math.huge);
	// A leaf takes a bit at least, which settles it for a large table without encoding that.
	if (hasMoreLeaves(fresh, patchSize * 8)) return patchEnd;

	const wholeEnd = wireCodecOf(schema).writeValue(
		writer,
		fresh,
		writeHead(writer, place, keys, Op.Replace, patch.key, patchEnd),
	);
	const wholeSize =
		wholeEnd - patchEnd + referenceBytes(writer.references, patchReferences + 1, writer.referenceCount, math.huge);
	if (patchSize < wholeSize) {
		dropReferences(writer, patchReferences + 1, writer.referenceCount);
		return patchEnd;
	}
	buffer.copy(writer.buffer, start, writer.buffer, patchEnd, wholeEnd - patchEnd);
	dropReferences(writer, referencesBefore + 1, patchReferences);
	return start + wholeEnd - patchEnd;
}

function writeStep(
	writer: Writer,
	place: number,
	keys: Schema | undefined,
	schema: Schema,
	old: unknown,
	change: Change,
	fresh: unknown,
	cursor: number,
): number {
	const op = change.op;
	if (op === Op.Patch) return writePatch(writer, place, keys, schema, old as Entries, change, fresh, cursor);
	cursor = writeHead(writer, place, keys, op, change.key, cursor);
	if (op === Op.Remove) return cursor;
	if (op === Op.Replace) return wireCodecOf(schema).writeValue(writer, change.value, cursor);
	cursor = writeNumber(writer, change.added!, writeNumber(writer, change.removed!, cursor));
	return writeBlock(writer, wireCodecOf(schema), change.value as List, change.added!, cursor);
}

/** Writes the steps of a change to `old`, and raises for a leaf that does not fit its type. */
export function writeChange(writer: Writer, schema: Schema, old: unknown, change: Change, cursor: number): number {
	return writeStep(writer, 0, undefined, schema, old, change, undefined, cursor);
}

function readParts(reader: Reader, schema: Schema, old: unknown, cursor: number): LuaTuple<[Change[], number]> {
	if (!typeIs(old, "table")) malformed("it changes a part that is not there");
	const shape = shapeOf(schema, old);
	const [keys] = entrySchemasOf(shape);
	const parts = new Array<Change>();
	for (;;) {
		let head: number, key: unknown, part: Change;
		[head, cursor] = takeVarint(reader.buffer, cursor);
		const position = head.idiv(OPS * 2);
		if (keys === undefined) key = hasFields(shape) ? fieldsOf(shape).list[position - 1]?.key : position;
		else if (position > 0) key = keyNamed(old as Entries, position);
		else [key, cursor] = keptKeyCodecOf(keys).readValue(reader, cursor);
		const inner =
			(key !== undefined ? partOf(shape, key) : undefined) ?? malformed("it names a part that is not there");
		[part, cursor] = readStep(reader, head.idiv(2) % OPS, inner, (old as Entries).get(key), cursor);
		part.key = key;
		parts.push(part);
		if (head % 2 === 1) return $tuple(parts, cursor);
	}
}

function readStep(reader: Reader, op: Op, schema: Schema, old: unknown, cursor: number): LuaTuple<[Change, number]> {
	if (op === Op.Replace) {
		const [value, finish] = wireCodecOf(schema).readValue(reader, cursor);
		return $tuple(replacement(value), finish);
	}
	if (op === Op.Patch) {
		const [parts, finish] = readParts(reader, schema, old, cursor);
		return $tuple({ op, key: undefined, parts }, finish);
	}
	if (op === Op.Remove) return $tuple({ op, key: undefined }, cursor);
	const [removed, addedAt] = takeVarint(reader.buffer, cursor);
	const [added, itemsAt] = takeVarint(reader.buffer, addedAt);
	const value: List = {};
	return $tuple({ op, value, removed, added }, readBlock(reader, wireCodecOf(schema), value, added, itemsAt));
}

/** Reads a change to `old`, which stays as it is. */
export function readChange(reader: Reader, schema: Schema, old: unknown, cursor: number): LuaTuple<[Change, number]> {
	const op = buffer.readu8(reader.buffer, cursor) / 2;
	if (op !== Op.Replace && op !== Op.Patch) malformed("it is no update");
	return readStep(reader, op, schema, old, cursor + 1);
}
