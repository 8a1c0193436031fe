import type { PlacedField } from "../codec/layouts/placeFields";
import { type Address, giveUp, type Inline, shifted, writeAll } from "./Inline";
import type { InlineTail } from "./inlineTail";
import { entry, index, type Lines } from "./luau";

/** A field, and the code for it: of fixed size, with a tail, or neither, when its runtime codec is called. */
export interface Plan extends PlacedField {
	readonly position: number;
	readonly inline?: Inline;
	readonly tail?: InlineTail;
}

export type Direction = "write" | "read";

// setCode touches four bytes from the one that its code starts in.
export const RESERVE =
	"local bytes: buffer = if cursor + 3 > writer.capacity then grow(writer, cursor + 3) else writer.buffer";

export const OPEN_READER = "local bytes: buffer, limit: number = reader.buffer, reader.limit";

export function writeFixed(plans: readonly Plan[], at: Address): Lines {
	const fields = plans.mapFiltered(({ inline, key, bit, byte }) =>
		inline !== undefined ? { inline, value: index("row", key), at: shifted(at, bit, byte) } : undefined,
	);
	return [`if type(row) ~= "table" then ${giveUp(at)} end`, ...writeAll(fields)];
}

// Every key is in the literal, even those filled in later, so that the table never has to grow.
export function readFixed(plans: readonly Plan[], at: Address): Lines {
	const entries = plans.map(
		({ inline, key, bit, byte }) => `${entry(key, inline?.read(shifted(at, bit, byte)) ?? "false")},`,
	);
	return ["local row = {", entries, "}"];
}
