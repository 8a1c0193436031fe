import { raise } from "../raise";
import { show } from "../show";
import { plainTable } from "../stream/plainTable";
import { createCache } from "./createCache";
import type { DataType, Description, Schema } from "./Schema";

export function defineSchema(description: Description): Schema {
	return table.freeze({ ...description, derived: createCache() }) as Schema;
}

export function defineType<T>(description: Description): DataType<T> {
	return defineSchema(description) as unknown as DataType<T>;
}

export function isSchema(value: unknown): boolean {
	return (
		typeIs(value, "table") && typeIs(rawget(value, "kind"), "string") && typeIs(rawget(value, "derived"), "table")
	);
}

/** Returns the schema of a data type that a user passed as `place`, or raises with advice. */
export function expectSchema(value: unknown, place: string): Schema {
	if (isSchema(value)) return value as Schema;
	if (typeIs(value, "table")) {
		if (typeIs(rawget(value, "saveString"), "function"))
			raise(`${place} must be a data type, got a format. Pass the \`value\` of its newest version.`);
		raise(`${place} must be a data type, got a plain table. Wrap it in struct(), array() or tuple().`);
	}
	const advice = typeIs(value, "function")
		? "Call it to make the type, or wrap it in lazy()."
		: value === undefined
			? "Check the spelling, and use lazy() for a type that is defined later."
			: "Use one of Bytelane's types, or literal() for a constant.";
	raise(`${place} must be a data type, got ${show(value)}. ${advice}`);
}

/** Returns the entries of a list that a user passed as `place`, or raises when it has gaps or named keys. */
export function expectList(value: unknown, place: string): defined[] {
	if (!typeIs(value, "table")) raise(`${place} must be a list, got ${show(value)}.`);
	if (isSchema(value)) raise(`${place} must be a list, got a data type. Put the entries in one table.`);
	const list = plainTable<defined[]>(value);
	const entries = (list as unknown as Map<unknown, unknown>).size();
	for (const position of $range(1, entries)) {
		if (list[position - 1] === undefined) raise(`${place} must be a list, without gaps or named keys.`);
	}
	return table.clone(list);
}

/** Raises unless `options` is a table whose keys are all `known`, so that a misspelt option is not ignored. */
export function expectOptions(options: unknown, known: readonly string[], place: string): void {
	if (!typeIs(options, "table")) raise(`${place} takes a table of options, got ${show(options)}.`);
	if (isSchema(options)) raise(`${place} takes a table of options, got a data type. It takes ${known.join(", ")}.`);
	for (const [name] of plainTable<Map<string, unknown>>(options)) {
		if (!known.includes(name)) raise(`${place} has no option ${show(name)}. It takes ${known.join(", ")}.`);
	}
}

export function expectFunction(value: unknown, place: string): void {
	if (!typeIs(value, "function")) raise(`${place} must be a function, got ${show(value)}.`);
}
