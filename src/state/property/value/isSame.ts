//!native
//!optimize 2
import type { Schema, SchemaOf } from "../../../codec/schema/Schema";
import { KINDS } from "../../../codec/schema/kinds";
import { resolveLazy } from "../../../codec/schema/walk";
import { entrySchemasOf, limitsEntries, mayBeNil, nilMarkOf, perSchema, variantOf } from "./shapes";
import { type Entries, expectTable, isMutable } from "./tables";
import { spell, wireCodecOf } from "./wireCodecs";

/**
 * Whether a receiver could not tell `given` from the wire value `kept`, of which neither is nil. `given` is a wire value
 * too or, unless the schema `converts`, anything that a game passed: it is then only true for a valid value.
 */
export type Comparer = (kept: unknown, given: unknown) => boolean;

/**
 * Compares a table's entry with a value that is not the very same. One that only rounds alike takes the entry's place,
 * so that it is equal at a glance the next time.
 */
export function agrees(compare: Comparer, kept: Entries, key: unknown, given: unknown): boolean {
	const old = kept.get(key);
	if (old === undefined || given === undefined || !compare(old, given)) return false;
	if (!typeIs(given, "table") && !isMutable(given)) kept.set(key, given);
	return true;
}

const isIdentical: Comparer = (kept, given) => kept === given;

const isSameBuffer: Comparer = (kept, given) =>
	typeIs(given, "buffer") && buffer.tostring(kept as buffer) === buffer.tostring(given);

function encodesAlike(schema: Schema, kept: unknown, given: unknown): boolean {
	const codec = wireCodecOf(schema);
	const [bytes, , referenceCount] = spell(codec, given);
	return referenceCount === 0 && bytes === spell(codec, kept)[0];
}

function isSameEntries(compare: Comparer, kept: Entries, given: unknown): boolean {
	if (!typeIs(given, "table")) return false;
	let unmatched = kept.size();
	for (const [key, item] of getmetatable(given) === undefined ? (given as Entries) : expectTable(given)) {
		if (kept.get(key) !== item && !agrees(compare, kept, key, item)) return false;
		unmatched -= 1;
	}
	return unmatched === 0;
}

function structComparer({ fields }: SchemaOf<"struct" | "tuple">): Comparer {
	const comparers = new Map<unknown, Comparer>(fields.map(({ key, schema }) => [key, comparerOf(schema)]));
	// Going through the kept table saves a look-up for each field, but passes over those that are nil.
	const compareKept: Comparer = (kept, given) => {
		if (!typeIs(given, "table")) return false;
		for (const [key, old] of kept as Entries) {
			const value = (given as Entries).get(key);
			if (old !== value && !agrees(comparers.get(key)!, kept as Entries, key, value)) return false;
		}
		return true;
	};
	const optionalKeys = fields.filter(({ schema }) => mayBeNil(schema)).map(({ key }) => key);
	if (optionalKeys.isEmpty()) return compareKept;
	return (kept, given) => {
		if (!compareKept(kept, given)) return false;
		for (const key of optionalKeys) if (!(kept as Entries).has(key) && (given as Entries).has(key)) return false;
		return true;
	};
}

function untypedComparer(schema: Schema): Comparer {
	const compare: Comparer = (kept, given) => {
		if (typeIs(kept, "table")) return isSameEntries(compare, kept as Entries, given);
		if (kept === given) return true;
		if (typeOf(kept) !== typeOf(given) || typeIs(kept, "string") || typeIs(kept, "boolean")) return false;
		if (typeIs(kept, "buffer")) return isSameBuffer(kept, given);
		// Whatever holds NaN differs from itself.
		if (kept !== kept && given !== given && tostring(kept) === tostring(given)) return true;
		return schema.kind === "auto" && !typeIs(kept, "number") && encodesAlike(schema, kept, given);
	};
	return compare;
}

const isSameFlags: Comparer = (kept, given) => {
	if (!typeIs(given, "table")) return false;
	const flags = expectTable(given);
	for (const [name, isOn] of flags) if ((kept as Entries).get(name) !== isOn) return false;
	for (const [name, isOn] of kept as Entries) if (isOn === true && !flags.has(name)) return false;
	return true;
};

function createComparer(schema: Schema): Comparer {
	switch (schema.kind) {
		case "struct":
		case "tuple":
			return structComparer(schema);
		case "array":
		case "map":
		case "set": {
			const compare = comparerOf(schema.kind === "array" ? schema.item : entrySchemasOf(schema)[1]!);
			return (kept, given) => isSameEntries(compare, kept as Entries, given);
		}
		case "auto":
		case "unknown":
			return untypedComparer(schema);
		case "flags":
			return isSameFlags;
		case "optional":
			return comparerOf(schema.item);
		case "lazy":
			return (kept, given) => comparerOf(resolveLazy(schema))(kept, given);
		case "union":
		case "oneOf":
			return (kept, given) => {
				const variant = variantOf(schema, kept)!;
				return variant === variantOf(schema, given) && comparerOf(variant)(kept, given);
			};
		case "transform": {
			const [compare, mark] = [comparerOf(schema.item), nilMarkOf(schema)];
			return (kept, given) => (kept === mark || given === mark ? kept === given : compare(kept, given));
		}
		case "buff":
			return isSameBuffer;
		case "string":
		case "bool":
		case "literal":
		case "enumeration":
		case "varint":
		case "varuint":
		case "inst":
		case "instanceOf":
			return isIdentical;
		default: {
			if (schema.kind === "bounded" && limitsEntries(schema)) return comparerOf(schema.item);
			// Whole numbers are not rounded, which spares the commonest change two encodings.
			const keepsWhole = KINDS[schema.kind].integer !== undefined;
			return (kept, given) => {
				if (kept === given) return true;
				if (keepsWhole && typeIs(given, "number") && given % 1 === 0 && (kept as number) % 1 === 0)
					return false;
				return encodesAlike(schema, kept, given);
			};
		}
	}
}

export const comparerOf: (schema: Schema) => Comparer = perSchema(createComparer);

/** A `Comparer` for values that may be nil. */
export function isSame(schema: Schema, kept: unknown, given: unknown): boolean {
	return kept === given || (kept !== undefined && given !== undefined && comparerOf(schema)(kept, given));
}
