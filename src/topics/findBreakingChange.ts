import { signatureOf } from "../codec/schema/fingerprint";
import type { Field, Schema } from "../codec/schema/Schema";
import { allowsNil, childrenOf } from "../codec/schema/walk";

type Met = Map<Schema, Set<Schema>>;

function compareStructs(old: readonly Field[], updated: readonly Field[], path: string, met: Met) {
	const lost = old.find(({ key }) => !updated.some((field) => field.key === key));
	if (lost) return `${path}.${lost.key} was removed`;
	for (const { key, schema } of updated) {
		const before = old.find((field) => field.key === key);
		if (!before && !allowsNil(schema)) return `${path}.${key} is new and not optional`;
		const change = before && findBreakingChange(before.schema, schema, `${path}.${key}`, met);
		if (change !== undefined) return change;
	}
}

/** Says where `updated` is not just `old` with optional fields added to its structs, at any depth. */
export function findBreakingChange(
	old: Schema,
	updated: Schema,
	path: string,
	met: Met = new Map(),
): string | undefined {
	// A type that holds itself meets the same pair again.
	const partners = met.get(old) ?? new Set<Schema>();
	if (partners.has(updated)) return undefined;
	met.set(old, partners.add(updated));

	if (old.kind === "struct" && updated.kind === "struct")
		return compareStructs(old.fields, updated.fields, path, met);
	const [children, others] = [childrenOf(old), childrenOf(updated)];
	const isSameShape =
		old.kind === "bounded" && updated.kind === "bounded"
			? old.min === updated.min && old.max === updated.max
			: old.kind === updated.kind && children.size() === others.size();
	if (!isSameShape || (children.isEmpty() && signatureOf(old) !== signatureOf(updated))) {
		return `${path} has another type`;
	}
	for (const index of $range(0, children.size() - 1)) {
		const change = findBreakingChange(children[index], others[index], path, met);
		if (change !== undefined) return change;
	}
}
