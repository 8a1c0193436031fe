import { runtimeCodecOf } from "./codecSource";
import { expectationOf, listChoices, spanOf } from "./expectation";
import { listLength } from "./layouts/array";
import { measurerOf, writtenRange } from "./layouts/bounded";
import { isUnsendableKey } from "./layouts/reference";
import { optionFor, optionIndexOf } from "./schema/indexOptions";
import { KINDS, measureOf } from "./schema/kinds";
import type { Schema, SchemaOf } from "./schema/Schema";
import { allowsNil, resolveLazy } from "./schema/walk";
import { show } from "./show";
import type { List, Row } from "./stream/lists";
import { plainTable } from "./stream/plainTable";
import { createWriter, type Writer } from "./stream/Writer";

/** What a value is held to besides its schema. */
export interface Rules {
	readonly maxDepth: number;
	readonly refusesNaN: boolean;
	/** Set where the references go to the caller, and not through a remote. */
	readonly staysLocal?: boolean;
}

interface Walk extends Rules {
	/** What is being looked into, outermost first. Their number is the depth. */
	readonly parents: { readonly schema: Schema; readonly value: unknown }[];
	readonly scratch: Writer;
}

type Entries = Map<unknown, unknown>;

function say(path: string, problem: string): string {
	return `${path === "" ? "the value" : path} ${problem}`;
}

function pathTo(path: string, key: unknown): string {
	if (!typeIs(key, "string") || key.match("^[%a_][%w_]*$")[0] === undefined) return `${path}[${show(key)}]`;
	return path === "" ? key : `${path}.${key}`;
}

function keyPath(path: string): string {
	return `a key of ${path === "" ? "the value" : path}`;
}

// A leaf is judged by its own codec, so that each rule is written once.
function fits(schema: Schema, value: unknown, walk: Walk, refusesNaN = walk.refusesNaN): boolean {
	walk.scratch.refusesNaN = refusesNaN;
	walk.scratch.usesRemote = walk.staysLocal !== true;
	walk.scratch.depthLeft = walk.maxDepth;
	return pcall(runtimeCodecOf(schema).writeValue, walk.scratch, value, 0)[0];
}

function leafProblem(schema: Schema, value: unknown, path: string, walk: Walk): string | undefined {
	if (fits(schema, value, walk)) return undefined;
	if (fits(schema, value, walk, false)) return say(path, "holds NaN, which a client cannot send");
	return say(path, `must be ${expectationOf(schema)}, got ${show(value)}`);
}

function nested(
	schema: Schema,
	value: unknown,
	path: string,
	walk: Walk,
	look: () => string | undefined,
): string | undefined {
	// One table may pass through several types, as in a lazy auto, without holding itself.
	if (typeIs(value, "table") && walk.parents.some((parent) => parent.schema === schema && parent.value === value)) {
		return say(path, "is part of a cycle: it holds itself");
	}
	if (walk.parents.size() >= walk.maxDepth) return say(path, `is nested more than ${walk.maxDepth} deep`);
	walk.parents.push({ schema, value });
	const problem = look();
	walk.parents.pop();
	return problem;
}

function entriesProblem(
	keys: Schema,
	items: Schema | true,
	value: Entries,
	path: string,
	walk: Walk,
): string | undefined {
	for (const [key, item] of plainTable(value)) {
		const problem =
			problemOf(keys, key, keyPath(path), walk) ??
			(items !== true
				? problemOf(items, item, pathTo(path, key), walk)
				: item !== true
					? say(pathTo(path, key), `must be true, as in every set, got ${show(item)}`)
					: undefined);
		if (problem !== undefined) return problem;
	}
}

function untypedProblem(schema: Schema, entries: Entries, path: string, walk: Walk): string | undefined {
	if (schema.kind === "unknown" && walk.staysLocal !== true) {
		for (const [key] of entries) {
			if (isUnsendableKey(key))
				return say(path, `has the key ${show(key)}, which a remote refuses. Use auto or map()`);
		}
	}
	return entriesProblem(schema, schema, entries, path, walk);
}

