/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import type { ValueCodec } from "../../src/codec/Codec";
import type { Schema } from "../../src/codec/schema/Schema";
import { createWriter } from "../../src/codec/stream/Writer";
import { runtimePath } from "../codec/properties/codecPaths";
import { expectEqual } from "../support/expectEqual";
import { randomValue } from "../support/randomValue";
import { seededRandom } from "../support/seededRandom";
import { compiledPath } from "./compiledPath";

type Type = B.DataType<unknown>;

const SIMPLE: Type[] = [B.uint8, B.int16, B.uint32, B.float32, B.float64, B.bool, B.string, B.vec3];
const COMPILED_ONLY: Type[] = [
	B.integer(-3, 12),
	B.quantized(0, 1, 0.1),
	B.quantizedVec3(-5, 5, 0.5),
	B.enumeration(["a", "b", "c"]),
	B.literal("x"),
	B.optional(B.string),
	B.optional(B.float32),
	B.array(B.uint16),
	B.struct({ n: B.uint8 }),
];
// prettier-ignore
const ODD: defined[] = [
	0 / 0, math.huge, -1, 1e300, 0.5, "5", "x".rep(300), true, {}, { n: "1" }, ["1"], { 2: 1 }, print, buffer.create(1),
	new Vector3(0 / 0, 0, 0), new Vector2(),
];

/** The bytes, or nil when `write` gives up. */
function bytesOf(write: ValueCodec["writeValue"], value: unknown, refusesNaN: boolean) {
	const writer = { ...createWriter(), refusesNaN };
	const finish = write(writer, value, 250);
	return finish === math.huge ? undefined : buffer.readstring(writer.buffer, 250, finish - 250);
}

export = () => {
	for (const [path, types] of [
		[runtimePath, SIMPLE] as const,
		[compiledPath, [...SIMPLE, ...COMPILED_ONLY]] as const,
	]) {
		it(`never raises, and takes only what writeValue takes, on the ${path.name} path`, () => {
			const random = seededRandom(5);
			let [taken, declined] = [0, 0];
			for (const _ of $range(1, 100)) {
				const dataType = B.struct({ a: random.pick(types), b: random.pick(types), c: random.pick(types) });
				const schema = dataType as unknown as Schema;
				for (const _ of $range(1, 20)) {
					let value: unknown = randomValue(dataType, random);
					if (random.chance(0.6)) {
						const field = random.pick(["a", "b", "c"]);
						(value as Record<string, unknown>)[field] = random.chance(0.1) ? undefined : random.pick(ODD);
					}
					if (random.chance(0.05)) value = random.pick(ODD);
					const refusesNaN = random.chance();
					const bytes = bytesOf(path.codecOf(schema).tryWriteValue!, value, refusesNaN);
					if (bytes === undefined) declined += 1;
					else taken += 1;
					if (bytes !== undefined)
						expectEqual(bytes, bytesOf(runtimePath.codecOf(schema).writeValue, value, refusesNaN));
				}
			}
			expect(taken > 400 && declined > 400).to.equal(true);
		});
	}
};
