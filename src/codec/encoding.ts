import type { ValueCodec } from "./Codec";
import { runtimeCodecOf } from "./codecSource";
import { explain, type Rules } from "./explain";
import { raise } from "./raise";
import { expectSchema } from "./schema/define";
import type { DataType, NoInference, Schema } from "./schema/Schema";
import type { Frozen } from "./schema/valueTypes";
import { show } from "./show";
import { createReader, readFailure, TRUNCATED } from "./stream/Reader";
import { createWriter, DEFAULT_MAX_DEPTH, type Writer } from "./stream/Writer";

/** A value's bytes and what travels beside them. A nil reference leaves a gap, so they are counted. */
export interface Encoded {
	readonly bytes: buffer;
	readonly references: Record<number, unknown>;
	readonly referenceCount: number;
	/** What reading it takes from `Reader.memoryLeft`. */
	readonly memory?: number;
}

export const STORED_RULES: Rules = { maxDepth: DEFAULT_MAX_DEPTH, refusesNaN: false };
const LOCAL_RULES: Rules = { ...STORED_RULES, staysLocal: true };
const LARGEST_KEPT_WRITER = 256 * 1024;
const NO_REFERENCES = table.freeze({});

// A transform may encode in the middle of an encoding, so each takes a writer of its own.
const spareWriters = new Array<Writer>();

/** Runs `write`, which returns where it ended, on an empty writer. Gives the result, or nil and what was raised. */
export function tryWrite(
	write: ValueCodec["writeValue"],
	value: unknown,
	rules: Rules,
): LuaTuple<[Encoded?, unknown?]> {
	const writer = spareWriters.pop() ?? createWriter();
	writer.memory = 0;
	writer.depthLeft = rules.maxDepth;
	writer.refusesNaN = rules.refusesNaN;
	writer.usesRemote = rules.staysLocal !== true;
	const [ok, result] = pcall(write, writer, value, 0);
	const referenceCount = writer.referenceCount;
	const references = referenceCount > 0 ? writer.references : NO_REFERENCES;
	if (referenceCount > 0) writer.references = {};
	writer.referenceCount = 0;
	if (writer.capacity <= LARGEST_KEPT_WRITER) spareWriters.push(writer);
	if (!ok) return $tuple(undefined, result);
	const bytes = buffer.create(result as number);
	buffer.copy(bytes, 0, writer.buffer, 0, result as number);
	return $tuple({ bytes, references, referenceCount, memory: writer.memory }, undefined);
}

/** Encodes a value, or raises an error that starts with `label` and names the field. */
export function encodeOrRaise(label: string, schema: Schema, codec: ValueCodec, value: unknown, rules: Rules): Encoded {
	const [encoded, raised] = tryWrite(codec.writeValue, value, rules);
	return encoded ?? raise(`${label}: ${explain(schema, value, rules, raised)}`);
}

/** Reads one value that fills `encoded` exactly. Gives true and the value, or false and the reason. */
export function tryRead(read: ValueCodec["readValue"], encoded: Encoded, rules: Rules): LuaTuple<[boolean, unknown]> {
	const reader = createReader(encoded.bytes, rules.maxDepth);
	reader.refusesNaN = rules.refusesNaN;
	reader.references = encoded.references;
	reader.referenceLimit = encoded.referenceCount;
	const [ok, value, finish] = pcall(read, reader, 0) as unknown as LuaTuple<[boolean, unknown, number]>;
	if (!ok) return $tuple(false, readFailure(value));
	if (finish > reader.limit) return $tuple(false, TRUNCATED);
	if (finish < reader.limit)
		return $tuple(false, `there are trailing bytes (${reader.limit - finish}) after the value`);
	return $tuple(true, value);
}

/** Returns a value's bytes, and the Instances and `unknown` values that go with them if it has any. */
export function encode<T>(
	dataType: DataType<T>,
	value: NoInference<T | Frozen<T>>,
): LuaTuple<[bytes: buffer, references?: unknown[]]> {
	const schema = expectSchema(dataType, "encode: the type");
	const { bytes, references, referenceCount } = encodeOrRaise(
		"encode",
		schema,
		runtimeCodecOf(schema),
		value,
		LOCAL_RULES,
	);
	return $tuple(bytes, referenceCount > 0 ? (references as unknown[]) : undefined);
}

/** Returns the value that `encode` made into `bytes`. Raises on truncated, trailing or invalid bytes. */
export function decode<T>(dataType: DataType<T>, bytes: buffer, references?: readonly unknown[]): T {
	const schema = expectSchema(dataType, "decode: the type");
	if (!typeIs(bytes, "buffer")) raise(`decode: the bytes must be a buffer, got ${show(bytes)}.`);
	if (references !== undefined && !typeIs(references, "table")) {
		raise(`decode: the references must be the table that encode returned, got ${show(references)}.`);
	}
	// A list cannot show that it ends in nils, so any reference beyond its end is one.
	const referenceCount = references !== undefined ? math.huge : 0;
	const encoded: Encoded = { bytes, references: references ?? NO_REFERENCES, referenceCount };
	const [ok, result] = tryRead(runtimeCodecOf(schema).readValue, encoded, STORED_RULES);
	return ok ? (result as T) : raise(`decode: ${result}`);
}