function arrayProblem(item: Schema, list: Entries, path: string, walk: Walk): string | undefined {
	for (const [key] of list) {
		if (!typeIs(key, "number") || key < 1 || key % 1 !== 0)
			return say(path, `must be a list, but has the key ${show(key)}`);
	}
	const length = listLength(list, true);
	if (length === undefined) return say(path, "must be a list, but is mostly gaps. Use map() for sparse keys");
	for (const position of $range(1, length)) {
		const problem = problemOf(item, (list as unknown as List)[position], `${path}[${position}]`, walk);
		if (problem !== undefined) return problem;
	}
	if (listLength(list, allowsNil(item)) === undefined) return say(path, "must be a list, but has gaps");
}

function tableProblem(schema: Schema, value: Entries, path: string, walk: Walk): string | undefined {
	if (schema.kind === "array") return arrayProblem(schema.item, plainTable(value), path, walk);
	if (schema.kind === "map") return entriesProblem(schema.key, schema.item, value, path, walk);
	if (schema.kind === "set") return entriesProblem(schema.key, true, value, path, walk);
	if (schema.kind === "union") {
		const tag = value.get(schema.tagField);
		const variant = schema.variants.find((candidate) => candidate.tag === tag);
		if (variant !== undefined) return problemOf(variant.schema, value, path, walk);
		const tags = listChoices(schema.variants.map((candidate) => candidate.tag));
		return say(pathTo(path, schema.tagField), `must be ${tags}, got ${show(tag)}`);
	}
	if (schema.kind === "flags") {
		for (const [name, on] of plainTable(value)) {
			if (!schema.names.includes(name as string))
				return say(keyPath(path), `must be ${listChoices(schema.names)}, got ${show(name)}`);
			if (!typeIs(on, "boolean")) return say(pathTo(path, name), `must be a boolean, got ${show(on)}`);
		}
		return undefined;
	}
	for (const { key, schema: field } of (schema as SchemaOf<"struct">).fields) {
		const problem = problemOf(field, (value as unknown as Row)[key], pathTo(path, key), walk);
		if (problem !== undefined) return problem;
	}
}

function boundsProblem(schema: SchemaOf<"bounded">, value: unknown, path: string, walk: Walk): string | undefined {
	if (fits(schema, value, walk)) return undefined;
	const amount = measurerOf(schema)?.(value) ?? (value as number);
	const measure = measureOf(schema);
	const range = measure === "value" ? writtenRange(schema) : schema;
	if (amount >= range.min && amount <= range.max) {
		return say(path, `must have at least ${range.min} keys that still differ once they are rounded`);
	}
	const isOpen = range.max === math.huge || range.min === -math.huge;
	const demand = measure === "value" ? "be" : `have a ${measure}${isOpen ? " of" : ""}`;
	return say(path, `must ${demand} ${spanOf(range)}, got ${show(amount)}`);
}

function problemOf(schema: Schema, value: unknown, path: string, walk: Walk): string | undefined {
	switch (schema.kind) {
		case "optional":
			return value === undefined ? undefined : problemOf(schema.item, value, path, walk);
		case "bounded":
			return problemOf(schema.item, value, path, walk) ?? boundsProblem(schema, value, path, walk);
		case "lazy":
			return nested(schema, value, path, walk, () => problemOf(resolveLazy(schema), value, path, walk));
		case "transform": {
			const [ok, wire] = pcall(schema.toWire, value);
			return ok ? problemOf(schema.item, wire, path, walk) : say(path, `could not be transformed: ${wire}`);
		}
		case "oneOf": {
			const option = optionFor(optionIndexOf(schema), value);
			if (option !== undefined) return problemOf(schema.options[option], value, path, walk);
			break;
		}
		case "auto":
		case "unknown":
			if (!typeIs(value, "table")) break;
			return nested(schema, value, path, walk, () => untypedProblem(schema, plainTable(value), path, walk));
		default:
			if (KINDS[schema.kind].luauType !== "table" || !typeIs(value, "table")) break;
			return tableProblem(schema, value as Entries, path, walk);
	}
	return leafProblem(schema, value, path, walk);
}

/** Walks a value that a codec gave up on, slowly, and says which part is wrong: `items[2].name must be a string`. */
export function explain(schema: Schema, value: unknown, rules: Rules, raised: unknown): string {
	const [ok, problem] = pcall(problemOf, schema, value, "", { ...rules, parents: [], scratch: createWriter() });
	return (ok ? (problem as string | undefined) : undefined) ?? tostring(raised);
}
