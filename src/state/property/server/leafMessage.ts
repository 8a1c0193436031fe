//!native
//!optimize 2
import type { ValueCodec } from "../../../codec/Codec";
import type { Encoded } from "../../../codec/encoding";
import { KINDS } from "../../../codec/schema/kinds";
import type { Schema } from "../../../codec/schema/Schema";
import { isReference, schemasIn } from "../../../codec/schema/walk";
import { putVarint, MAX_SAFE_INTEGER } from "../../../codec/stream/varint";
import { createWriter, reserve } from "../../../codec/stream/Writer";
import { Kind } from "../change/message";
import { writePathStep } from "../change/steps";
import type { Path } from "../Path";
import { comparerOf } from "../value/isSame";
import { converts, perSchema } from "../value/shapes";
import type { Entries } from "../value/tables";
import { wireCodecOf } from "../value/wireCodecs";

// Most changes give a number, a string or a boolean another value. This makes the message that `planUpdate` would, with
// no `Change` and no allocation.

/** Writes a value that differs from `old`, and gives its end; or `UNCHANGED` if a client could not tell, or `REFUSED`. */
type WriteLeaf = (old: unknown, given: unknown, cursor: number) => number;

/** A path that is fixed keeps what never changes for it. */
interface KnownPath extends Path {
	known?: { readonly write: WriteLeaf; readonly steps: buffer };
}

const UNCHANGED = 0;
const REFUSED = -1;
// A new writer has room for this, and for a number after it.
const LONGEST_REUSED = 64;
const LONGEST_NUMBER = 8;

let writer = createWriter();
/** By length. */
const messages = new Map<number, Encoded>();

function checkedWriter(schema: Schema, write: ValueCodec["writeValue"]): WriteLeaf {
	const compare = comparerOf(schema);
	return (old, given, cursor) => {
		if (compare(old, given)) return UNCHANGED;
		const [ok, finish] = pcall(write, writer, given, cursor);
		return ok ? finish : REFUSED;
	};
}

/** False for a type whose plain values are not what is kept, or travel beside the bytes. */
const leafWriterOf = perSchema((schema): WriteLeaf | false => {
	if (converts(schema) || schemasIn(schema).some(isReference)) return false;
	const writeAny = checkedWriter(schema, wireCodecOf(schema).writeValue);
	const integer = KINDS[schema.kind].integer;
	if (integer === undefined && schema.kind !== "varuint") return writeAny;
	// Counts are the commonest leaves by far, and a whole number within range needs no `pcall`.
	const { min, max, bytes } = integer ?? { min: 0, max: MAX_SAFE_INTEGER, bytes: 0 };
	return (old, given, cursor) => {
		const value = given as number;
		if (value % 1 !== 0 || (old as number) % 1 !== 0 || value < min || value > max)
			return writeAny(old, given, cursor);
		const target = cursor <= LONGEST_REUSED ? writer.buffer : reserve(writer, cursor + LONGEST_NUMBER);
		if (bytes === 0) return putVarint(target, cursor, value);
		buffer.writeu32(target, cursor, value);
		return cursor + bytes;
	};
});

/** Writes the steps that lead to the end of a path. Gives the value there, and where they end. */
function writeSteps({ parent, key, owners }: Path, whole: unknown, replaces: boolean): LuaTuple<[unknown, number]> {
	let entries = whole;
	let cursor = 1;
	if (parent!.parent !== undefined) [entries, cursor] = writeSteps(parent!, whole, false);
	return $tuple(
		(entries as Entries).get(key),
		writePathStep(writer, owners[0], entries as Entries, key, replaces, cursor),
	);
}

/** Writes the steps to the end of a path, and gives where they end. */
function writeWay(path: KnownPath, whole: unknown, write: WriteLeaf): number {
	const [, finish] = writeSteps(path, whole, true);
	if (path.isFixed) path.known = { write, steps: buffer.fromstring(buffer.readstring(writer.buffer, 0, finish)) };
	return finish;
}

/**
 * The message that replaces `old`, at the end of a path whose schema is known, by another value of the same Luau type. The
 * next call reuses it. False if that changes nothing, and nil if the value is wrong or this way will not do.
 */
export function leafMessage(
	path: KnownPath,
	whole: unknown,
	old: unknown,
	given: unknown,
): Encoded | false | undefined {
	const known = path.known;
	const write = known !== undefined ? known.write : leafWriterOf(path.schema!);
	if (write === false) return undefined;
	const start = known !== undefined ? buffer.len(known.steps) : writeWay(path, whole, write);
	if (known !== undefined)
		buffer.copy(start <= LONGEST_REUSED ? writer.buffer : reserve(writer, start), 0, known.steps);
	const length = write(old, given, start);
	const { buffer: bytes, referenceCount } = writer;
	// A key may be a reference.
	if (referenceCount > 0 || length === REFUSED || length > LONGEST_REUSED) writer = createWriter();
	if (referenceCount > 0 || length === REFUSED) return undefined;
	if (length === UNCHANGED) return false;
	let message = messages.get(length);
	if (message === undefined) {
		message = { bytes: buffer.create(length), references: {}, referenceCount: 0 };
		buffer.writeu8(message.bytes, 0, Kind.Patch);
		if (length <= LONGEST_REUSED) messages.set(length, message);
	}
	buffer.copy(message.bytes, 1, bytes, 1, length - 1);
	return message;
}
