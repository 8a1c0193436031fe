import { raise } from "../../codec/raise";
import { show } from "../../codec/show";
import { BufferReader } from "./BufferReader";
import { BufferWriter } from "./BufferWriter";
import { createEvent } from "./createEvent";
import { createFunction } from "./createFunction";
import { createProperty } from "./createProperty";
import type { Deserializer, ReliableEvent, RemoteFunction, RemoteProperty, Serializer } from "./types";

const LARGEST_BUFFER = 2 ** 30;

const declared = new Map<string, unknown>();

/** Scripts that each declare the same name share the first declaration. */
function declareOnce<Declared>(kind: string, name: string, create: (label: string) => unknown): Declared {
	if (!typeIs(name, "string")) raise(`Bolt.${kind}: the name must be a string, got ${show(name)}.`);
	const key = `${kind} ${name}`;
	if (!declared.has(key)) declared.set(key, create(`Bolt.${name}`));
	return declared.get(key) as Declared;
}

function expectBuffer(source: buffer, place: string): buffer {
	return typeIs(source, "buffer") ? source : raise(`${place} needs a buffer, got ${show(source)}.`);
}

function bytesOf(source: string): buffer {
	if (!typeIs(source, "string")) raise(`BufferReader.fromString needs a string, got ${show(source)}.`);
	return buffer.fromstring(source);
}

function bufferOfSize(size: number): buffer {
	if (!typeIs(size, "number") || !(size >= 0 && size <= LARGEST_BUFFER)) {
		raise(`BufferWriter.new needs a size from 0 to ${LARGEST_BUFFER} bytes, got ${show(size)}.`);
	}
	return buffer.create(size);
}

/** Bolt's interface, on Bytelane's packets, queries and properties. No declaration yields. */
export const Bolt = table.freeze({
	/** Declares an event that either side can fire. Without a serializer it carries any arguments. */
	ReliableEvent: <Args extends unknown[] = unknown[]>(
		name: string,
		serializer?: Serializer<Args>,
		deserializer?: Deserializer<Args>,
	): ReliableEvent<Args> =>
		declareOnce("ReliableEvent", name, (label) => createEvent(label, serializer, deserializer)),

	/** Declares a value that the server sets and clients see. */
	RemoteProperty: <T>(
		name: string,
		defaultValue: T,
		serializer?: (writer: BufferWriter, value: T) => void,
		deserializer?: (reader: BufferReader) => T,
	): RemoteProperty<T> =>
		declareOnce("RemoteProperty", name, (label) => createProperty(label, defaultValue, serializer, deserializer)),

	/** Declares a function that clients call and the server answers. */
	RemoteFunction: <Args extends unknown[] = unknown[], Result = unknown>(
		name: string,
	): RemoteFunction<Args, Result> => declareOnce("RemoteFunction", name, createFunction),

	BufferReader: table.freeze({
		/** Returns a reader at the start of `source`. */
		fromBuffer: (source: buffer): BufferReader => new BufferReader(expectBuffer(source, "BufferReader.fromBuffer")),
		/** Returns a reader at the start of the bytes of `source`. */
		fromString: (source: string): BufferReader => new BufferReader(bytesOf(source)),
	}),

	BufferWriter: table.freeze({
		/** Returns a writer with room for `size` bytes to begin with. */
		new: (size: number): BufferWriter => new BufferWriter(bufferOfSize(size)),
		/** Returns a writer at the start of `source`, which it changes in place until it has to grow. */
		fromBuffer: (source: buffer): BufferWriter => new BufferWriter(expectBuffer(source, "BufferWriter.fromBuffer")),
	}),
});
