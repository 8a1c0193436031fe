//!native
//!optimize 2
import type { Codec, ValueCodec } from "../../../codec/Codec";
import { type CodecSource, createCodecSource } from "../../../codec/codecSource";
import { tailCodec } from "../../../codec/completeCodec";
import type { Rules } from "../../../codec/explain";
import { autoCodec } from "../../../codec/layouts/auto";
import { mapCodec } from "../../../codec/layouts/map";
import { optionalCodec } from "../../../codec/layouts/optional";
import { transformCodec } from "../../../codec/layouts/wrappers";
import type { Schema, SchemaOf } from "../../../codec/schema/Schema";
import { KINDS } from "../../../codec/schema/kinds";
import { isReference, schemasIn } from "../../../codec/schema/walk";
import type { List } from "../../../codec/stream/lists";
import { takeReference } from "../../../codec/stream/Reader";
import { addReference, createWriter, reject, reserve } from "../../../codec/stream/Writer";
import { entrySchemasOf, innerOf, limitsEntries, nilMarkOf, perSchema } from "./shapes";
import { tokenOf } from "./symbols";
import type { Entries } from "./tables";

/** A wire value was held to the depth limit when it was made. */
export const ANY_DEPTH: Rules = { maxDepth: math.huge, refusesNaN: false };

const LARGEST_KEPT_SCRATCH = 4096;
const NO_REFERENCES: List = {};

/** How a map keeps its keys: as they are, as tokens, or as suits each one. */
export const keyFormOf: (keys: Schema) => "exact" | "token" | "auto" = perSchema((keys) => {
	const kind = keys.kind;
	if (kind === "bounded" || kind === "transform" || kind === "lazy") return keyFormOf(innerOf(keys, undefined)!);
	if (kind === "auto") return "auto";
	return KINDS[kind].isExact ? "exact" : "token";
});

function hasTokenKeys(schema: Schema): schema is SchemaOf<"map" | "set"> {
	return (schema.kind === "map" || schema.kind === "set") && keyFormOf(schema.key) === "token";
}

/** Whether a schema's wire values are just what its ordinary codec writes and reads. */
export const isOrdinary = perSchema(
	(root) =>
		!schemasIn(root).some(
			(part) => isReference(part) || part.kind === "auto" || part.kind === "transform" || hasTokenKeys(part),
		),
);

/** Reads whatever the message has put in the reference's place. */
function referenceCodec(writeValue: ValueCodec["writeValue"]): Codec {
	return tailCodec(0, { writeValue, readValue: (reader, cursor) => $tuple(takeReference(reader), cursor) });
}

const tokenCodec = referenceCodec((writer, value, cursor) => {
	if (tokenOf(value) === undefined) reject();
	addReference(writer, value);
	return cursor;
});

function holdsInstance(entries: Entries): boolean {
	for (const [key, item] of entries) {
		if (typeIs(key, "Instance") || typeIs(item, "Instance")) return true;
		if (typeIs(item, "table") && holdsInstance(item as Entries)) return true;
	}
	return false;
}

/** A table with Instances in it goes as `auto` does, where each is a reference that a client can ask for again. */
function unknownCodec(built: Codec): Codec {
	return tailCodec(1, {
		writeValue: (writer, value, cursor) => {
			const isSpelledOut = typeIs(value, "table") && holdsInstance(value as Entries);
			buffer.writeu8(reserve(writer, cursor + 1), cursor, isSpelledOut ? 1 : 0);
			return (isSpelledOut ? autoCodec : built).writeValue(writer, value, cursor + 1);
		},
		readValue: (reader, cursor) =>
			(buffer.readu8(reader.buffer, cursor) === 1 ? autoCodec : built).readValue(reader, cursor + 1),
	});
}

function substitute(schema: Schema, built: Codec, codecOf: CodecSource): Codec | undefined {
	if (schema.kind === "transform") {
		const mark = nilMarkOf(schema);
		const toWire = (value: unknown): unknown => (value === mark ? undefined : value);
		return transformCodec({ ...schema, toWire, fromWire: (value) => value ?? mark }, codecOf(schema.item));
	}
	if (schema.kind === "inst" || schema.kind === "instanceOf") return referenceCodec(built.writeValue);
	if (schema.kind === "optional") return optionalCodec(codecOf(schema.item));
	// Sizes are checked as a wire value is made or changed.
	if (schema.kind === "bounded") return limitsEntries(schema) ? codecOf(schema.item) : undefined;
	if (hasTokenKeys(schema)) return mapCodec(tokenCodec, codecOf(entrySchemasOf(schema)[1]!), math.huge);
}

/** The codecs of wire values. Writing one also checks its leaves. */
export const wireCodecOf = createCodecSource((schema, built, codecOf) =>
	schema.kind === "unknown" ? unknownCodec(built) : substitute(schema, built, codecOf),
);

/** The codecs of what a token stands for, whose bytes must hold all that tells two keys apart. */
export const keyCodecOf = createCodecSource((schema, built, codecOf) =>
	schema.kind === "unknown" ? autoCodec : substitute(schema, built, codecOf),
);

/** The codec of one key as a table keeps it. */
export function keptKeyCodecOf(keys: Schema): Codec {
	return keyFormOf(keys) === "token" ? tokenCodec : wireCodecOf(keys);
}

/** Has a schema's whole values written and read by a compiled codec, where that writes the same bytes. */
export function adoptCodec(schema: Schema, codec: Codec): void {
	if (isOrdinary(schema)) schema.derived.set(wireCodecOf, codec);
}

let scratch = createWriter();

/** A small wire value's bytes and references, or nothing when it is wrong. This makes no buffer, as `tryWrite` does. */
export function spell(
	codec: ValueCodec,
	value: unknown,
): LuaTuple<[string, List, number] | [undefined, undefined, undefined]> {
	const writer = scratch;
	writer.depthLeft = math.huge;
	writer.referenceCount = 0;
	const [ok, finish] = pcall(codec.writeValue, writer, value, 0);
	const { references, referenceCount } = writer;
	if (referenceCount > 0 || writer.capacity > LARGEST_KEPT_SCRATCH) scratch = createWriter();
	if (!ok) return $tuple(undefined, undefined, undefined);
	return $tuple(
		buffer.readstring(writer.buffer, 0, finish),
		referenceCount > 0 ? references : NO_REFERENCES,
		referenceCount,
	);
}
