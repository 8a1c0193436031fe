import * as strict from "../../codec/schema/containers";
import { isSchema } from "../../codec/schema/define";
import { primitives } from "../../codec/schema/primitives";
import type { DataType, Field, Schema } from "../../codec/schema/Schema";
import { transform } from "../../codec/schema/wrappers";
import { show } from "../../codec/show";
import { adviseOnce, definingLine } from "../shared/advice";

type AnyType = DataType<unknown>;
type Row = Record<Field["key"], unknown>;

/**
 * The data type that a game meant. ByteNet took any value but nil for one, and failed only when it came to write it,
 * so a game can start with a mistake in a packet or a field that it never sends.
 */
export function typeFrom(given: unknown, place: string): AnyType {
	if (given === undefined || isSchema(given)) return given as AnyType;
	if (typeIs(given, "table")) {
		adviseOnce(`${definingLine()}: ${place}`, "is a plain table, and is taken for a struct. Wrap it in struct().");
		return struct(given);
	}
	const advice = typeIs(given, "function") ? "Call it to make the type." : "Use one of the data types.";
	adviseOnce(`${definingLine()}: ${place}`, `is ${show(given)}, and is taken for unknown. ${advice}`);
	return primitives.unknown;
}

/** The fields of a struct whose keys are not all names, nor a list's positions. */
export function keyedFieldsOf(schema: Schema): readonly Field[] | undefined {
	return schema.derived.get(keyedFieldsOf) as Field[] | undefined;
}

/** Such a struct travels as a struct that has a name for each key. */
function keyedStruct(types: Map<Field["key"], AnyType>): AnyType {
	const fields = new Array<Field & { name: string }>();
	const named: Record<string, AnyType> = {};
	for (const [key, item] of types) {
		const name = typeIs(key, "string") ? `.${key}` : `[${key}]`;
		fields.push({ key, name, schema: item as unknown as Schema });
		named[name] = item;
	}
	const toWire = (value: Row): Row => {
		const wire: Row = {};
		for (const { key, name } of fields) wire[name] = value[key];
		return wire;
	};
	const fromWire = (wire: Row): Row => {
		const value: Row = {};
		for (const { key, name } of fields) value[key] = wire[name];
		return value;
	};
	const keyed = transform(strict.struct(named) as DataType<Row>, toWire, fromWire);
	(keyed as unknown as Schema).derived.set(keyedFieldsOf, fields);
	return keyed;
}

export function struct(fields: unknown): AnyType {
	if (!typeIs(fields, "table")) return strict.struct(fields as never);
	if (isSchema(fields)) {
		adviseOnce(`${definingLine()}: struct`, "was given a data type, and stands for that type. Leave struct() out.");
		return fields as AnyType;
	}
	const types = new Map<Field["key"], AnyType>();
	let names = 0;
	let positions = 0;
	for (const [key, field] of fields as Map<Field["key"], unknown>) {
		types.set(key, typeFrom(field, `the field ${show(key)}`));
		if (typeIs(key, "string")) names += 1;
	}
	while (types.has(positions + 1)) positions += 1;
	if (names === types.size()) return strict.struct(types as unknown as strict.Fields);
	return positions === types.size() ? strict.tuple(types as unknown as AnyType[]) : keyedStruct(types);
}

export function array(item: unknown): AnyType {
	return strict.array(typeFrom(item, "the item of array"));
}

export function optional(item: unknown): AnyType {
	return strict.optional(typeFrom(item, "the item of optional"));
}

export function map(key: unknown, item: unknown): AnyType {
	let keyType = typeFrom(key, "the key of map") as unknown as Schema | undefined;
	// A key is never nil, so ByteNet's optional keys were always there.
	while (keyType?.kind === "optional") keyType = keyType.item;
	return strict.map(keyType as unknown as AnyType, typeFrom(item, "the value of map"));
}
