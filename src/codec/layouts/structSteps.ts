import type { ReadOne, WriteOne } from "../Codec";
import type { Schema } from "../schema/Schema";
import { KINDS } from "../schema/kinds";
import type { Key } from "../stream/lists";
import { FLOAT_OVERFLOW } from "./float";
import type { PlacedField } from "./placeFields";

/** How a field of a single struct is done. All but `Other` are done in place, without a call. */
export const enum Op {
	Integer8,
	Integer16,
	Integer32,
	Float32,
	Float64,
	Bool,
	String,
	Vector,
	Other,
}

const OPS: Partial<Record<Schema["kind"], Op>> = {
	uint8: Op.Integer8,
	int8: Op.Integer8,
	uint16: Op.Integer16,
	int16: Op.Integer16,
	uint32: Op.Integer32,
	int32: Op.Integer32,
	float32: Op.Float32,
	float64: Op.Float64,
	bool: Op.Bool,
	string: Op.String,
	vec3: Op.Vector,
};

export interface Step {
	readonly op: Op;
	readonly key: Key;
	readonly bit: number;
	readonly byte: number;
	/** A number that is written in place lies strictly between these. For other types none does. */
	readonly below: number;
	readonly above: number;
	readonly writeOne: WriteOne;
	readonly readOne: ReadOne;
}

export function stepOf({ key, schema, codec, bit, byte }: PlacedField): Step {
	const op = OPS[schema.kind] ?? Op.Other;
	const integer = op <= Op.Integer32 ? KINDS[schema.kind].integer : undefined;
	const overflow = op === Op.Float32 || op === Op.Float64 ? FLOAT_OVERFLOW[codec.bytes] : 0;
	const [below, above] = integer !== undefined ? [integer.min - 1, integer.max + 1] : [-overflow, overflow];
	const { writeOne, readOne } = codec;
	return { op, key, bit, byte, below, above, writeOne, readOne };
}
