//!native
//!optimize 2
import { tryRead, tryWrite } from "../../../codec/encoding";
import type { Schema, SchemaOf } from "../../../codec/schema/Schema";
import { resolveLazy } from "../../../codec/schema/walk";
import { isOwnKey, readToken } from "./keys";
import { converts, entrySchemasOf, nilMarkOf, perSchema, variantOf } from "./shapes";
import { tokenOf } from "./symbols";
import { copyLeaf, emptyLike, type Entries } from "./tables";
import { ANY_DEPTH, isOrdinary, keyFormOf, wireCodecOf } from "./wireCodecs";

// Each table is cloned and then only its tables are replaced, which is quicker than decoding it.
type Exporter = (value: unknown) => unknown;

/** Makes a wire value into what a game is given. */
export type Reveal = (schema: Schema, value: unknown) => unknown;

const asItIs: Exporter = (value) => value;
const cloneTable = table.clone as Exporter;

/** The wire value that a table's key is, or stands for. */
export function wireKey(keys: Schema, key: unknown): unknown {
	const token = tokenOf(key);
	return token !== undefined ? readToken(keys, token) : key;
}

/** A table's key as a game knows it. */
export function exportKey(keys: Schema, key: unknown): unknown {
	return exportValue(keys, wireKey(keys, key));
}

function exportEntries(keys: Schema, exportItem: Exporter, entries: Entries): Entries {
	const exportWireKey = exporterOf(keys);
	const copy = emptyLike(entries);
	for (const [stored, item] of entries) {
		const key = exportWireKey(wireKey(keys, stored));
		if (key !== undefined) copy.set(key, exportItem(item));
	}
	return copy;
}

function itemsExporter(exportItem: Exporter): Exporter {
	if (exportItem === asItIs) return cloneTable;
	return (value) => {
		const copy = table.clone(value as Entries);
		for (const [key, item] of copy) copy.set(key, exportItem(item));
		return copy;
	};
}

function structExporter({ fields }: SchemaOf<"struct" | "tuple">): Exporter {
	const nested = new Map<unknown, Exporter>();
	for (const { key, schema } of fields) if (exporterOf(schema) !== asItIs) nested.set(key, exporterOf(schema));
	if (nested.isEmpty()) return cloneTable;
	return (value) => {
		const copy = table.clone(value as Entries);
		for (const [key, exportField] of nested) copy.set(key, exportField(copy.get(key)));
		return copy;
	};
}

function untypedExporter(schema: Schema): Exporter {
	const exportUntyped: Exporter = (value) => {
		if (!typeIs(value, "table")) return copyLeaf(value);
		for (const [key] of value as Entries) {
			if (!typeIs(key, "string") && !typeIs(key, "number"))
				return exportEntries(schema, exportUntyped, value as Entries);
		}
		const copy = table.clone(value as Entries);
		for (const [key, item] of copy) {
			if (!typeIs(item, "number") && !typeIs(item, "string")) copy.set(key, exportUntyped(item));
		}
		return copy;
	};
	return exportUntyped;
}

function createExporter(schema: Schema): Exporter {
	switch (schema.kind) {
		case "struct":
		case "tuple":
			return structExporter(schema);
		case "array":
			return itemsExporter(exporterOf(schema.item));
		case "map":
		case "set": {
			const exportItem = exporterOf(entrySchemasOf(schema)[1]!);
			if (keyFormOf(schema.key) === "exact" && exporterOf(schema.key) === asItIs)
				return itemsExporter(exportItem);
			return (value) => exportEntries(schema.key, exportItem, value as Entries);
		}
		case "auto":
		case "unknown":
			return untypedExporter(schema);
		case "flags":
			return cloneTable;
		case "buff":
		case "font":
			return copyLeaf;
		case "optional": {
			const exportItem = exporterOf(schema.item);
			return exportItem === asItIs ? asItIs : (value) => (value === undefined ? undefined : exportItem(value));
		}
		case "bounded":
			return exporterOf(schema.item);
		case "lazy":
			return (value) => exportValue(resolveLazy(schema), value);
		case "union":
		case "oneOf":
			return (value) => (value === undefined ? undefined : exportValue(variantOf(schema, value)!, value));
		case "transform":
			return (value) =>
				schema.fromWire(value === nilMarkOf(schema) ? undefined : exportValue(schema.item, value));
		default:
			return asItIs;
	}
}

const exporterOf: (schema: Schema) => Exporter = perSchema(createExporter);

/** A fresh copy of a wire value as a game knows it. */
export function exportValue(schema: Schema, value: unknown): unknown {
	return exporterOf(schema)(value);
}

/** The wire value that a client reads when it is sent this one. */
export function rounded(schema: Schema, value: unknown): unknown {
	const codec = wireCodecOf(schema);
	const [encoded, raised] = tryWrite(codec.writeValue, value, ANY_DEPTH);
	const [isRead, result] = tryRead(codec.readValue, encoded ?? error(raised, 0), ANY_DEPTH);
	return isRead ? result : error(result, 0);
}

const keepsPlainValues = perSchema((schema) => keyFormOf(schema) !== "token" && !converts(schema));

/**
 * `exportValue` for the server, which keeps what it was given and rounds on the way out: rounding twice may not give
 * what rounding once does.
 */
export function exportRounded(schema: Schema, value: unknown): unknown {
	// What can be a key as it is arrives as it is, which spares the commonest parts the round trip.
	// That is not so for -0, which a whole number loses.
	const isPlain = typeIs(value, "number")
		? value % 1 === 0 && 1 / value !== -math.huge
		: typeIs(value, "string") || typeIs(value, "boolean");
	if (isPlain && keepsPlainValues(schema)) return value;
	if (isOwnKey(schema, value) && (value !== 0 || 1 / value > 0)) return exportValue(schema, value);
	return isOrdinary(schema) ? rounded(schema, value) : exportValue(schema, rounded(schema, value));
}
