//!native
//!optimize 2
import { explain } from "../../../codec/explain";
import { raise } from "../../../codec/raise";
import { show } from "../../../codec/show";
import type { List, Row } from "../../../codec/stream/lists";
import { reject } from "../../../codec/stream/Writer";
import { limits } from "../../../transport";
import { refuseColon } from "../refuseColon";
import { warnOfSurplus } from "../surplus";
import { type Blob, encodeBlob, isImmutable } from "./Blob";
import { findField, type Layout, type WordField } from "./Layout";

/** The keys of the fields that a change makes nil. */
export type Cleared = ReadonlySet<unknown>;

/** Raises anything at all for a wrong value. */
function fillDraft(
	layout: Layout,
	draft: buffer,
	value: Row,
	old: readonly Blob[],
	isPartial: boolean,
	cleared?: Cleared,
): readonly Blob[] {
	if (!typeIs(value, "table")) reject();
	const wordFields = layout.wordFields;
	for (const position of $range(1, wordFields.size())) {
		const field = (wordFields as List<WordField>)[position];
		const given = value[field.key];
		if (given !== undefined || !isPartial || cleared?.has(field.key)) field.write(draft, given);
	}
	if (!layout.hasBlobs) return old;
	let blobs = old as Blob[];
	for (const field of layout.blobFields) {
		const given = value[field.key];
		const before = old[field.index] as Blob | undefined;
		if (given === undefined ? isPartial && !cleared?.has(field.key) : given === before?.given) continue;
		const blob = encodeBlob(field.codec, given, before);
		if (field.isPure && isImmutable(given)) blob.given = given;
		if (blob === before) continue;
		if (blobs === old) blobs = table.clone(blobs);
		blobs[field.index] = blob;
	}
	return blobs;
}

/**
 * Writes a value's words into `draft`, and returns its blobs, which are `old` if none has changed. With `isPartial`,
 * fields that are nil stay as they are, unless they are `cleared`. Raises an error that names a wrong field.
 */
export function draftFields(
	layout: Layout,
	draft: buffer,
	value: Row,
	old: readonly Blob[],
	isPartial: boolean,
	cleared?: Cleared,
): readonly Blob[] {
	const [ok, blobs] = pcall(fillDraft, layout, draft, value, old, isPartial, cleared);
	if (ok) return blobs;
	const fields = layout.schema.fields.filter(
		({ key }) => !isPartial || value[key] !== undefined || cleared?.has(key),
	);
	const schema = { ...layout.schema, fields, derived: new Map() };
	raise(`${layout.name}: ${explain(schema, value, { maxDepth: limits.maxDepth, refusesNaN: false }, blobs)}`);
}

/** Raises unless `fields` is a table of the layout's fields and `clear` lists others. */
export function expectFields(
	layout: Layout,
	id: unknown,
	fields: unknown,
	method: "update" | "teleport",
	clear: unknown,
): Cleared | undefined {
	const { name, fieldsByKey } = layout;
	if (!typeIs(fields, "table")) {
		refuseColon(name, id);
		raise(`${name}: ${method} takes a table of fields, got ${show(fields)}.`);
	}
	for (const [key] of fields as Map<unknown, unknown>) if (!fieldsByKey.has(key)) findField(layout, key);
	if (clear === undefined) return undefined;
	const keys = typeIs(clear, "table")
		? [...(clear as Map<defined, defined>)].map(([, key]) => key)
		: [clear as defined];
	if (!typeIs(clear, "table") || !keys.every((key) => typeIs(key, "string"))) {
		warnOfSurplus(name, method);
		return undefined;
	}
	for (const key of keys) {
		if ((fields as Row)[findField(layout, key).key] !== undefined)
			raise(`${name}: ${method} both sets and clears ${key}.`);
	}
	return new Set(keys);
}
