//!native
//!optimize 2
import { array, optional, struct } from "../../codec/schema/containers";
import { primitives } from "../../codec/schema/primitives";
import type { DataType, Schema } from "../../codec/schema/Schema";
import { transform } from "../../codec/schema/wrappers";
import { limits } from "../../transport";

type Entries = Map<unknown, unknown>;

declare function rawlen(list: object): number;

/** A value as a remote delivers it. Games rely on that: they look a UserId key up as a string, and send whole objects. */
function reshape(value: unknown, depthLeft: number): unknown {
	if (typeIs(value, "function") || typeIs(value, "thread")) return undefined;
	if (!typeIs(value, "table")) return value;
	if (depthLeft === 0) error(`a table holds itself, or is nested more than ${limits.maxDepth} deep`, 0);
	const copy: Entries = new Map();
	if (rawget(value, 1) !== undefined) {
		for (const position of $range(1, rawlen(value)))
			copy.set(position, reshape(rawget(value, position), depthLeft - 1));
	} else {
		for (const [key, entry] of pairs(value as Entries)) copy.set(tostring(key), reshape(entry, depthLeft - 1));
	}
	return copy;
}

/** Any value that a remote takes. */
export const PLAIN_VALUE = transform<unknown, unknown>(
	primitives.auto,
	(value) => reshape(value, limits.maxDepth),
	(value) => value,
);

/** A type with `PLAIN_VALUE` for `auto` wherever the profile may print that, so that pasting its types changes no value. */
export function withPlainValues(schema: Schema): DataType<unknown> {
	if (schema.kind === "auto") return PLAIN_VALUE;
	if (schema.kind === "array") return array(withPlainValues(schema.item));
	if (schema.kind === "optional") return optional(withPlainValues(schema.item));
	if (schema.kind !== "struct") return schema as unknown as DataType<unknown>;
	const fields: Record<string, DataType<unknown>> = {};
	for (const field of schema.fields) fields[field.key] = withPlainValues(field.schema);
	return struct(fields);
}
