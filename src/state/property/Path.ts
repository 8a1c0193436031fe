//!native
//!optimize 2
import { explain } from "../../codec/explain";
import { raise } from "../../codec/raise";
import type { Schema } from "../../codec/schema/Schema";
import { childrenOf } from "../../codec/schema/walk";
import { show } from "../../codec/show";
import type { List } from "../../codec/stream/lists";
import { limits } from "../../transport";
import { importValue } from "./value/importValue";
import { keyFor } from "./value/keys";
import { entrySchemasOf, fieldsOf, hasFields, openShapeOf, partOf, perSchema } from "./value/shapes";
import type { Entries } from "./value/tables";
import { keyCodecOf, spell } from "./value/wireCodecs";

/** The way from a property's whole value to a part. */
export interface Path {
	/** As wire values have them. */
	readonly keys: readonly defined[];
	/** As the game gave them. */
	readonly given: readonly defined[];
	/** What the value there may be: one shape, or several beneath a union. */
	readonly shapes: readonly Schema[];
}

const WRAPPERS = new Set<Schema["kind"]>(["optional", "bounded", "lazy", "union", "oneOf"]);

const possibleShapes = perSchema((root) => {
	const shapes = new Array<Schema>();
	const seen = new Set<Schema>();
	const visit = (schema: Schema): void => {
		if (seen.has(schema)) return;
		seen.add(schema);
		if (WRAPPERS.has(schema.kind)) childrenOf(schema).forEach(visit);
		else shapes.push(schema);
	};
	visit(root);
	return shapes;
});

export function rootPath(schema: Schema): Path {
	return { keys: [], given: [], shapes: possibleShapes(schema) };
}

/** The first `count` keys as a game would write them, such as `pets[3].name`. */
export function describePath(given: readonly defined[], count = given.size()): string {
	let text = "";
	for (const position of $range(1, count)) {
		const key = given[position - 1];
		const isName = typeIs(key, "string") && key.match("^[%a_][%w_]*$")[0] !== undefined;
		text += !isName ? `[${show(key)}]` : position > 1 ? `.${key}` : key;
	}
	return count > 0 ? text : "the value";
}

function importKey(keys: Schema, key: unknown): unknown {
	const wire = importValue(keys, key, limits.maxDepth);
	return wire === wire && spell(keyCodecOf(keys), wire)[0] !== undefined ? keyFor(keys, wire, 0) : undefined;
}

/** What a shape keeps a game's key under, or nil when it can have no such key. */
export function keyIn(shape: Schema, key: unknown): defined | undefined {
	if (shape.kind === "array") return typeIs(key, "number") && key >= 1 && key % 1 === 0 ? key : undefined;
	const [keys] = entrySchemasOf(shape);
	if (keys === undefined) return partOf(shape, key) !== undefined ? (key as defined) : undefined;
	if (typeIs(key, "string") && (keys.kind === "string" || keys.kind === "auto")) return key;
	const [ok, stored] = pcall(importKey, keys, key);
	return ok ? (stored as defined | undefined) : undefined;
}

function listFields(shapes: readonly Schema[]): string {
	const names = new Set<string>();
	for (const shape of shapes.filter(hasFields)) for (const { key } of fieldsOf(shape).list) names.add(`${key}`);
	return names.isEmpty() ? "" : `. Its fields are ${[...names].sort().join(", ")}`;
}

function whyNoKey(shapes: readonly Schema[], key: unknown): string {
	const shape = shapes[0];
	if (shapes.size() > 1 || hasFields(shape) || key !== key) return `has no part ${show(key)}${listFields(shapes)}`;
	if (shape.kind === "array") return `is a list, whose positions count from 1, got ${show(key)}`;
	const [keys] = entrySchemasOf(shape);
	if (keys === undefined) return `is of the type ${shape.kind}, which has no parts`;
	const problem = explain(keys, key, { maxDepth: limits.maxDepth, refusesNaN: false }, show(key));
	return `cannot have this key: ${problem.gsub("^the value ", "the key ")[0]}`;
}

/** Adds `count` of a game's keys to a path. Raises for one that the schema rules out. */
export function extendPath(name: string, path: Path, added: List, count: number): Path {
	const [keys, given] = [table.clone(path.keys) as defined[], table.clone(path.given) as defined[]];
	let shapes = path.shapes;
	for (const position of $range(1, count)) {
		const key = added[position];
		if (key === undefined) raise(`${name}.at: a key of ${describePath(given)} cannot be nil.`);
		let stored: defined | undefined;
		let inner: readonly Schema[] | undefined;
		for (const shape of shapes) {
			const found = keyIn(shape, key);
			if (found === undefined) continue;
			if (stored !== undefined && stored !== found) {
				raise(`${name}.at: the variants of ${describePath(given)} round ${show(key)} to different keys.`);
			}
			stored = found;
			const more = possibleShapes(partOf(shape, found)!);
			inner = inner === undefined ? more : [...inner, ...more.filter((other) => !inner!.includes(other))];
		}
		shapes = inner ?? raise(`${name}.at: ${describePath(given)} ${whyNoKey(shapes, key)}.`);
		keys.push(stored!);
		given.push(key as defined);
	}
	return { keys, given, shapes };
}

/** The schema and the wire value of one part of a value, or nothing where it has no such part. */
export function stepInto(
	schema: Schema | undefined,
	value: unknown,
	key: unknown,
): LuaTuple<[Schema | undefined, unknown]> {
	const shape = schema !== undefined ? openShapeOf(schema, value) : undefined;
	const inner = shape !== undefined ? partOf(shape, key) : undefined;
	return $tuple(inner, inner !== undefined ? (value as Entries).get(key) : undefined);
}

/** The schema and the wire value at the end of a path. The value is nil where the path is absent. */
export function locate(root: Schema, value: unknown, { keys }: Path): LuaTuple<[Schema | undefined, unknown]> {
	let schema: Schema | undefined = root;
	for (const key of keys) [schema, value] = stepInto(schema, value, key);
	return $tuple(schema, value);
}
