import { primitives } from "../codec/schema/primitives";
import type { Schema } from "../codec/schema/Schema";
import type { Envelope } from "../storage/envelope";
import { attributeBytes, isProfiling, type Traffic } from "../transport";

export function bytesIn(forms: readonly Envelope[]): number {
	return forms.reduce((sum, { payload }) => sum + buffer.len(payload), 0);
}

/** Shows a message to the profiles that are running. Without a schema it counts as one value with no parts. */
export function tallyPayload(traffic: Traffic, schema: Schema | undefined, forms: readonly Envelope[]): void {
	if (!isProfiling()) return;
	const isOfSchema = schema !== undefined && forms.size() === 1;
	const bytes = isOfSchema ? forms[0].payload : buffer.create(bytesIn(forms));
	const payload = { bytes, references: {}, referenceCount: 0 };
	attributeBytes(traffic, payload, 1, (tally) => {
		if (isOfSchema) tally.rootOf(schema).addEncoded(payload);
		else tally.rootOf(primitives.buff as unknown as Schema).addBits(buffer.len(bytes) * 8);
	});
}
