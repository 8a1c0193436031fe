import { fingerprintOf, signatureOf } from "../codec/schema/fingerprint";
import type { Schema, SchemaOf } from "../codec/schema/Schema";
import { childrenOf } from "../codec/schema/walk";
import { inlineField } from "./inlineField";

export type StructSchema = SchemaOf<"struct" | "tuple">;

export function isStruct(schema: Schema): schema is StructSchema {
	return schema.kind === "struct" || schema.kind === "tuple";
}

export function schemaFingerprint(schema: Schema): string {
	let fingerprint = schema.derived.get(schemaFingerprint) as string | undefined;
	if (fingerprint === undefined) {
		fingerprint = fingerprintOf(signatureOf(schema));
		schema.derived.set(schemaFingerprint, fingerprint);
	}
	return fingerprint;
}

/**
 * The parts of a schema that get code of their own: its structs and tuples, except those written out inside another.
 * Nothing else has keys to make constant, so the runtime's loops are already what would be generated.
 */
export function compiledStructs(root: Schema): StructSchema[] {
	const found = new Array<StructSchema>();
	const seen = new Set<Schema>();
	const visit = (schema: Schema): void => {
		if (seen.has(schema)) return;
		seen.add(schema);
		const children = childrenOf(schema);
		if (isStruct(schema)) found.push(schema);
		for (const child of children) if (!isStruct(schema) || inlineField(child) === undefined) visit(child);
	};
	visit(root);
	return found;
}
