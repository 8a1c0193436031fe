//!native
//!optimize 2
import { runtimeCodecOf } from "../codecSource";
import { itemMemory } from "../layouts/array";
import { measurerOf, withoutBounds, writtenRange } from "../layouts/bounded";
import { enumerationTables } from "../layouts/choice";
import { optionalMemory } from "../layouts/optional";
import { placeFields } from "../layouts/placeFields";
import { KINDS } from "../schema/kinds";
import type { Schema, SchemaOf } from "../schema/Schema";
import { schemasIn } from "../schema/walk";
import type { Key, Row } from "../stream/lists";
import { rowMemory } from "../stream/memory";
import { codingOf } from "./codings";
import {
	boolLink,
	type Chain,
	codeLink,
	constantLink,
	type FastSource,
	guardedLink,
	instanceLink,
	LIST_MEMORY,
	LONGEST_FAST,
	numberLink,
	placeBit,
	type ReadLink,
	type Spot,
	stringLink,
	vectorLink,
	type WriteLink,
} from "./links";

/** The most memory that a fast message builds, by which limits can make room for many without weighing each. */
export const FAST_MEMORY = 4096;

/** A value's block of `size` bytes, and the links that do it and its tails. */
interface Block {
	readonly size: number;
	readonly write: WriteLink;
	readonly read: ReadLink;
}

/** Writes and reads the usual messages of a type, in its codec's bytes. See `links.ts`. */
export interface FastCodec extends Block {
	/** Whether the value is the row itself, which must be a table. Any other is position 1 of a row. */
	readonly isRow: boolean;
	/** A row with all of its keys, since cloning a table is quicker than growing one. */
	readonly blank: Row;
	/** What it builds at most. */
	readonly mostMemory: number;
}

/** What is learnt while a chain is made. */
interface Plan {
	readonly source: FastSource;
	mostMemory: number;
	isPossible: boolean;
}

const END: Chain = { write: false, read: false };
// A double holds no longer code.
const WIDEST_CODE = 53;
const noFields = (_row: Row, _bytes: buffer, _start: number, cursor: number): number => cursor;

const isStruct = (schema: Schema): schema is SchemaOf<"struct" | "tuple"> =>
	schema.kind === "struct" || schema.kind === "tuple";

function blankOf({ fields }: SchemaOf<"struct" | "tuple">): Row {
	const blank: Row = {};
	for (const { key } of fields) blank[key] = false;
	return blank;
}

/** The spot of a value that has a block to itself. */
function wholeSpot(schema: Schema, key: Key): Spot {
	const codec = runtimeCodecOf(schema);
	return { key, schema, codec, bit: 0, byte: math.ceil(codec.bits / 8), endsBits: codec.bits > 0 };
}

function asBlock({ byte, codec }: Spot, { write, read }: Chain): Block {
	return { size: byte + codec.bytes, write: write || noFields, read: read || noFields };
}

function blockOf(schema: Schema, key: Key, plan: Plan): Block {
	const spot = wholeSpot(schema, key);
	return asBlock(spot, linkOf(spot, END, plan));
}

function fieldsOf(outer: Spot, plan: Plan): Block {
	const [placed, { bits }] = placeFields((outer.schema as SchemaOf<"struct">).fields, runtimeCodecOf);
	let chain = END;
	for (const index of $range(placed.size() - 1, 0, -1)) {
		const field = placed[index];
		const endsBits = outer.endsBits && field.codec.bits > 0 && field.bit + field.codec.bits === bits;
		chain = linkOf({ ...field, bit: outer.bit + field.bit, byte: outer.byte + field.byte, endsBits }, chain, plan);
	}
	return asBlock(outer, chain);
}

