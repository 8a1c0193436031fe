import { raise } from "../raise";
import { show } from "../show";
import { plainTable } from "../stream/plainTable";
import { type Flatten, sortFields } from "./containers";
import { defineSchema, defineType, expectList, expectSchema, isSchema } from "./define";
import { indexOptions } from "./indexOptions";
import type { Constant, DataType, Infer, Variant } from "./Schema";
import { ownRuleOf } from "./visibility";

type UnionValue<TagField extends string, Variants> = {
	[Tag in keyof Variants]: Flatten<Record<TagField, Tag> & Infer<Variants[Tag]>>;
}[keyof Variants];

function expectConstant(value: unknown, place: string): Constant {
	if (typeIs(value, "string") || typeIs(value, "boolean") || (typeIs(value, "number") && value === value))
		return value;
	raise(`${place} must be a string, a number or a boolean, got ${show(value)}.`);
}

/** Returns a list of different constants, with at least one. */
export function expectChoices(values: unknown, name: string): Constant[] {
	const choices = expectList(values, `${name}: its argument`).map((value) =>
		expectConstant(value, `${name}: each entry`),
	);
	if (choices.isEmpty()) raise(`${name}: the list is empty. Give at least one entry.`);
	const seen = new Set<Constant>();
	for (const choice of choices) {
		if (seen.has(choice)) raise(`${name}: ${show(choice)} is listed twice. Remove one.`);
		seen.add(choice);
	}
	return choices;
}

/** Exactly `value`, in no bytes. */
export function literal<const T extends Constant>(value: T): DataType<T> {
	return defineType({ kind: "literal", value: expectConstant(value, "literal: the value") });
}

/** One of `values`, in the fewest bits. */
export function enumeration<const T extends Constant>(values: readonly T[]): DataType<T> {
	return defineType({ kind: "enumeration", values: expectChoices(values, "enumeration") });
}

function taggedVariant(tagField: string, tag: string, variant: unknown): Variant {
	const place = `union: variant ${show(tag)}`;
	const schema = expectSchema(variant, place);
	if (schema.kind !== "struct") raise(`${place} must be a struct, got ${schema.kind}. Put it in a struct's field.`);
	if (ownRuleOf(schema) !== undefined) raise(`${place} cannot be hidden by itself. Hide its fields, or the union.`);
	const declared = schema.fields.find((field) => field.key === tagField)?.schema;
	if (declared === undefined) {
		const tagSchema = defineSchema({ kind: "literal", value: tag });
		const fields = sortFields([...schema.fields, { key: tagField, schema: tagSchema }]);
		return { tag, schema: defineSchema({ kind: "struct", fields }) };
	}
	if (declared.kind !== "literal" || declared.value !== tag) {
		raise(`${place} has its own field ${show(tagField)}, which holds the tag. Remove or rename it.`);
	}
	return { tag, schema };
}

/** One of several structs, told apart by the string in `tagField`. */
export function union<TagField extends string, Variants extends Readonly<Record<string, DataType<object>>>>(
	tagField: TagField,
	variants: Variants,
): DataType<UnionValue<TagField, Variants>> {
	if (!typeIs(tagField, "string")) raise(`union: the tag field must be a string, got ${show(tagField)}.`);
	if (!typeIs(variants, "table")) raise(`union: the variants must be a table of structs, got ${show(variants)}.`);
	if (isSchema(variants))
		raise("union: the variants must be a table of structs, got a data type. Name each variant.");
	const list = new Array<Variant>();
	for (const [tag, variant] of plainTable(variants)) {
		if (!typeIs(tag, "string")) raise(`union: tags must be strings, got ${show(tag)}. Name each variant.`);
		list.push(taggedVariant(tagField, tag, variant));
	}
	if (list.isEmpty()) raise("union: there are no variants. Give at least one.");
	return defineType({ kind: "union", tagField, variants: list.sort((first, second) => first.tag < second.tag) });
}

/** One of several types, told apart by what kind of Luau value is given. */
export function oneOf<const Types extends readonly DataType<unknown>[]>(types: Types): DataType<Infer<Types[number]>> {
	const options = expectList(types, "oneOf: its argument").map((option, index) =>
		expectSchema(option, `oneOf: option ${index + 1}`),
	);
	if (options.isEmpty()) raise("oneOf: the list is empty. Give at least one type.");
	indexOptions(options, false);
	return defineType({ kind: "oneOf", options });
}
