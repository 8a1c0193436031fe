import type { Codec, Size } from "../Codec";
import type { Field, Schema } from "../schema/Schema";

/** A field with the bits and fixed bytes that the fields before it take in one row. */
export interface PlacedField extends Field {
	readonly codec: Codec;
	readonly bit: number;
	readonly byte: number;
}

export function placeFields(fields: readonly Field[], codecOf: (schema: Schema) => Codec): [PlacedField[], Size] {
	const placed = new Array<PlacedField>();
	let bits = 0;
	let bytes = 0;
	let tail: number | undefined;
	for (const { key, schema } of fields) {
		const codec = codecOf(schema);
		placed.push({ key, schema, codec, bit: bits, byte: bytes });
		bits += codec.bits;
		bytes += codec.bytes;
		if (codec.tail !== undefined) tail = (tail ?? 0) + codec.tail;
	}
	return [placed, { bits, bytes, tail }];
}
