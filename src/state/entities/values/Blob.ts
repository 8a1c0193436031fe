//!native
//!optimize 2
import type { Codec } from "../../../codec/Codec";
import { type Encoded, tryRead, tryWrite } from "../../../codec/encoding";
import type { List } from "../../../codec/stream/lists";
import { limits, referenceBytes } from "../../../transport";

// The server has held its values to its own limit, which may not have replicated yet.
const ANY_VALUE = { maxDepth: math.huge, refusesNaN: false };

export interface BlobBytes extends Encoded {
	/** For each reference, the server's number for it if it is an Instance, or 0. A client asks for it again by that. */
	numbers?: readonly number[];
}

/** One value of a field that has no fixed size. It travels whole, and only when it changes. */
export interface Blob {
	readonly encoded: BlobBytes;
	/** What its references add to a remote call. */
	readonly extraBytes: number;
	/** On the server, the tick in which the field took this value. */
	since: number;
	/** On the server, what was last given for it, if that cannot change: the same again needs no encoding. */
	given?: unknown;
	/** What it reads as, if that cannot change. */
	decoded?: unknown;
}

type Entries = Map<unknown, unknown>;

// Of these datatypes only a Font can travel. The others can come out of a transform.
// prettier-ignore
const MUTABLE = new Set<string>([
	"table", "buffer", "userdata", "Font", "RaycastParams", "OverlapParams", "CatalogSearchParams", "AudioSearchParams",
	"Random", "SharedTable", "FloatCurveKey", "RotationCurveKey", "ValueCurveKey", "Path2DControlPoint",
]);

export const isImmutable = (value: unknown): boolean => !MUTABLE.has(typeOf(value));

function isSameReference(first: unknown, second: unknown): boolean {
	if (first === second || (first !== first && second !== second)) return true;
	if (typeIs(first, "buffer") && typeIs(second, "buffer")) return buffer.tostring(first) === buffer.tostring(second);
	if (!typeIs(first, "table") || !typeIs(second, "table")) return false;
	for (const [key, item] of first as Entries) if (!isSameReference(item, (second as Entries).get(key))) return false;
	return (first as Entries).size() === (second as Entries).size();
}

function copyReference(value: unknown): unknown {
	if (typeIs(value, "buffer")) return buffer.fromstring(buffer.tostring(value));
	if (typeIs(value, "Font")) return new Font(value.Family, value.Weight, value.Style);
	if (!typeIs(value, "table")) return value;
	const copy: Entries = new Map();
	for (const [key, item] of value as Entries) copy.set(key, copyReference(item));
	return copy;
}

/** `unknown` hands its Fonts over as they are on the way in, and its tables too on the way out. */
function withOwnReferences(encoded: Encoded): Encoded {
	return encoded.referenceCount > 0 ? { ...encoded, references: copyReference(encoded.references) as List } : encoded;
}

export function hasSameContent(first: Encoded, second: Encoded): boolean {
	return isSameReference(first.bytes, second.bytes) && isSameReference(first.references, second.references);
}

/** A blob of these bytes and references, which is `old` when that has the same. */
export function blobOf(encoded: BlobBytes, old?: Blob): Blob {
	const { references, referenceCount, numbers } = encoded;
	// Instances that cannot be seen differ only in their numbers.
	const isSame =
		old !== undefined &&
		hasSameContent(encoded, old.encoded) &&
		(numbers === undefined || isSameReference(numbers, old.encoded.numbers));
	return isSame ? old : { encoded, extraBytes: referenceBytes(references, 1, referenceCount, math.huge), since: 0 };
}

/** Raises anything at all for a wrong value. */
export function encodeBlob(codec: Codec, value: unknown, old?: Blob): Blob {
	const [encoded, raised] = tryWrite(codec.writeValue, value, { maxDepth: limits.maxDepth, refusesNaN: false });
	return encoded !== undefined ? blobOf(withOwnReferences(encoded), old) : error(raised, 0);
}

/** Gives true and a copy of the value, or false and the reason. */
export function decodeBlob(codec: Codec, blob: Blob): LuaTuple<[boolean, unknown]> {
	if (blob.decoded !== undefined) return $tuple(true, blob.decoded);
	const [ok, value] = tryRead(codec.readValue, withOwnReferences(blob.encoded), ANY_VALUE);
	if (ok && isImmutable(value)) blob.decoded = value;
	return $tuple(ok, value);
}
