//!native
//!optimize 2
import type { Codec } from "../Codec";
import { tailCodec } from "../completeCodec";
import { enumNameOf, KINDS } from "../schema/kinds";
import { newList } from "../stream/lists";
import { GROWN_KEY_MEMORY, SLOT_MEMORY, TABLE_MEMORY, TEXT_MEMORY } from "../stream/memory";
import { plainTable } from "../stream/plainTable";
import { claim, descend, malformed, type Reader, spend } from "../stream/Reader";
import { LONGEST_VARINT, MAX_SAFE_INTEGER, putVarint, takeVarint } from "../stream/varint";
import { reject, reserve, type Writer } from "../stream/Writer";
import { enumCodecNamed } from "./enumItem";
import { PRIMITIVE_CODECS } from "./primitives";

// These numbers are stored (docs/format.md): add to the end, and change none.
const enum Tag {
	Nil,
	False,
	True,
	List,
	Table,
	EnumItem,
	FirstKind,
}
// prettier-ignore
const TAGGED_KINDS = [
	"uint8", "int8", "uint16", "int16", "uint32", "int32", "varint", "float32", "float64", "unknown",
	"string", "buff", "vec2", "vec3", "color3", "cframe", "vec2int16", "vec3int16", "brickColor", "udim", "udim2",
	"ray", "rect", "region3", "numberRange", "numberSequence", "colorSequence",
	"dateTime", "tweenInfo", "font", "physicalProperties", "axes", "faces",
] as const;

type TaggedKind = (typeof TAGGED_KINDS)[number];

const codecByTag = new Map<number, Codec>();
const tagOf = {} as Record<TaggedKind, number>;
const tagByLuauType = new Map<string, number>();
TAGGED_KINDS.forEach((kind, index) => {
	tagOf[kind] = Tag.FirstKind + index;
	codecByTag.set(tagOf[kind], PRIMITIVE_CODECS[kind]);
	const luauType = KINDS[kind].luauType;
	if (luauType !== undefined && luauType !== "number") tagByLuauType.set(luauType, tagOf[kind]);
});

const rounding = buffer.create(4);

/** The smallest type that holds a number exactly. */
function numberTag(value: number): number {
	if (value % 1 === 0 && 1 / value !== -math.huge) {
		if (value >= 0 && value < 2 ** 32)
			return value < 256 ? tagOf.uint8 : value < 65536 ? tagOf.uint16 : tagOf.uint32;
		if (value < 0 && value >= -(2 ** 31))
			return value >= -128 ? tagOf.int8 : value >= -32768 ? tagOf.int16 : tagOf.int32;
	}
	buffer.writef32(rounding, 0, value);
	if (buffer.readf32(rounding, 0) === value || value !== value) return tagOf.float32;
	return value % 1 === 0 && math.abs(value) <= MAX_SAFE_INTEGER ? tagOf.varint : tagOf.float64;
}

function tableMemory(isList: boolean, count: number): number {
	return TABLE_MEMORY + count * (isList ? SLOT_MEMORY : GROWN_KEY_MEMORY);
}

function writeTag(writer: Writer, tag: number, cursor: number): number {
	buffer.writeu8(reserve(writer, cursor + 1 + LONGEST_VARINT), cursor, tag);
	return cursor + 1;
}

function writeTable(writer: Writer, entries: Map<unknown, unknown>, cursor: number): number {
	if (writer.depthLeft <= 0) reject();
	writer.depthLeft -= 1;
	let count = 0;
	let isList = true;
	for (const [key] of entries) {
		count += 1;
		if (key !== count) isList = false;
	}
	writer.memory += tableMemory(isList, count);
	cursor = writeTag(writer, isList ? Tag.List : Tag.Table, cursor);
	cursor = putVarint(writer.buffer, cursor, count);
	for (const [key, entry] of entries) {
		if (!isList) cursor = writeAuto(writer, key, cursor);
		cursor = writeAuto(writer, entry, cursor);
	}
	writer.depthLeft += 1;
	return cursor;
}

function writeAuto(writer: Writer, value: unknown, cursor: number): number {
	if (value === undefined) return writeTag(writer, Tag.Nil, cursor);
	if (typeIs(value, "boolean")) return writeTag(writer, value ? Tag.True : Tag.False, cursor);
	if (typeIs(value, "table")) return writeTable(writer, plainTable(value), cursor);
	if (typeIs(value, "EnumItem")) {
		const name = enumNameOf(value.EnumType);
		writer.memory += TEXT_MEMORY;
		cursor = PRIMITIVE_CODECS.string.writeValue(writer, name, writeTag(writer, Tag.EnumItem, cursor));
		return enumCodecNamed(name).writeValue(writer, value, cursor);
	}
	const tag = typeIs(value, "number") ? numberTag(value) : (tagByLuauType.get(typeOf(value)) ?? tagOf.unknown);
	const codec = codecByTag.get(tag)!;
	writer.memory += codec.memory;
	return codec.writeValue(writer, value, writeTag(writer, tag, cursor));
}

function readTable(reader: Reader, isList: boolean, start: number): LuaTuple<[unknown, number]> {
	const [count, first] = takeVarint(reader.buffer, start);
	claim(reader, count * (isList ? 8 : 16));
	spend(reader, tableMemory(isList, count));
	descend(reader);
	const entries = newList(isList ? count : 0) as unknown as Map<unknown, unknown>;
	let cursor = first;
	for (const position of $range(1, count)) {
		let key: unknown = position;
		if (!isList) [key, cursor] = readAuto(reader, cursor);
		if (key !== key) malformed("a table's key is NaN");
		const [entry, finish] = readAuto(reader, cursor);
		cursor = finish;
		// A key is nil when it was an Instance that cannot be seen here.
		if (key !== undefined) entries.set(key, entry);
	}
	reader.depthLeft += 1;
	return $tuple(entries, cursor);
}

function readAuto(reader: Reader, cursor: number): LuaTuple<[unknown, number]> {
	const tag = buffer.readu8(reader.buffer, cursor);
	if (tag <= Tag.True) return $tuple(tag === Tag.Nil ? undefined : tag === Tag.True, cursor + 1);
	if (tag <= Tag.Table) return readTable(reader, tag === Tag.List, cursor + 1);
	if (tag === Tag.EnumItem) {
		spend(reader, TEXT_MEMORY);
		const [name, finish] = PRIMITIVE_CODECS.string.readValue(reader, cursor + 1);
		return enumCodecNamed(name as string).readValue(reader, finish);
	}
	const codec = codecByTag.get(tag) ?? malformed(`an auto value has the unknown tag ${tag}`);
	if (codec.memory > 0) spend(reader, codec.memory);
	return codec.readValue(reader, cursor + 1);
}

export const autoCodec = tailCodec(1, { writeValue: writeAuto, readValue: readAuto });
