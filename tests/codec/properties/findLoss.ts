import { optionFor, optionIndexOf } from "../../../src/codec/schema/indexOptions";
import type { Schema } from "../../../src/codec/schema/Schema";
import { resolveLazy } from "../../../src/codec/schema/walk";
import { findDifference } from "../../support/expectEqual";
import { shareOfWorstError } from "../worstErrors";

type Entries = Map<unknown, unknown>;

function lossInEntries(sent: Entries, received: Entries, schemaAt: (key: unknown) => Schema): string | undefined {
	if (!typeIs(received, "table") || received.size() !== sent.size()) return findDifference(received, sent);
	for (const [key, item] of sent) {
		const loss = findLoss(schemaAt(key), item, received.get(key));
		if (loss !== undefined) return `[${key}] ${loss}`;
	}
	return undefined;
}

/** Says where a value that was read is further from the one that was written than its type allows. */
export function findLoss(schema: Schema, sent: unknown, received: unknown): string | undefined {
	if (sent === undefined || received === undefined) return findDifference(received, sent);
	const [before, after] = [sent as Entries, received as Entries];
	switch (schema.kind) {
		case "struct":
		case "tuple":
			return lossInEntries(before, after, (key) => schema.fields.find((field) => field.key === key)!.schema);
		case "array":
		case "map":
			return lossInEntries(before, after, () => schema.item);
		case "optional":
		case "bounded":
			return findLoss(schema.item, sent, received);
		case "lazy":
			return findLoss(resolveLazy(schema), sent, received);
		case "transform":
			return findLoss(schema.item, schema.toWire(sent), schema.toWire(received));
		case "union":
			return findLoss(
				schema.variants.find(({ tag }) => tag === before.get(schema.tagField))!.schema,
				sent,
				after,
			);
		case "oneOf":
			return findLoss(schema.options[optionFor(optionIndexOf(schema), sent)!], sent, received);
		default:
			if (shareOfWorstError(schema, sent, received) <= 1) return undefined;
			return `${schema.kind} ${findDifference(received, sent)}`;
	}
}
