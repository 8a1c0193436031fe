//!native
//!optimize 2
import { defineSchema } from "../../../codec/schema/define";
import { optionFor, optionIndexOf } from "../../../codec/schema/indexOptions";
import { KINDS } from "../../../codec/schema/kinds";
import type { Field, Schema, SchemaOf } from "../../../codec/schema/Schema";
import { allowsNil, resolveLazy, schemasIn } from "../../../codec/schema/walk";
import { lastPosition } from "../../../codec/stream/lists";
import { standInOf } from "./symbols";
import type { Entries } from "./tables";

/** Makes a function of a schema that works its answer out once. */
export function perSchema<T extends defined>(workOut: (schema: Schema) => T): (schema: Schema) => T {
	return (schema) => {
		let answer = schema.derived.get(workOut) as T | undefined;
		if (answer === undefined) {
			answer = workOut(schema);
			schema.derived.set(workOut, answer);
		}
		return answer;
	};
}

const BOOL = defineSchema({ kind: "bool" });
const PRESENT = defineSchema({ kind: "literal", value: true });

/** Stands for nil beneath a transform, which may make a value of it: a table could not keep that entry. */
export const nilMarkOf = perSchema(
	(schema): defined =>
		() =>
			schema,
);

/** Whether a game's value says nothing of its wire form, so that it must be converted before it is compared. */
export const converts = perSchema((root) =>
	schemasIn(root).some(({ kind }) => kind === "transform" || kind === "nothing"),
);

export const mayBeNil = perSchema((schema) => allowsNil(schema));

/** The length of a wire list of `item`. */
export function lengthOf(item: Schema, list: Entries): number {
	return mayBeNil(item) ? lastPosition(list) : (list as unknown as defined[]).size();
}

export const variantsByTag = perSchema((schema) => {
	const { variants } = schema as SchemaOf<"union">;
	return new Map<unknown, Schema>(variants.map((variant) => [variant.tag, variant.schema]));
});

/** The variant of a union or the option of a `oneOf` that a value is, if it is any. */
export function variantOf(schema: SchemaOf<"union" | "oneOf">, value: unknown): Schema | undefined {
	if (schema.kind === "union") {
		return typeIs(value, "table") ? variantsByTag(schema).get((value as Entries).get(schema.tagField)) : undefined;
	}
	const index = optionIndexOf(schema);
	const option = standInOf(value) !== undefined ? index.byType.get("Instance") : optionFor(index, value);
	return option !== undefined ? schema.options[option] : undefined;
}

/** The schema directly inside a wrapper or a choice, for this value. Nil for any other schema. */
export function innerOf(schema: Schema, value: unknown): Schema | undefined {
	if (!KINDS[schema.kind].isWrapper) return undefined;
	if (schema.kind === "optional" || schema.kind === "bounded" || schema.kind === "transform") return schema.item;
	if (schema.kind === "lazy") return resolveLazy(schema);
	if (schema.kind === "union" || schema.kind === "oneOf") return variantOf(schema, value);
}

/** The schema that gives a wire table its parts. */
export function shapeOf(schema: Schema, value: unknown): Schema {
	const inner = innerOf(schema, value);
	return inner !== undefined ? shapeOf(inner, value) : schema;
}

/** `shapeOf`, if the value is a table whose parts games see as they are. A transform hides them. */
export function openShapeOf(schema: Schema, value: unknown): Schema | undefined {
	if (schema.kind === "transform" || !typeIs(value, "table")) return undefined;
	const inner = innerOf(schema, value);
	return inner !== undefined ? openShapeOf(inner, value) : schema;
}

export interface Fields {
	readonly list: readonly Field[];
	/** From 1, by key. */
	readonly positions: ReadonlyMap<unknown, number>;
	readonly schemas: ReadonlyMap<unknown, Schema>;
}

export function hasFields({ kind }: Schema): boolean {
	return kind === "struct" || kind === "tuple" || kind === "flags";
}

export const fieldsOf = perSchema((shape): Fields => {
	const list =
		shape.kind === "flags"
			? shape.names.map((key) => ({ key, schema: BOOL }))
			: (shape as SchemaOf<"struct">).fields;
	return {
		list,
		positions: new Map(list.map(({ key }, index) => [key, index + 1])),
		schemas: new Map(list.map(({ key, schema }) => [key, schema])),
	};
});

/** The key and item of a value that changes entry by entry. The tables of `auto` do. */
export function entrySchemasOf(shape: Schema): LuaTuple<[Schema, Schema] | [undefined, undefined]> {
	if (shape.kind === "map") return $tuple(shape.key, shape.item);
	if (shape.kind === "set") return $tuple(shape.key, PRESENT);
	if (shape.kind === "auto") return $tuple(shape, shape);
	return $tuple(undefined, undefined);
}

/** The schema of what a shape holds under `key`, if it can hold anything there. */
export function partOf(shape: Schema, key: unknown): Schema | undefined {
	if (shape.kind === "array") return shape.item;
	return hasFields(shape) ? fieldsOf(shape).schemas.get(key) : entrySchemasOf(shape)[1];
}

/** Whether a `bounded` limits how many entries a table has. */
export function limitsEntries(schema: Schema): boolean {
	if (schema.kind === "bounded") return limitsEntries(schema.item);
	return schema.kind === "array" || schema.kind === "map" || schema.kind === "set";
}
