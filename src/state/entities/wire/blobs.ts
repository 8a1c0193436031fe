//!native
//!optimize 2
import type { List } from "../../../codec/stream/lists";
import { addReference, type Writer } from "../../../codec/stream/Writer";
import type { Blob, BlobBytes } from "../values/Blob";
import { type BitReader, copyBits, countBits, putCount, reserveBits, takeBits, takeCount } from "./bits";

/** What a blob costs, in bits and with its references. */
export function blobCost({ encoded, extraBytes }: Blob): number {
	const length = buffer.len(encoded.bytes);
	let cost = countBits(length) + countBits(encoded.referenceCount) + (length + extraBytes) * 8;
	for (const index of $range(0, encoded.referenceCount - 1)) cost += countBits(encoded.numbers?.[index] ?? 0);
	return cost;
}

export function putBlob(writer: Writer, bit: number, blob: Blob): number {
	const { bytes, references, referenceCount, numbers } = blob.encoded;
	const target = reserveBits(writer, bit + blobCost(blob) - blob.extraBytes * 8);
	bit = putCount(target, putCount(target, bit, buffer.len(bytes)), referenceCount);
	for (const position of $range(1, referenceCount)) {
		addReference(writer, references[position]);
		bit = putCount(target, bit, numbers?.[position - 1] ?? 0);
	}
	return copyBits(target, bit, bytes, 0, buffer.len(bytes) * 8);
}

/** Raises for counts that the message is too short for, before it makes anything of that size. */
export function takeBlob(reader: BitReader): BlobBytes {
	const length = takeCount(reader);
	const referenceCount = takeCount(reader);
	if (length * 8 + referenceCount > buffer.len(reader.bytes) * 8 - reader.bit) error("a value is cut short", 0);
	const references: List = {};
	let numbers: number[] | undefined;
	for (const position of $range(1, referenceCount)) {
		references[position] = reader.references[reader.referencesTaken + position];
		(numbers ??= []).push(takeCount(reader));
	}
	reader.referencesTaken += referenceCount;
	const bytes = buffer.create(length);
	for (const at of $range(0, length - 1)) buffer.writeu8(bytes, at, takeBits(reader, 8));
	return { bytes, references, referenceCount, numbers };
}
