import { runtimeCodecOf } from "../codec/codecSource";
import { placeFields } from "../codec/layouts/placeFields";
import { readsInRuns } from "../codec/layouts/structRun";
import type { Schema } from "../codec/schema/Schema";
import { columns, singleBlock } from "./blocks";
import { isStruct } from "./fixed";
import { join, type Lines } from "./luau";
import type { Path, Scope } from "./Scope";

// Past this many, constants share a table, as a function may have only so many upvalues.
const MOST_CONSTANT_LOCALS = 40;
const OPEN_WRITER = "local bytes: buffer = writer.buffer";
const OPEN_READER = "local bytes: buffer, limit: number = reader.buffer, reader.limit";
const COLUMN_PARAMETERS = "rows: { any }, key: any, count: number, firstBit: number, firstByte: number, cursor: number";

/** What the functions of one factory share. */
export interface Factory {
	readonly scopeOf: (isRead: boolean, giveUp?: string) => Scope;
	/** The parts whose codecs they call. */
	readonly called: Schema[];
	/** Puts the constants that they use in front of the factory's statements. */
	readonly finish: (statements: Lines) => Lines;
}

/** Without `giveUp` a scope is a codec's, which raises. */
export function createFactory(): Factory {
	const [constants, called] = [new Array<string>(), new Array<Schema>()];
	const nameOf = (index: number): string =>
		index < MOST_CONSTANT_LOCALS ? `constant${index + 1}` : `constants[${index + 1}]`;
	const constant = (source: string): string => {
		if (!constants.includes(source)) constants.push(source);
		return nameOf(constants.indexOf(source));
	};
	const codecAt = (path: Path, schema: Schema): string => {
		called.push(schema);
		return constant(`codecAt(${path.join(", ")})`);
	};
	return {
		called,
		scopeOf: (isRead, giveUp) => {
			const notes = { names: 0, spends: false, isImpossible: false };
			return {
				isRead,
				mayRaise: giveUp === undefined,
				giveUp: giveUp ?? "reject()",
				constant,
				codecAt,
				...notes,
			};
		},
		finish: (statements) => [
			...(constants.size() > MOST_CONSTANT_LOCALS ? ["local constants = {}"] : []),
			...constants.map(
				(source, index) => `${index < MOST_CONSTANT_LOCALS ? "local " : ""}${nameOf(index)} = ${source}`,
			),
			...statements,
		],
	};
}

function singleFunctions({ scopeOf }: Factory, schema: Schema): Lines {
	const slot = { schema, path: [], value: "value" };
	const read = ["local value", ...singleBlock(scopeOf(true), slot)];
	const readRun: Lines = [
		"readRun = function(reader: any, cursor: number, values: { any }, most: number): number",
		[
			OPEN_READER,
			"local taken = 0",
			"while cursor < limit do",
			["if taken == most then return math.huge end", ...read, "taken += 1", "values[taken] = value"],
			"end",
			"return taken",
		],
		"end,",
	];
	return [
		"writeValue = function(writer: any, value: any, cursor: number): number",
		[OPEN_WRITER, ...singleBlock(scopeOf(false), slot), "return cursor"],
		"end,",
		"readValue = function(reader: any, cursor: number): (any, number)",
		[OPEN_READER, ...read, "return value, cursor"],
		"end,",
		...(isStruct(schema) && readsInRuns(placeFields(schema.fields, runtimeCodecOf)[0]) ? readRun : []),
	];
}

function columnFunctions({ scopeOf }: Factory, schema: Schema): Lines {
	const slots = [{ schema, path: [], value: "list[i]", list: "list" }];
	const open = "local list: { any } = if key == nil then rows else borrowList()";
	const close = ["if key ~= nil then returnList(list, count) end", "return cursor"];
	return [
		`write = function(writer: any, ${COLUMN_PARAMETERS}): number`,
		join([
			[
				"local bytes: buffer = if cursor + 3 > writer.capacity then grow(writer, cursor + 3) else writer.buffer",
				open,
			],
			["if key ~= nil then for i = 1, count do list[i] = rows[i][key] end end"],
			columns(scopeOf(false), slots, 1),
			close,
		]),
		"end,",
		`read = function(reader: any, ${COLUMN_PARAMETERS}): number`,
		join([
			[OPEN_READER, open],
			columns(scopeOf(true), slots, 1),
			["if key ~= nil then for i = 1, count do rows[i][key] = list[i] end end"],
			close,
		]),
		"end,",
	];
}

/**
 * The body of the factory of a schema's codec, with the functions for columns if it is a struct that others call. Nil
 * where that would only call the runtime's. Also gives the parts whose codecs are called.
 */
export function emitCodec(schema: Schema, isCalled: boolean): [body: Lines | undefined, called: Schema[]] {
	const factory = createFactory();
	const functions = [
		...singleFunctions(factory, schema),
		...(isCalled && isStruct(schema) ? columnFunctions(factory, schema) : []),
	];
	return [factory.called.includes(schema) ? undefined : factory.finish(["return {", functions, "}"]), factory.called];
}
