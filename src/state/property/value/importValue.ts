//!native
//!optimize 2
import { listLength } from "../../../codec/layouts/array";
import type { Range, Schema, SchemaOf } from "../../../codec/schema/Schema";
import { resolveLazy } from "../../../codec/schema/walk";
import { lastPosition } from "../../../codec/stream/lists";
import { reject } from "../../../codec/stream/Writer";
import { isKeyedByIdentity, keyFor } from "./keys";
import { entrySchemasOf, limitsEntries, mayBeNil, nilMarkOf, perSchema, shapeOf, variantOf } from "./shapes";
import { copyLeaf, type Entries, expectTable } from "./tables";

// Importing checks all that a wire codec does not: the form of tables, their sizes and their depth.
type Importer = (value: unknown, depthLeft: number) => unknown;

// Up to this length a list may keep its items among its other keys.
const SHORT_LIST = 8;

/** The length of a game's list, which is rejected if it is none. A gap may be left for the item's codec to find. */
export function checkedLength(item: Schema, list: Entries): number {
	const length = (list as unknown as defined[]).size();
	if (length > SHORT_LIST && !mayBeNil(item) && next(list, length)[0] === undefined) return length;
	return listLength(list, mayBeNil(item)) ?? reject();
}

/** Rejects a table with too few or too many entries for a `bounded`. */
export function checkSize(schema: Schema & Range, entries: Entries): void {
	const size = shapeOf(schema, entries).kind === "array" ? lastPosition(entries) : entries.size();
	if (size < schema.min || size > schema.max) reject();
}

const importUnknown: Importer = (value, depthLeft) => {
	if (!typeIs(value, "table")) return copyLeaf(value);
	if (depthLeft <= 0) reject();
	const copy: Entries = new Map();
	for (const [key, item] of expectTable(value)) {
		copy.set(importUnknown(key, depthLeft - 1), importUnknown(item, depthLeft - 1));
	}
	return copy;
};

function importEntries(keys: Schema, items: Schema, value: unknown, depthLeft: number): Entries {
	const [importKey, importItem] = [importerOf(keys), importerOf(items)];
	const keepsStrings = keys.kind === "string" || keys.kind === "auto";
	const copy: Entries = new Map();
	let repeats: Map<unknown, number> | undefined;
	for (const [given, item] of expectTable(value)) {
		let key = given;
		if (!keepsStrings || !typeIs(given, "string")) {
			const wire = importKey(given, depthLeft);
			key = keyFor(keys, wire, 0);
			if (copy.has(key) && isKeyedByIdentity(wire)) {
				repeats ??= new Map();
				repeats.set(key, (repeats.get(key) ?? 0) + 1);
				key = keyFor(keys, wire, repeats.get(key)!);
			}
		}
		copy.set(key, importItem(item, depthLeft));
	}
	return copy;
}

function structImporter({ fields }: SchemaOf<"struct" | "tuple">): Importer {
	const importers = new Map(fields.map(({ key, schema }) => [key, importerOf(schema)]));
	const template: Entries = new Map();
	for (const { key } of fields) template.set(key, false);
	return (value, depthLeft) => {
		if (!typeIs(value, "table")) reject();
		const copy = table.clone(template);
		for (const [key, importField] of importers) copy.set(key, importField((value as Entries).get(key), depthLeft));
		return copy;
	};
}

function listImporter(item: Schema): Importer {
	const importItem = importerOf(item);
	return (value, depthLeft) => {
		const list = expectTable(value);
		const length = listLength(list, mayBeNil(item)) ?? reject();
		const copy = new Array<defined>(length) as unknown as Entries;
		for (const position of $range(1, length)) copy.set(position, importItem(list.get(position), depthLeft));
		return copy;
	};
}

function createImporter(schema: Schema): Importer {
	switch (schema.kind) {
		case "struct":
		case "tuple":
			return structImporter(schema);
		case "array":
			return listImporter(schema.item);
		case "map":
		case "set": {
			const [keys, items] = entrySchemasOf(schema);
			return (value, depthLeft) => importEntries(keys!, items!, value, depthLeft);
		}
		case "auto":
			return (value, depthLeft) => {
				if (!typeIs(value, "table")) return copyLeaf(value);
				return depthLeft > 0 ? importEntries(schema, schema, value, depthLeft - 1) : reject();
			};
		case "unknown":
			return importUnknown;
		case "flags":
			return (value) => {
				const copy: Entries = new Map(schema.names.map((name) => [name, false]));
				for (const [name, isOn] of expectTable(value)) copy.set(copy.has(name) ? name : reject(), isOn);
				return copy;
			};
		case "optional": {
			const importItem = importerOf(schema.item);
			return (value, depthLeft) => (value === undefined ? undefined : importItem(value, depthLeft));
		}
		case "bounded": {
			const importItem = importerOf(schema.item);
			if (!limitsEntries(schema)) return importItem;
			return (value, depthLeft) => {
				const copy = importItem(value, depthLeft) as Entries;
				checkSize(schema, expectTable(value));
				// Keys that round alike have become one.
				if (schema.min > 1 && shapeOf(schema, copy).kind !== "array" && !copy.isEmpty())
					checkSize(schema, copy);
				return copy;
			};
		}
		case "lazy":
			return (value, depthLeft) =>
				depthLeft > 0 ? importValue(resolveLazy(schema), value, depthLeft - 1) : reject();
		case "union":
		case "oneOf":
			return (value, depthLeft) => importValue(variantOf(schema, value) ?? reject(), value, depthLeft);
		case "transform":
			return (value, depthLeft) => importValue(schema.item, schema.toWire(value), depthLeft) ?? nilMarkOf(schema);
		case "nothing":
			return () => undefined;
		default:
			return copyLeaf;
	}
}

const importerOf: (schema: Schema) => Importer = perSchema(createImporter);

/** The wire form of a game's value. For a wrong one it raises anything at all, or leaves that to the wire codec. */
export function importValue(schema: Schema, value: unknown, depthLeft: number): unknown {
	return importerOf(schema)(value, depthLeft);
}