function structLink(spot: Spot, { write, read }: Chain, plan: Plan): Chain {
	const { write: writeFields, read: readFields } = fieldsOf(spot, plan);
	const [key, blank] = [spot.key, blankOf(spot.schema as SchemaOf<"struct">)];
	return {
		write: (row, bytes, start, cursor, writer) => {
			const value = row[key];
			if (!typeIs(value, "table")) return math.huge;
			const finish = writeFields(value as Row, bytes, start, cursor, writer);
			return write === false ? finish : write(row, bytes, start, finish, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			const value = table.clone(blank);
			row[key] = value;
			const finish = readFields(value, bytes, start, cursor, limit);
			return read === false ? finish : read(row, bytes, start, finish, limit);
		},
	};
}

function optionalLink(spot: Spot, { write, read }: Chain, plan: Plan, item: Schema): Chain {
	const [key, source] = [spot.key, plan.source];
	const { size, write: writeItem, read: readItem } = blockOf(item, key, plan);
	const [byte, weight, stray] = placeBit(spot);
	const [isFirst, span, memory] = [weight === 1, weight * 2, optionalMemory(runtimeCodecOf(item))];
	plan.mostMemory += memory;
	return {
		write: (row, bytes, start, cursor, writer) => {
			const before = isFirst ? 0 : buffer.readu8(bytes, start + byte);
			if (row[key] === undefined) {
				buffer.writeu8(bytes, start + byte, before);
			} else {
				if (cursor + size > writer.capacity) return math.huge;
				buffer.writeu8(bytes, start + byte, before + weight);
				if (memory !== 0) writer.memory += memory;
				cursor = writeItem(row, bytes, cursor, cursor + size, writer);
			}
			return write === false ? cursor : write(row, bytes, start, cursor, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			const bits = buffer.readu8(bytes, start + byte);
			if (bits >= stray) return math.huge;
			if (bits % span < weight) {
				row[key] = undefined;
			} else {
				if (cursor + size > limit) return math.huge;
				if (memory !== 0) source.sender.memory += memory;
				cursor = readItem(row, bytes, cursor, cursor + size, limit);
			}
			return read === false ? cursor : read(row, bytes, start, cursor, limit);
		},
	};
}

function unionLink(spot: Spot, { write, read }: Chain, plan: Plan, { tagField, variants }: SchemaOf<"union">): Chain {
	const [key, source] = [spot.key, plan.source];
	const [codeOf, tags] = enumerationTables(variants.map(({ tag }) => tag));
	const tagLink = codeLink({ ...spot, key: tagField }, END, { codeOf, values: tags });
	const { write: writeTag, read: readTag } = spot.codec.bits > 0 ? asBlock(spot, tagLink) : asBlock(spot, END);
	const tagged: Row = { [tagField]: variants[0].tag };
	const byTag = new Map<unknown, Block & { readonly memory: number }>();
	const before = plan.mostMemory;
	for (const { tag, schema } of variants) {
		const memory = rowMemory(runtimeCodecOf(schema));
		const own: Plan = { ...plan, mostMemory: before + memory };
		byTag.set(tag, { ...blockOf(schema, key, own), memory });
		plan.mostMemory = math.max(plan.mostMemory, own.mostMemory);
		plan.isPossible &&= own.isPossible;
	}
	return {
		write: (row, bytes, start, cursor, writer) => {
			const value = row[key];
			const variant = typeIs(value, "table") ? byTag.get((value as Row)[tagField]) : undefined;
			if (variant === undefined || cursor + variant.size > writer.capacity) return math.huge;
			writeTag(value as Row, bytes, start, cursor, writer);
			writer.memory += variant.memory;
			const finish = variant.write(row, bytes, cursor, cursor + variant.size, writer);
			return write === false ? finish : write(row, bytes, start, finish, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			if (readTag(tagged, bytes, start, cursor, limit) > limit) return math.huge;
			const variant = byTag.get(tagged[tagField])!;
			if (cursor + variant.size > limit) return math.huge;
			source.sender.memory += variant.memory;
			const finish = variant.read(row, bytes, cursor, cursor + variant.size, limit);
			return read === false ? finish : read(row, bytes, start, finish, limit);
		},
	};
}

/** For a list whose column is its items one after another. Each passes through position 1 of a row that is kept for it. */
function listLink({ key }: Spot, { write, read }: Chain, plan: Plan, item: Schema): Chain {
	const source = plan.source;
	const { size, write: writeItem, read: readItem } = blockOf(item, 1, plan);
	const each = itemMemory(runtimeCodecOf(item), 1);
	const longest = LIST_MEMORY.idiv(each);
	const holder: Row = { [1]: false };
	// Instances take no bytes, and so a zero bit each.
	const isPadded = runtimeCodecOf(item).leastBits === 0;
	plan.mostMemory += LIST_MEMORY;
	return {
		write: (row, bytes, start, cursor, writer) => {
			const list = row[key];
			if (!typeIs(list, "table") || getmetatable(list) !== undefined) return math.huge;
			const [capacity, lengthAt] = [writer.capacity - size, cursor];
			let length = 0;
			cursor += 1;
			for (const [position, value] of list as Map<unknown, unknown>) {
				length += 1;
				if (position !== length || length > longest || cursor > capacity) return math.huge;
				holder[1] = value;
				cursor = writeItem(holder, bytes, cursor, cursor + size, writer);
			}
			holder[1] = false;
			if (lengthAt + 8 >= capacity) return math.huge;
			buffer.writeu8(bytes, lengthAt, length);
			if (isPadded) {
				buffer.writef64(bytes, lengthAt + 1, 0);
				cursor += math.ceil(length / 8);
			}
			writer.memory += length * each;
			return write === false ? cursor : write(row, bytes, start, cursor, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			const length = cursor < limit ? buffer.readu8(bytes, cursor) : math.huge;
			if (length > longest) return math.huge;
			source.sender.memory += length * each;
			const list = new Array<unknown>(length);
			cursor += 1;
			if (isPadded) {
				for (const _ of $range(1, length, 8)) {
					if (cursor >= limit || buffer.readu8(bytes, cursor) !== 0) return math.huge;
					cursor += 1;
				}
			}
			for (const position of $range(1, length)) {
				if (cursor + size > limit) return math.huge;
				cursor = readItem(holder, bytes, cursor, cursor + size, limit);
				list[position - 1] = holder[1];
			}
			holder[1] = false;
			row[key] = list;
			return read === false ? cursor : read(row, bytes, start, cursor, limit);
		},
	};
}

/** Follows the link of the type inside, which has checked what the value is. Rounding near a bound is left to the codec. */
function boundsLink({ key }: Spot, { write, read }: Chain, schema: SchemaOf<"bounded">): Chain {
	const measure = measurerOf(schema) ?? ((value: unknown) => value as number);
	const { min, max } = writtenRange(schema);
	const isOutside = (row: Row, cursor: number): boolean => {
		const amount = cursor < math.huge ? measure(row[key]) : 0 / 0;
		return !(amount >= min && amount <= max);
	};
	return {
		write: (row, bytes, start, cursor, writer) => {
			if (isOutside(row, cursor)) return math.huge;
			return write === false ? cursor : write(row, bytes, start, cursor, writer);
		},
		read: (row, bytes, start, cursor, limit) => {
			if (isOutside(row, cursor)) return math.huge;
			return read === false ? cursor : read(row, bytes, start, cursor, limit);
		},
	};
}

/** Whether a column of a type is its values one after another, which is not so for bits or for a struct's fields. */
export function isSequential(schema: Schema): boolean {
	const inner = withoutBounds(schema);
	const { bits, tail } = runtimeCodecOf(inner);
	const { luauType, measure } = KINDS[inner.kind];
	return (
		luauType === "string" || luauType === "Instance" || (bits === 0 && tail === undefined && measure !== undefined)
	);
}

/** Whether `guardedLink` can do a type: nothing in it is a reference or game code, or could be long without showing it. */
export function canBeGuarded(root: Schema): boolean {
	return schemasIn(root).every((schema) => {
		const { kind } = schema;
		const { isReference, takesAnything, measure } = KINDS[kind];
		const showsLength = kind === "string" || (schema === root && (kind === "array" || kind === "buff"));
		return !isReference && !takesAnything && kind !== "lazy" && (measure !== "length" || showsLength);
	});
}

function linkOf(spot: Spot, rest: Chain, plan: Plan): Chain {
	const { schema, codec } = spot;
	const luauType = KINDS[schema.kind].luauType;
	const coding = codec.bits > 0 && codec.bits <= WIDEST_CODE ? codingOf(schema) : undefined;
	if (coding !== undefined) return codeLink(spot, rest, coding);
	if (luauType === "number" && codec.bytes > 0 && codec.bytes !== 3 && schema.kind !== "float16")
		return numberLink(spot, rest);
	if (luauType === "Instance") return instanceLink(spot, rest, plan.source);
	if (isStruct(schema)) return structLink(spot, rest, plan);
	if (schema.kind === "bool") return boolLink(spot, rest);
	if (schema.kind === "vec3") return vectorLink(spot, rest);
	if (schema.kind === "string") return stringLink(spot, rest);
	if (schema.kind === "nothing") return constantLink(spot, rest, undefined);
	if (schema.kind === "literal") return constantLink(spot, rest, schema.value);
	if (schema.kind === "union") return unionLink(spot, rest, plan, schema);
	if (schema.kind === "optional" && codec.tail !== undefined) return optionalLink(spot, rest, plan, schema.item);
	if (schema.kind === "array" && isSequential(schema.item)) return listLink(spot, rest, plan, schema.item);
	if (schema.kind === "bounded")
		return linkOf({ ...spot, schema: schema.item }, boundsLink(spot, rest, schema), plan);

	plan.isPossible &&= canBeGuarded(schema);
	if (codec.tail !== undefined && codec.memory + codec.scratch > 0) plan.mostMemory += LIST_MEMORY;
	const each = schema.kind === "array" ? itemMemory(runtimeCodecOf(schema.item), 1) : 1;
	return guardedLink(spot, rest, plan.source, LIST_MEMORY.idiv(each));
}

/** Nil for a type none of whose messages could be fast. */
export function fastCodecOf(schema: Schema, source: FastSource): FastCodec | undefined {
	const spot = wholeSpot(schema, 1);
	const plan: Plan = { source, mostMemory: spot.codec.memory, isPossible: true };
	const isRow = isStruct(schema);
	const block = isRow ? fieldsOf(spot, plan) : blockOf(schema, 1, plan);
	const { mostMemory, isPossible } = plan;
	if (!isPossible || mostMemory > FAST_MEMORY || spot.codec.leastBits > LONGEST_FAST * 8) return undefined;
	return { ...block, isRow, blank: isRow ? blankOf(schema) : { [1]: false }, mostMemory };
}
