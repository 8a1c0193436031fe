import { raise } from "../raise";
import { expectSchema } from "./define";
import { KINDS } from "./kinds";
import type { Schema, SchemaOf } from "./Schema";

const MOST_LAZY_TYPES = 1000;

/** The schema behind a `lazy`. Its function is called once. */
export function resolveLazy(schema: SchemaOf<"lazy">): Schema {
	let target = schema.derived.get(resolveLazy) as Schema | undefined;
	if (target === undefined) {
		target = expectSchema(schema.resolve(), "lazy: the function's result");
		schema.derived.set(resolveLazy, target);
	}
	return target;
}

/** The schemas directly inside a schema, in the order of their layout. */
export function childrenOf(schema: Schema): readonly Schema[] {
	switch (schema.kind) {
		case "struct":
		case "tuple":
			return schema.fields.map((field) => field.schema);
		case "union":
			return schema.variants.map((variant) => variant.schema);
		case "oneOf":
			return schema.options;
		case "map":
			return [schema.key, schema.item];
		case "set":
			return [schema.key];
		case "array":
		case "optional":
		case "bounded":
		case "transform":
			return [schema.item];
		case "lazy":
			return [resolveLazy(schema)];
		default:
			return [];
	}
}

/** A schema and every schema inside it, each once, parents first. */
export function schemasIn(root: Schema): Schema[] {
	const found = new Array<Schema>();
	const seen = new Set<Schema>();
	const visit = (schema: Schema, lazyDepth: number): void => {
		if (seen.has(schema)) return;
		if (lazyDepth > MOST_LAZY_TYPES) {
			raise(
				"lazy: the function makes a new type each time, without end. Return a type that is kept in a variable.",
			);
		}
		seen.add(schema);
		found.push(schema);
		for (const child of childrenOf(schema)) visit(child, schema.kind === "lazy" ? lazyDepth + 1 : lazyDepth);
	};
	visit(root, 0);
	return found;
}

/** Whether a schema's values always travel beside the bytes. */
export function isReference(schema: Schema): boolean {
	return KINDS[schema.kind].isReference;
}

/** Whether nil may stand where the schema's value does, so that a list of them can have gaps. */
export function allowsNil(schema: Schema, seen = new Set<Schema>()): boolean {
	if (seen.has(schema)) return false;
	seen.add(schema);
	const takesNil = KINDS[schema.kind].takesNil;
	return takesNil === "as its children do" ? childrenOf(schema).some((child) => allowsNil(child, seen)) : takesNil;
}
