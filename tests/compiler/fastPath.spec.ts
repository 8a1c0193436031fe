/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { runtimePath } from "../codec/properties/codecPaths";
import { fastCounts, fastPathOf } from "../codec/properties/fastPath";
import { PROPERTIES } from "../codec/properties/properties";
import { expectEqual } from "../support/expectEqual";
import { randomValue } from "../support/randomValue";
import { schemaOf } from "../support/schemaOf";
import { seededRandom } from "../support/seededRandom";
import { compiledPath } from "./compiledPath";

type Type = B.DataType<unknown>;

const PATHS = [runtimePath, compiledPath];
const folder = new Instance("Folder");
// prettier-ignore
const SAMPLES: Array<[Type, unknown]> = [
	[B.uint8, 1], [B.int16, -2], [B.uint32, 3], [B.int32, -4], [B.float32, 0.5], [B.float64, 0.1], [B.bool, true],
	[B.string, "text"], [B.vec3, new Vector3(1, 2, 3)], [B.integer(-3, 12), 5], [B.quantized(0, 1, 0.1), 0.3],
	[B.quantizedVec3(-5, 5, 0.5), new Vector3(1, 2, 3)], [B.enumeration(["a", false, 3]), false], [B.literal("x"), "x"],
	[B.inst, folder], [B.instanceOf("Folder"), folder], [B.color3, new Color3(1, 0, 1)], [B.varint, -300],
	[B.optional(B.string), "here"], [B.optional(B.float32), undefined], [B.optional(B.bool), false],
	[B.optional(B.inst), folder], [B.optional(B.struct({ a: B.uint8, b: B.bool })), { a: 1, b: true }],
	[B.array(B.uint16), [1, 2]], [B.array(B.string), ["a", ""]], [B.array(B.bool), [true, false]],
	[B.array(B.inst), [folder, folder]], [B.array(B.struct({ id: B.uint8, name: B.string })), [{ id: 1, name: "a" }]],
	[B.struct({ n: B.uint8, inner: B.struct({ on: B.bool, name: B.string }) }), { n: 1, inner: { on: true, name: "a" } }],
	[B.union("kind", { a: B.struct({ n: B.uint8 }), b: B.struct({ s: B.string }) }), { kind: "b", s: "x" }],
	[B.bounded(B.string, { max: 5 }), "abc"], [B.bounded(B.float32, { min: 0, max: 9 }), 4],
];
// prettier-ignore
const ODD: defined[] = [
	0 / 0, math.huge, -1, 1e300, 0.5, "5", "x".rep(300), true, {}, { n: "1" }, ["1"], { 2: 1 }, print, buffer.create(1),
	new Vector3(0 / 0, 0, 0), new Vector2(), table.create(200, 1),
];

function expectFast(dataType: Type, value: unknown, paths = PATHS) {
	for (const path of paths) {
		const { send, handle } = fastPathOf(path, schemaOf(dataType));
		for (const isWhole of [true, false]) {
			const encoded = send(value, isWhole);
			assert(encoded !== undefined, `${path.name} declines ${schemaOf(dataType).kind}`);
			expectEqual(handle(encoded), { value, memory: encoded.memory }, path.name);
		}
	}
}

export = () => {
	it("keeps strings, Instances, optionals, nested structs, unions and short lists on the fast path", () => {
		SAMPLES.forEach(([dataType, value], index) => {
			const [otherType, other] = SAMPLES[(index * 7 + 3) % SAMPLES.size()];
			expectFast(dataType, value);
			expectFast(B.struct({ a: dataType, b: B.bool, c: otherType }), { a: value, b: true, c: other });
		});
	});

	it("keeps small maps and sets there too, once compiled", () => {
		expectFast(B.map(B.string, B.struct({ n: B.uint8 })), { a: { n: 1 }, b: { n: 2 } }, [compiledPath]);
		expectFast(B.struct({ ids: B.set(B.uint16) }), { ids: new Set([7, 900]) }, [compiledPath]);
	});

	it("holds every property of the codecs on small messages, most of which are fast", () => {
		const random = seededRandom(3);
		fastCounts.clear();
		for (const _ of $range(1, 120)) {
			const [a, b, c] = [1, 2, 3].map(() => random.pick(SAMPLES)[0]);
			const schema = schemaOf(B.struct({ a, b, c }));
			for (const { check, options } of PROPERTIES) if (options === undefined) check(PATHS, schema, random);
		}
		for (const [{ name }, { sent, handled, declined }] of fastCounts)
			expectEqual([sent > declined, handled > 200, declined > 100], [true, true, true], name);
	});

	it("never raises for an odd value, and takes only what the codec takes", () => {
		const random = seededRandom(5);
		for (const _ of $range(1, 100)) {
			const dataType = B.struct({ a: random.pick(SAMPLES)[0], b: random.pick(SAMPLES)[0] });
			for (const _ of $range(1, 10)) {
				let value: unknown = randomValue(dataType, random);
				(value as Record<string, unknown>)[random.pick(["a", "b"])] = random.chance(0.1)
					? undefined
					: random.pick(ODD);
				if (random.chance(0.05)) value = random.pick(ODD);
				for (const path of PATHS) {
					const encoded = fastPathOf(path, schemaOf(dataType)).send(value, true);
					if (encoded !== undefined) expectEqual(encoded.bytes, B.encode(dataType, value as never)[0]);
				}
			}
		}
	});
};
