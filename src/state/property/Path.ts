//!native
//!optimize 2
import { explain } from "../../codec/explain";
import { raise } from "../../codec/raise";
import { KINDS } from "../../codec/schema/kinds";
import type { Schema } from "../../codec/schema/Schema";
import { childrenOf } from "../../codec/schema/walk";
import { show } from "../../codec/show";
import { limits } from "../../transport";
import { importValue } from "./value/importValue";
import { keyFor } from "./value/keys";
import { entrySchemasOf, fieldsOf, hasFields, openShapeOf, partOf, perSchema } from "./value/shapes";
import type { Entries } from "./value/tables";
import { keyCodecOf, spell } from "./value/wireCodecs";
import { hidesParts, ruleOf } from "./visibility/publicSchema";

/** The way from a property's whole value to a part. */
export interface Path {
	/** Nil for the whole value, which has no key either. */
	readonly parent?: Path;
	/** The last key as wire values have it, and as the game gave it. */
	readonly key?: defined;
	readonly given?: defined;
	/** The shapes above that can have that key. */
	readonly owners: readonly Schema[];
	/** What the value there may be: one shape, or several beneath a union. */
	readonly shapes: readonly Schema[];
	/** Whether a part on the way may be hidden, and whether that or one inside may be. */
	passesHidden?: boolean;
	readonly meetsHidden: boolean;
	/** The part's, where no choice lies on the way, so that it is the same in every value. */
	readonly schema?: Schema;
	/** Whether it leads through fields alone, so that the same bytes name it in every value. */
	readonly isFixed: boolean;
	/** Worked out when it is first needed. */
	keys?: readonly defined[];
	/** The paths to a struct's fields, which all players' parts share. */
	fields?: Map<unknown, Path>;
}

const possibleShapes = perSchema((root) => {
	const shapes = new Array<Schema>();
	const seen = new Set<Schema>();
	const visit = (schema: Schema): void => {
		if (seen.has(schema)) return;
		seen.add(schema);
		if (KINDS[schema.kind].isWrapper && schema.kind !== "transform") childrenOf(schema).forEach(visit);
		else shapes.push(schema);
	};
	visit(root);
	return shapes;
});

export function rootPath(schema: Schema): Path {
	return { owners: [], shapes: possibleShapes(schema), meetsHidden: hidesParts(schema), schema, isFixed: true };
}

/** The paths that end in each of a path's keys, outermost first. */
function stepsOf(path: Path): Path[] {
	let depth = 0;
	for (let step = path.parent; step !== undefined; step = step.parent) depth += 1;
	const steps = new Array<Path>(depth, path);
	for (const index of $range(depth - 2, 0, -1)) steps[index] = steps[index + 1].parent!;
	return steps;
}

export function keysOf(path: Path): readonly defined[] {
	return (path.keys ??= stepsOf(path).map(({ key }) => key!));
}

/** The first `count` keys as a game would write them, such as `pets[3].name`. */
export function describePath(path: Path, count = math.huge): string {
	let text = "";
	stepsOf(path).forEach(({ given }, index) => {
		if (index >= count) return;
		const isName = typeIs(given, "string") && given.match("^[%a_][%w_]*$")[0] !== undefined;
		text += !isName ? `[${show(given)}]` : index > 0 ? `.${given}` : given;
	});
	return text !== "" ? text : "the value";
}

function importKey(keys: Schema, key: unknown): unknown {
	const wire = importValue(keys, key, limits.maxDepth);
	return wire === wire && spell(keyCodecOf(keys), wire)[0] !== undefined ? keyFor(keys, wire, 0) : undefined;
}

/** What a shape keeps a game's key under, or nil when it can have no such key. */
function keyIn(shape: Schema, key: unknown): defined | undefined {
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

function createPath(name: string, parent: Path, given: unknown): Path {
	if (given === undefined) raise(`${name}.at: a key of ${describePath(parent)} cannot be nil.`);
	const isSure = parent.shapes.size() === 1;
	let owners = isSure ? parent.shapes : [];
	let key: defined | undefined;
	let part: Schema | undefined;
	let shapes: readonly Schema[] | undefined;
	let [passesHidden, holdsHidden] = [parent.meetsHidden && parent.passesHidden === true, false];
	for (const shape of parent.shapes) {
		const found = keyIn(shape, given);
		if (found === undefined) continue;
		if (key !== undefined && key !== found) {
			raise(`${name}.at: the variants of ${describePath(parent)} round ${show(given)} to different keys.`);
		}
		key = found;
		if (!isSure) owners = [...owners, shape];
		part = partOf(shape, found)!;
		const more = possibleShapes(part);
		shapes = shapes === undefined ? more : [...shapes, ...more.filter((other) => !shapes!.includes(other))];
		if (!parent.meetsHidden) continue;
		passesHidden ||= ruleOf(part) !== undefined;
		holdsHidden ||= hidesParts(part);
	}
	if (shapes === undefined) raise(`${name}.at: ${describePath(parent)} ${whyNoKey(parent.shapes, given)}.`);
	const schema = isSure && parent.schema !== undefined ? part : undefined;
	const isFixed = isSure && parent.isFixed && hasFields(owners[0]);
	const meetsHidden = passesHidden || holdsHidden;
	// Eight fields, as a ninth would double the table.
	const path: Path = { parent, key, given: given as defined, owners, shapes, meetsHidden, schema, isFixed };
	if (passesHidden) path.passesHidden = true;
	return path;
}

/** Adds a game's key to a path. Raises for one that the schema rules out. */
export function extendPath(name: string, parent: Path, given: unknown): Path {
	let path = parent.fields?.get(given);
	if (path === undefined) {
		path = createPath(name, parent, given);
		// Beneath a map or a list a path is mostly made for one call, and is not worth keeping.
		if (path.isFixed) (parent.fields ??= new Map()).set(given, path);
	}
	return path;
}

/** The wire value at the end of a path whose schema is known. */
export function valueAt({ parent, key }: Path, whole: unknown): unknown {
	if (parent === undefined) return whole;
	const entries = parent.parent === undefined ? whole : valueAt(parent, whole);
	return typeIs(entries, "table") ? (entries as Entries).get(key) : undefined;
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
export function locate(root: Schema, value: unknown, path: Path): LuaTuple<[Schema | undefined, unknown]> {
	if (path.schema !== undefined) return $tuple(path.schema, valueAt(path, value));
	let schema: Schema | undefined = root;
	for (const key of keysOf(path)) [schema, value] = stepInto(schema, value, key);
	return $tuple(schema, value);
}
