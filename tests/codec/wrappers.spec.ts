/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { randomDirection } from "../support/randomLeaf";
import { seededRandom } from "../support/seededRandom";
import {
	type AnyType,
	entries,
	expectBecomes,
	expectDecodeError,
	expectKept,
	expectRefused,
	hex,
	roundTrip,
} from "./checks";

/** The bounds add no bytes, so a value that the bare type wrote stands for what a cheat could send. */
function expectOutside(item: AnyType, bounds: { min?: number; max?: number }, value: defined, problem: string): void {
	expectRefused(B.bounded(item, bounds), value, problem);
	expectDecodeError(B.bounded(item, bounds), hex(B.encode(item, value)[0]), "outside its bounds");
	const pair = hex(B.encode(B.array(item), [value, value])[0]);
	expectDecodeError(B.array(B.bounded(item, bounds)), pair, "outside its bounds");
}

export = () => {
	describe("bounded", () => {
		it("limits a number's value", () => {
			expectKept(B.bounded(B.uint8, { min: 1, max: 100 }), 1, 100);
			expectOutside(B.uint8, { min: 1, max: 100 }, 101, "must be from 1 to 100, got 101");
			expectOutside(B.varint, { min: 0 }, -1, "must be at least 0, got -1");
			expectOutside(B.float64, { max: 1 }, 0 / 0, "must be at most 1, got NaN");
			expectOutside(B.float32, { min: 0, max: 1 }, math.huge, "must be from 0 to 1");
			expectOutside(B.uint8, { min: 0.5 }, 0.7, "must be at least 1, got 0.7");
		});

		it("limits a vector's magnitude", () => {
			expectKept(B.bounded(B.vec2, { min: 5, max: 5 }), new Vector2(3, -4));
			expectOutside(B.vec3, { max: 5 }, new Vector3(3, 4, 1), "must have a magnitude of at most 5");
			expectOutside(B.vec3, { max: 5 }, new Vector3(0 / 0, 0, 0), "must have a magnitude of at most 5, got NaN");
			expectOutside(B.vec2int16, { min: 1, max: 5 }, new Vector2int16(0, 0), "must have a magnitude from 1 to 5");
		});

		it("limits the length of the rest", () => {
			const bounds = { min: 1, max: 2 };
			expectKept(B.bounded(B.string, bounds), "a", "ab");
			for (const length of [0, 3]) {
				const problem = `must have a length from 1 to 2, got ${length}`;
				const list = table.create(length, true);
				expectOutside(B.string, bounds, "x".rep(length), problem);
				expectOutside(B.buff, bounds, buffer.create(length), problem);
				expectOutside(B.array(B.bool), bounds, list, problem);
				expectOutside(B.map(B.uint8, B.bool), bounds, list, problem);
				expectOutside(B.set(B.uint8), bounds, list, problem);
			}
		});

		it("measures a list with gaps by its last position", () => {
			const sparse = entries([1, 1], [5, 5]);
			expectKept(B.bounded(B.array(B.optional(B.uint8)), { min: 5, max: 5 }), sparse);
			expectOutside(B.array(B.optional(B.uint8)), { max: 4 }, sparse, "must have a length of at most 4, got 5");
		});

		it("does not count a key twice", () => {
			const pair = B.bounded(B.set(B.uint8), { min: 2 });
			expectBecomes(pair, new Set([1.2, 1.7, 2]), new Set([1, 2]));
			expectRefused(pair, new Set([1.2, 1.7]), "must have at least 2 keys that still differ");
			expectDecodeError(pair, "02 01 01", "outside its bounds");
		});

		it("reads a number at a bound as within it, however it was rounded", () => {
			const random = seededRandom(1);
			for (const item of [B.float16, B.float32, B.quantized(-100, 100, 0.7), B.quantized(-2e5, 2e5, 1.5e-9)]) {
				for (const _ of $range(1, 100)) {
					const min = random.number(-50, 50) * 10 ** random.integer(-9, 0);
					const max = min + random.pick([0, 1e-4, random.number(0, 50)]);
					const read = roundTrip(B.array(B.bounded(item, { min, max })), [min, max]);
					expect(read.every((value) => value >= min && value <= max)).to.equal(true);
				}
			}
		});

		it("takes a vector at a bound, and takes it again once it has been rounded", () => {
			const random = seededRandom(2);
			const vectors = table.create(500, 0).map(() => randomDirection(random).mul(10));
			for (const item of [B.vec3, B.quantizedVec3(-16, 16, 0.5), B.quantizedVec3(-16, 16, 0.01)]) {
				const list = B.array(B.bounded(item, { min: 10, max: 10 }));
				const read = roundTrip(list, vectors);
				expectEqual(roundTrip(list, read), read);
			}
			expectRefused(
				B.bounded(B.quantizedVec3(-16, 16, 0.5), { max: 10 }),
				new Vector3(10.1, 0, 0),
				"must have a",
			);
			expectOutside(B.quantizedVec3(-16, 16, 0.5), { max: 10 }, new Vector3(10.5, 0, 0), "must have a magnitude");
		});

		it("applies both of two bounds", () => {
			const both = B.bounded(B.bounded(B.array(B.uint8), { max: 2 }), { min: 1 });
			expectKept(both, [1], [1, 2]);
			expectRefused(both, [], "must have a length of at least 1");
			expectRefused(both, [1, 2, 3], "must have a length of at most 2");
		});
	});

	describe("transform", () => {
		const digits = B.transform(B.uint8, (text: string) => tonumber(text) ?? error("no digits", 0), tostring);

		it("travels as its wire type", () => {
			expectKept(digits, "200");
			expect(hex(B.encode(digits, "200")[0])).to.equal("c8");
		});

		it("names the field when toWire fails or gives a wrong value", () => {
			expectRefused(digits, "many", "could not be transformed: no digits");
			expectRefused(digits, "300", "must be a number from 0 to 255");
		});

		it("lets fromWire refuse a value", () => {
			const even = B.transform(
				B.uint8,
				(n: number) => n,
				(n) => (n % 2 === 0 ? n : error("it is odd", 0)),
			);
			expectDecodeError(even, "03", "it is odd");
		});

		it("may turn nil into a value and back", () => {
			const orZero = B.transform(
				B.uint8,
				(n?: number) => n ?? 0,
				(n) => (n === 0 ? undefined : n),
			);
			expectKept(B.array(B.struct({ n: orZero })), [{}, { n: 4 }, {}]);
		});

		it("may call encode and decode, even ones that fail", () => {
			const inner = B.array(B.struct({ on: B.optional(B.bool), rank: B.integer(0, 5), tags: B.set(B.string) }));
			const packed = B.transform(
				B.buff,
				(value: B.Infer<typeof inner>) => {
					expectError(() => B.encode(inner, [...value, { rank: 9, tags: new Set<string>() }])[0], "rank");
					return B.encode(inner, value)[0];
				},
				(bytes) => {
					expectError(
						() => B.decode(inner, buffer.fromstring(buffer.tostring(bytes).sub(1, -2))),
						"truncated",
					);
					return B.decode(inner, bytes);
				},
			);
			const rows = table.create(5, 0).map((_, rank) => ({ on: rank > 2, rank, tags: new Set([`t${rank}`]) }));
			const outer = B.struct({ a: B.string, b: B.optional(packed), c: B.inst, d: B.array(B.integer(0, 9)) });
			expectKept(outer, { a: "before", b: rows, c: new Instance("Folder"), d: [9, 8, 7] });
		});

		it("raises instead of yielding", () => {
			const slow = B.transform(
				B.uint8,
				() => coroutine.yield()[0] as number,
				(n) => n,
			);
			expectError(() => coroutine.wrap(() => B.encode(slow, 1)[0])(), "could not be transformed", "yield");
		});
	});

	it("gives back the very type from exact, and refuses anything else", () => {
		expect(B.exact<number>()(B.uint8)).to.equal(B.uint8);
		expectError(() => B.exact<number>()(5 as never), "exact: the type");
	});
};
