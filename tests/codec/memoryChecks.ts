import B from "../../src";
import { STORED_RULES, tryWrite } from "../../src/codec/encoding";
import { signatureOf } from "../../src/codec/schema/fingerprint";
import type { DataType } from "../../src/codec/schema/Schema";
import { TOO_MUCH_MEMORY } from "../../src/codec/stream/Reader";
import { expectEqual } from "../support/expectEqual";
import { randomSchema } from "../support/randomSchema";
import { randomValue } from "../support/randomValue";
import { schemaOf } from "../support/schemaOf";
import { seededRandom } from "../support/seededRandom";
import type { CodecPath } from "./properties/codecPaths";
import { readWithin } from "./properties/readWithin";

const MEGABYTE = 2 ** 20;
const ROWS = 200;
/** `gcinfo` counts in kilobytes. */
const SLACK = 2048;
/** The simulator makes these from tables and closures, which says nothing of their size on Roblox. */
const SIMULATED = new Set(["DateTime", "TweenInfo"]);

function holdsSimulated(value: unknown): boolean {
	if (!typeIs(value, "table")) return SIMULATED.has(typeOf(value));
	for (const [, item] of value as Map<unknown, unknown>) if (holdsSimulated(item)) return true;
	return false;
}

function encodeOn({ codecOf }: CodecPath, dataType: DataType<unknown>, value: unknown) {
	const codec = codecOf(schemaOf(dataType));
	return { codec, encoded: tryWrite(codec.writeValue, value, STORED_RULES)[0]! };
}

/** Holds the estimates for columns of random types against what the heap grows by. */
export function checkEstimates(path: CodecPath, firstSeed: number, lastSeed: number): void {
	let [estimated, allocated] = [0, 0];
	for (const seed of $range(firstSeed, lastSeed)) {
		const random = seededRandom(seed);
		const row = B.struct({ field: randomSchema(B, random, { depth: seed % 3, referenceFree: true }) });
		const samples = table.create(8, 0).map(() => randomValue(row, random) as defined);
		if (holdsSimulated(samples)) continue;
		const rows = table.create(ROWS, 0).map(() => random.pick(samples));
		const { codec, encoded } = encodeOn(path, B.array(row), rows);
		const estimate = codec.memory + encoded.memory! + buffer.len(encoded.bytes);
		// The first readings also fill caches and grow the lists that are kept for later ones.
		const readings = table.create(3, 0).map(() => readWithin(codec, encoded, math.huge).allocated);
		const least = math.min(...readings);
		assert(
			least <= estimate + SLACK,
			`Seed ${seed} built ${least} bytes, not ${estimate}: ${signatureOf(schemaOf(row))}`,
		);
		estimated += estimate;
		allocated += math.max(readings[1], readings[2], 0);
	}
	assert(allocated > estimated / 8, `The estimates are far too cautious: ${estimated} bytes for ${allocated}`);
}

/** Columns too long for the kept lists, whose temporary lists are therefore allocated. */
export function checkLongColumns(path: CodecPath): void {
	const cases: Array<[DataType<unknown>, defined]> = [
		[B.bool, true],
		[B.struct({ a: B.integer(0, 1), b: B.quantized(0, 1, 1), c: B.struct({}) }), { a: 1, b: 0, c: {} }],
		[B.struct({ on: B.optional(B.bool), list: B.array(B.uint8) }), { on: true, list: [1] }],
		[B.union("is", { a: B.struct({}), b: B.struct({}) }), { is: "a" }],
		[B.set(B.bool), new Set([true])],
	];
	for (const [item, value] of cases) {
		const { codec, encoded } = encodeOn(path, B.array(item), table.create(2 ** 16 + 1, value));
		const { allocated } = readWithin(codec, encoded, math.huge);
		const estimate = codec.memory + encoded.memory!;
		assert(
			allocated <= estimate + SLACK,
			`${signatureOf(schemaOf(item))} built ${allocated} bytes, not ${estimate}`,
		);
	}
}

export function checkMegabytes(path: CodecPath): void {
	const rows = table.create(MEGABYTE.idiv(3), { id: 1, n: 2 });
	const { encoded } = encodeOn(path, B.array(B.struct({ id: B.uint16, n: B.uint8 })), rows);
	expectEqual(encoded.memory, rows.size() * 128);

	// The length 2^23, and a bit for each.
	const bytes = buffer.create(MEGABYTE + 4);
	buffer.writeu32(bytes, 0, 0x04808080);
	const codec = path.codecOf(schemaOf(B.array(B.struct({ on: B.bool }))));
	const { failure, allocated } = readWithin(codec, { bytes, references: {}, referenceCount: 0 }, 64 * MEGABYTE);
	expectEqual(failure, TOO_MUCH_MEMORY);
	assert(allocated <= SLACK, `${allocated} bytes were built before the refusal`);
}

export function checkFixedValues(path: CodecPath): void {
	const fixed = B.struct({ n: B.uint8, name: B.optional(B.string), at: B.vec3, inner: B.struct({ on: B.bool }) });
	const { codec, encoded } = encodeOn(path, fixed, { n: 1, name: "a", at: Vector3.one, inner: { on: true } });
	expectEqual([encoded.memory, readWithin(codec, encoded, 0).failure], [0]);
	for (const scalar of [B.bool, B.float32, B.varint, B.integer(0, 5), B.quantized(0, 1, 0.1)]) {
		expectEqual(path.codecOf(schemaOf(scalar)).memory, 0);
	}
}
