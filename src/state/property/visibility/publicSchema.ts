//!native
//!optimize 2
import { raise } from "../../../codec/raise";
import { defineSchema } from "../../../codec/schema/define";
import type { Schema } from "../../../codec/schema/Schema";
import { bothRules, NEVER, ownRuleOf, type Rule } from "../../../codec/schema/visibility";
import { childrenOf, resolveLazy, schemasIn } from "../../../codec/schema/walk";
import { partOf, perSchema, shapeOf } from "../value/shapes";
import type { Entries } from "../value/tables";

// Clients know a property by its public schema, in which a field that may be hidden is optional.

/**
 * What one player may see of a wire table. It has an entry for each part that is visible and has a rule on it or in it,
 * which is the sight of that part.
 */
export type Sight = Map<unknown, Sight>;

/** The sight of a part in which no rule says yes. */
export const NO_SIGHT: Sight = table.freeze(new Map()) as Sight;

/** The rule that decides whether a part of this type is visible, if any does. */
export function ruleOf(schema: Schema): Rule | undefined {
	return schema.kind === "lazy" ? bothRules(ownRuleOf(schema), ruleOf(resolveLazy(schema))) : ownRuleOf(schema);
}

/** Whether a type, or any inside it, may be hidden. */
export const mayHide = perSchema((root) => schemasIn(root).some((part) => ownRuleOf(part) !== undefined));
export const hidesParts = perSchema((schema) => childrenOf(schema).some(mayHide));

/** Whether what is visible of a type may differ between players. */
export const isPersonal = perSchema((root) => schemasIn(root).some((part) => (ownRuleOf(part) ?? NEVER) !== NEVER));
export const hasPersonalParts = perSchema((schema) => childrenOf(schema).some(isPersonal));

function misplacement(schema: Schema): string | undefined {
	if (schema.kind === "transform") return mayHide(schema.item) ? "inside a transform" : undefined;
	if (schema.kind === "map" || schema.kind === "set") return mayHide(schema.key) ? "in a key" : undefined;
	if (schema.kind === "struct" || schema.kind === "lazy") return undefined;
	if (schema.kind === "union") {
		const tags = schema.variants.map((variant) => partOf(variant.schema, schema.tagField)!);
		if (tags.some(mayHide)) return "on a union's tag";
	}
	return childrenOf(schema).some((child) => ruleOf(child) !== undefined)
		? `directly inside ${schema.kind}()`
		: undefined;
}

/** Raises for a hidden type that stands where it cannot be left out. */
export function checkHiddenParts(root: Schema): void {
	if (!mayHide(root)) return;
	const [place] = ruleOf(root) !== undefined ? ["the whole value"] : schemasIn(root).mapFiltered(misplacement);
	if (place === undefined) return;
	raise(
		`defineProperty: visibleTo() and serverOnly() cannot be ${place}. Put them around a map's value or a struct's field.`,
	);
}

export const publicSchemaOf: (schema: Schema) => Schema = perSchema((schema) => {
	if (!hidesParts(schema)) return schema;
	switch (schema.kind) {
		case "struct":
		case "tuple": {
			const fields = schema.fields.map(({ key, schema: field }) => {
				const item = publicSchemaOf(field);
				const isWrapped = ruleOf(field) !== undefined && item.kind !== "optional";
				return { key, schema: isWrapped ? defineSchema({ kind: "optional", item }) : item };
			});
			return defineSchema({ kind: schema.kind, fields });
		}
		case "array":
		case "optional":
		case "map":
			return defineSchema({ ...schema, item: publicSchemaOf(schema.item) });
		case "union":
			return defineSchema({
				...schema,
				variants: schema.variants.map(({ tag, schema }) => ({ tag, schema: publicSchemaOf(schema) })),
			});
		case "oneOf":
			return defineSchema({ kind: "oneOf", options: schema.options.map(publicSchemaOf) });
		case "lazy":
			return defineSchema({ kind: "lazy", resolve: () => publicSchemaOf(resolveLazy(schema)) });
		default:
			// A `bounded`, of whose entries a client may have too few.
			return publicSchemaOf(childrenOf(schema)[0]);
	}
});

/** What a sight leaves of a wire value. It shares the tables in which nothing is hidden. */
export function restrict(schema: Schema, value: unknown, sight: Sight): unknown {
	const shape = typeIs(value, "table") ? shapeOf(schema, value) : undefined;
	if (shape === undefined || !hidesParts(shape)) return value;
	const entries = value as Entries;
	const visible: Entries = new Map();
	if (shape.kind === "map" && ruleOf(shape.item) !== undefined) {
		// Entries that are hidden take no time, however many they are.
		for (const [key, inner] of sight) visible.set(key, restrict(shape.item, entries.get(key), inner));
		return visible;
	}
	for (const [key, item] of entries) {
		const part = partOf(shape, key)!;
		if (ruleOf(part) === undefined || sight.has(key))
			visible.set(key, restrict(part, item, sight.get(key) ?? NO_SIGHT));
	}
	return visible;
}
