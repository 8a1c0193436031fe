//!native
//!optimize 2
import type { Codec, Size } from "../Codec";
import { completeCodec } from "../completeCodec";
import type { Field, Schema } from "../schema/Schema";
import { borrowList, returnList, type Row, type Rows } from "../stream/lists";
import { GROWN_SLOT_MEMORY, structMemory, tupleMemory } from "../stream/memory";
import { reject } from "../stream/Writer";
import { singleStructCodec } from "./singleStruct";
import { type PlacedField, placeFields } from "./placeFields";

function memoryOf(fields: readonly PlacedField[]): Pick<Size, "memory" | "scratch"> {
	let memory = fields[0]?.key === 1 ? tupleMemory(fields.size()) : structMemory(fields.size());
	let scratch = 0;
	for (const { schema, codec } of fields) {
		memory += codec.memory;
		scratch += codec.scratch + (schema.kind === "struct" || schema.kind === "tuple" ? GROWN_SLOT_MEMORY : 0);
	}
	return { memory, scratch };
}

/** A struct or tuple. Many are laid out by column, so that each field costs one call however many rows there are. */
export function structCodec(fields: readonly Field[], codecOf: (schema: Schema) => Codec): Codec {
	const [placed, size] = placeFields(fields, codecOf);
	// Cloning a table that has all its keys is quicker than growing one, and brings the literals along.
	const template: Row = {};
	for (const { key, schema } of fields) template[key] = schema.kind === "literal" ? schema.value : false;
	const stored = placed.filter((field) => field.schema.kind !== "literal");

	return completeCodec({
		...size,
		...memoryOf(placed),
		...singleStructCodec(placed, size, template),
		write: (writer, rows, key, count, bitAt, byteAt, cursor) => {
			let structs = rows;
			if (key === undefined) {
				for (const row of $range(1, count)) if (!typeIs(rows[row], "table")) reject();
			} else {
				structs = borrowList();
				for (const [row, parent] of ipairs(rows as Rows)) {
					const value = parent[key];
					if (!typeIs(value, "table")) reject();
					structs[row] = value;
				}
			}
			for (const { codec, key: name, bit, byte } of placed) {
				cursor = codec.write(writer, structs, name, count, bitAt + bit * count, byteAt + byte * count, cursor);
			}
			if (key !== undefined) returnList(structs, count);
			return cursor;
		},
		read: (reader, rows, key, count, bitAt, byteAt, cursor) => {
			const [clone, blank] = [table.clone, template];
			let structs = rows;
			if (key === undefined) {
				for (const row of $range(1, count)) rows[row] = clone(blank);
			} else {
				structs = borrowList();
				for (const [row, parent] of ipairs(rows as Rows)) {
					const value = clone(blank);
					structs[row] = value;
					parent[key] = value;
				}
			}
			for (const { codec, key: name, bit, byte } of stored) {
				cursor = codec.read(reader, structs, name, count, bitAt + bit * count, byteAt + byte * count, cursor);
			}
			if (key !== undefined) returnList(structs, count);
			return cursor;
		},
	});
}
