import { listLength } from "../../codec/layouts/array";
import { createCache } from "../../codec/schema/createCache";
import type { Field, Schema } from "../../codec/schema/Schema";
import { allowsNil } from "../../codec/schema/walk";
import { show } from "../../codec/show";
import type { List, Row } from "../../codec/stream/lists";
import { plainTable } from "../../codec/stream/plainTable";
import { adviseOnce } from "../shared/advice";
import { keyedFieldsOf } from "./containers";
import { mendAnything } from "./mendAnything";
import { type Advise, LEAF_MENDERS, tryIndex } from "./mendLeaves";

/** Copies where it changes anything: the game's own tables stay as they are. */
type Mender = (value: unknown) => unknown;
type Entries = Map<unknown, unknown>;

function adviser(name: string, path: string): Advise {
	let hasAdvised = false;
	return (given, sent, advice) => {
		if (hasAdvised) return;
		hasAdvised = true;
		const place = `${name}: ${path === "" ? "the value" : path}`;
		adviseOnce(`${place} has ${show(given)},`, `which is sent as ${show(sent)}. ${advice}`);
	};
}

function fieldsMender(fields: readonly Field[], name: string, path: string): Mender {
	const advise = adviser(name, path);
	const menders = fields.map(({ key, schema }) => {
		const step = !typeIs(key, "string") ? `[${key}]` : path === "" ? key : `.${key}`;
		return { key, mendField: createMender(schema, name, path + step) };
	});
	return (value) => {
		const isTable = typeIs(value, "table");
		const row: Row = {};
		for (const { key, mendField } of menders) {
			if (!isTable && !tryIndex(value, key)[0]) return value;
			row[key] = mendField((value as Row)[key]);
		}
		if (!isTable) advise(value, row, "Send a table with the struct's fields.");
		return row;
	};
}

function arrayMender(item: Schema, name: string, path: string): Mender {
	const advise = adviser(name, path);
	const mendItem = createMender(item, name, `${path}[]`);
	const allowsGaps = allowsNil(item);
	return (value) => {
		// ByteNet took `#value` items from whatever has a length, so games send "" for none.
		if (!typeIs(value, "table") && !typeIs(value, "string")) return value;
		const list: List = {};
		const entries = typeIs(value, "table") ? plainTable(value) : undefined;
		const whole = entries && listLength(entries, allowsGaps);
		const items = (whole === undefined ? value : entries) as List;
		const length = whole ?? (value as defined[]).size();
		for (const position of $range(1, length)) {
			list[position] = mendItem(items[position]);
			// Left out, the gap would hide what follows it, or the list would be sent short.
			if (list[position] === undefined && !allowsGaps) return value;
		}
		if (entries === undefined) advise(value, list, "Send a list.");
		else if (whole === undefined)
			advise(value, list, `Only positions 1 to ${length} travel: use map for other keys.`);
		return list;
	};
}

function mapMender(key: Schema, item: Schema, name: string, path: string): Mender {
	const mendKey = createMender(key, name, `a key of ${path === "" ? "the value" : path}`);
	const mendItem = createMender(item, name, `${path}[]`);
	return (value) => {
		if (!typeIs(value, "table")) return value;
		const entries: Entries = new Map();
		for (const [givenKey, entry] of plainTable(value)) {
			const sentKey = mendKey(givenKey);
			if (sentKey !== undefined && sentKey === sentKey) entries.set(sentKey, mendItem(entry));
		}
		return entries;
	};
}

function createMender(schema: Schema, name: string, path: string): Mender {
	const fields = schema.kind === "struct" || schema.kind === "tuple" ? schema.fields : keyedFieldsOf(schema);
	if (fields !== undefined) return fieldsMender(fields, name, path);
	if (schema.kind === "array") return arrayMender(schema.item, name, path);
	if (schema.kind === "map") return mapMender(schema.key, schema.item, name, path);
	if (schema.kind === "optional") {
		const mendItem = createMender(schema.item, name, path);
		return (value) => (value === undefined ? undefined : mendItem(value));
	}
	const advise = adviser(name, path);
	if (schema.kind === "unknown" || schema.kind === "auto") {
		return (value) => mendAnything(value, advise, schema.kind === "auto");
	}
	// The types that ByteNet lacked stay strict.
	const mendLeaf = LEAF_MENDERS[schema.kind];
	return (value) => (mendLeaf === undefined ? value : mendLeaf(value, advise));
}

/** What ByteNet would have delivered for a value that `schema` refused. Warns once of each field that it changes. */
export function mend(name: string, schema: Schema, value: unknown): unknown {
	let menders = schema.derived.get(mend) as Map<string, Mender> | undefined;
	if (menders === undefined) schema.derived.set(mend, (menders = createCache()));
	let mender = menders.get(name);
	if (mender === undefined) menders.set(name, (mender = createMender(schema, name, "")));
	return mender(value);
}
