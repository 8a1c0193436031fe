import type { Codec, CompiledMessage } from "../codec/Codec";
import { isOfClass, readGuarded, writeGuarded } from "../codec/fast/links";
import { lengthOf } from "../codec/layouts/array";
import { fingerprintOf, signatureOf } from "../codec/schema/fingerprint";
import type { Schema } from "../codec/schema/Schema";
import { borrowList, returnList } from "../codec/stream/lists";
import { newMap } from "../codec/stream/newMap";
import { plainTable } from "../codec/stream/plainTable";
import { checkNaN, claim, spend } from "../codec/stream/Reader";
import { putVarint, takeVarint } from "../codec/stream/varint";
import { checkUnusualFloat, grow, reject } from "../codec/stream/Writer";
import type { Lines } from "./luau";

/**
 * Raise this whenever the toolkit, the Codec interface, the layout or the transport's fast path changes. A module of
 * another version is not used.
 */
export const MODULE_VERSION = 3;

/**
 * What generated code borrows from the runtime. It raises through `reject` and `spend`: the runtime words every error,
 * by walking the value or reading the bytes again.
 */
export const toolkit = {
	borrowList,
	checkNaN,
	checkUnusualFloat,
	claim,
	grow,
	isOfClass,
	lengthOf,
	newMap,
	plainTable,
	putVarint,
	readGuarded,
	reject,
	returnList,
	spend,
	takeVarint,
	writeGuarded,
};

/** By a schema's fingerprint. Each is given a function for the codec at a path inside the schema. */
export type Factories<Made> = Map<string, (codecAt: (...path: number[]) => Codec) => Made>;

/** What a generated module returns. */
export interface CompiledModule {
	readonly version: number;
	/** The fingerprints that each packet, query and property had, by its name. */
	readonly members: ReadonlyMap<string, readonly string[]>;
	readonly link: (runtime: typeof toolkit) => LuaTuple<[Factories<Partial<Codec>>, Factories<CompiledMessage>]>;
}

export function schemaFingerprint(schema: Schema): string {
	let fingerprint = schema.derived.get(schemaFingerprint) as string | undefined;
	if (fingerprint === undefined) {
		fingerprint = fingerprintOf(signatureOf(schema));
		schema.derived.set(schemaFingerprint, fingerprint);
	}
	return fingerprint;
}

function borrowedNames(): string[] {
	const names = new Array<string>();
	for (const [name] of pairs(toolkit)) names.push(name);
	return names.sort();
}

/** The start of `link`. Luau inlines these functions. */
export function prelude(): Lines {
	return [
		...borrowedNames().map((name) => `local ${name} = runtime.${name}`),
		"local function setCode(bytes: buffer, base: number, bit: number, code: number)",
		[
			"local at = base + bit // 8",
			"buffer.writeu32(bytes, at, buffer.readu32(bytes, at) + bit32.lshift(code, bit % 8))",
		],
		"end",
		"local function setBit(bytes: buffer, base: number, bit: number)",
		[
			"local at = base + bit // 8",
			"buffer.writeu8(bytes, at, buffer.readu8(bytes, at) + bit32.lshift(1, bit % 8))",
		],
		"end",
		"local function bitAt(bytes: buffer, base: number, bit: number): boolean",
		["return bit32.btest(buffer.readu8(bytes, base + bit // 8), bit32.lshift(1, bit % 8))"],
		"end",
		"local function codeAt(bytes: buffer, limit: number, base: number, bit: number, width: number): number",
		[
			"local at = base + bit // 8",
			"if at + 4 > limit then return buffer.readbits(bytes, base * 8 + bit, width) end",
			"return bit32.extract(buffer.readu32(bytes, at), bit % 8, width)",
		],
		"end",
	];
}
