//!native
//!optimize 2
import type { Codec } from "../Codec";
import { tailCodec } from "../completeCodec";
import { show, withArticle } from "../show";
import { plainTable } from "../stream/plainTable";
import { checkNaN, descend, malformed, type Reader, takeReference } from "../stream/Reader";
import { addReference, reject, type Writer } from "../stream/Writer";

// References take no bytes: both sides count them off in the order of the layout.

/** An Instance of `className`. With `allowsUnseen`, one that the receiver cannot see arrives as nil. */
export function instanceCodec(className: string, allowsUnseen: boolean): Codec {
	// `IsA` is a call into the engine.
	const isAnyClass = className === "Instance";
	const fits = (value: unknown): boolean =>
		typeIs(value, "Instance")
			? isAnyClass || value.IsA(className as "Instance")
			: value === undefined && allowsUnseen;
	return tailCodec(0, {
		writeValue: (writer, value, cursor) => {
			if (!fits(value)) reject();
			addReference(writer, value);
			return cursor;
		},
		readValue: (reader, cursor) => {
			const value = takeReference(reader);
			if (fits(value)) return $tuple(value, cursor);
			const found = value === undefined ? "one that cannot be seen here" : show(value);
			malformed(`a reference must be ${withArticle(className)}, got ${found}`);
		},
	});
}

/** Whether a table with this key makes a remote raise. It turns the other keys that it cannot keep into strings. */
export function isUnsendableKey(key: unknown): boolean {
	return typeIs(key, "boolean");
}

// Every datatype that holds a NaN differs from itself, as the number does.
function capture(writer: Writer, value: unknown, depthLeft: number): unknown {
	if (typeIs(value, "buffer")) return buffer.fromstring(buffer.tostring(value));
	// The one datatype with a codec that can be changed.
	if (typeIs(value, "Font")) return new Font(value.Family, value.Weight, value.Style);
	if (typeIs(value, "function") || typeIs(value, "thread")) reject();
	if (!typeIs(value, "table")) return value !== value && writer.refusesNaN ? reject() : value;
	if (depthLeft <= 0) reject();
	const copy = new Map<unknown, unknown>();
	for (const [key, entry] of plainTable(value)) {
		if (writer.usesRemote && isUnsendableKey(key)) reject();
		copy.set(capture(writer, key, depthLeft - 1), capture(writer, entry, depthLeft - 1));
	}
	return copy;
}

function inspect(reader: Reader, value: unknown): void {
	if (!typeIs(value, "table")) {
		if (value !== value) checkNaN(reader);
		return;
	}
	descend(reader);
	for (const [key, entry] of plainTable(value)) {
		inspect(reader, key);
		inspect(reader, entry);
	}
	reader.depthLeft += 1;
}

export const unknownCodec = tailCodec(0, {
	writeValue: (writer, value, cursor) => {
		addReference(writer, capture(writer, value, writer.depthLeft));
		return cursor;
	},
	readValue: (reader, cursor) => {
		const value = takeReference(reader);
		inspect(reader, value);
		return $tuple(value, cursor);
	},
});
