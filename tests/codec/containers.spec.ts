/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { expectEqual } from "../support/expectEqual";
import { readOnlyView } from "../support/readOnlyView";
import {
	type AnyType,
	entries,
	expectBecomes,
	expectDecodeError,
	expectEncodeError,
	expectKept,
	expectRefused,
	hex,
	roundTrip,
} from "./checks";

export = () => {
	it("keeps strings and buffers that are not UTF-8", () => {
		const everyByte = string.char(...table.create(256, 0).map((_, byte) => 255 - byte));
		expectKept(B.string, "", "\0", everyByte, string.char(0xc3, 0x28));
		expectKept(B.buff, buffer.create(0), buffer.fromstring(everyByte));
		for (const wrong of [5, {}, buffer.create(1)]) expectRefused(B.string, wrong, "must be a string");
		expectRefused(B.buff, "text", "must be a buffer");
	});

	it("lays a struct out by name, whatever the order of declaration", () => {
		const value = { a: 1, b: 2, B: 3, aa: 4 };
		expect(hex(B.encode(B.struct({ b: B.uint8, aa: B.uint8, a: B.uint8, B: B.uint8 }), value)[0])).to.equal(
			"03010402",
		);
		expect(hex(B.encode(B.struct({ B: B.uint8, a: B.uint8, aa: B.uint8, b: B.uint8 }), value)[0])).to.equal(
			"03010402",
		);
	});

	it("leaves out what a struct or tuple does not name", () => {
		expectBecomes(B.struct({ a: B.uint8 }), { a: 1, extra: 2 }, { a: 1 });
		expectBecomes(B.tuple([B.uint8]), [1, 2], [1]);
		expectBecomes(B.struct({ gone: B.nothing }), { gone: 1 }, {});
		expectRefused(B.struct({}), "text", "must be a table");
	});

	it("keeps a struct of 250 fields", () => {
		const kinds: Array<[AnyType, defined]> = [
			[B.bool, true],
			[B.int16, -9],
			[B.string, "x"],
			[B.optional(B.uint8), 3],
		];
		const [fields, value]: [Record<string, AnyType>, Record<string, unknown>] = [{}, {}];
		for (const index of $range(1, 250)) [fields[`field${index}`], value[`field${index}`]] = kinds[index % 4];
		expectKept(B.struct(fields), value);
		expectEncodeError(B.struct(fields), { ...value, field249: "no" }, "field249 must be a number");
	});

	it("keeps a tuple with a gap", () => {
		const triple = B.tuple([B.string, B.optional(B.uint8), B.bool]);
		expectKept(triple, ["a", 1, false], entries([1, "a"], [3, true]));
		expectEncodeError(triple, ["a", 1], "[3] must be a boolean, got nil");
	});

	it("keeps false inside optional apart from nil", () => {
		for (const item of [B.bool, B.literal(false), B.auto, B.unknown, B.optional(B.bool)] as AnyType[]) {
			expectKept(B.optional(item), false);
			expectKept(B.array(B.struct({ on: B.optional(item) })), [{ on: false }, {}, { on: false }]);
			expect(roundTrip(B.optional(item), undefined)).to.equal(undefined);
		}
	});

	it("keeps the map keys 1, 2, 50 and 100", () => {
		expectKept(B.map(B.uint8, B.string), entries([1, "a"], [2, "b"], [50, "c"], [100, "d"]), entries());
		expectKept(B.auto, entries([1, "a"], [2, "b"], [50, "c"], [100, "d"]));
	});

	it("keeps false as a key and as a value", () => {
		expectKept(B.map(B.bool, B.bool), entries([false, false], [true, false]));
		expectKept(B.set(B.bool), new Set([false]));
	});

	it("keeps a set, and refuses a value that is not true", () => {
		expectKept(B.set(B.string), new Set(["a", "b"]), new Set());
		expectEncodeError(B.set(B.string), { a: false }, "a must be true, as in every set, got false");
		expectEncodeError(B.set(B.string), ["a"], "a key of the value must be a string, got 1");
	});

	it("refuses a list with a stray key, short or long", () => {
		for (const length of [0, 3, 8, 9, 40]) {
			for (const key of ["n", 0, -1, 1.5]) {
				const list = (table.create(length, 1) as unknown as Map<unknown, number>).set(key, 1);
				expectRefused(B.array(B.uint8), list, "must be a list, but has the key");
				expectRefused(B.array(B.optional(B.uint8)), list, "must be a list, but has the key");
			}
		}
	});

	it("keeps a list that shows its items through a metatable, short or long", () => {
		for (const length of [3, 20]) {
			const rows = table.create(length, 0).map((_, index) => ({ id: index + 1, size: index / 2 }));
			expectBecomes(B.array(B.struct({ id: B.uint8, size: B.float32 })), readOnlyView(rows), rows);
		}
	});

	it("refuses a gap in a list whose items cannot be nil", () => {
		for (const length of [3, 8, 9, 40]) {
			const holed = (table.create(length, 1) as unknown as Map<number, unknown>).set(2, undefined);
			const beyond = (table.create(length, 1) as unknown as Map<number, unknown>).set(length + 5, 1);
			expectEncodeError(B.array(B.uint8), holed, "[2] must be a number from 0 to 255 (uint8), got nil");
			expectEncodeError(B.array(B.uint8), beyond, `[${length + 1}] must be a number`);
		}
	});

	it("keeps the gaps of a list whose items can be nil", () => {
		const sparse = entries([2, 5], [3, 6], [300, 7]);
		for (const item of [B.optional(B.uint8), B.auto, B.oneOf([B.nothing, B.uint8])] as AnyType[]) {
			expectKept(B.array(item), sparse);
		}
		expectRefused(B.array(B.auto), entries([2 ** 40, 1]), "must be a list, but is mostly gaps");
	});

	it("names the field, counting positions from 1", () => {
		const shop = B.struct({ items: B.array(B.struct({ name: B.string, prices: B.map(B.string, B.uint8) })) });
		const [good, nameless] = [{ name: "a", prices: {} }, { prices: {} }];
		expectEncodeError(shop, { items: [good, nameless] }, "items[2].name must be a string, got nil");
		expectEncodeError(
			shop,
			{ items: [{ name: "a", prices: { "on sale": -1 } }] },
			'items[1].prices["on sale"] must',
		);
		expectEncodeError(shop, { items: [{ name: "a", prices: [1] }] }, "a key of items[1].prices must be a string");
		expectEncodeError(shop, undefined, "the value must be a table, got nil");
	});

	it("refuses a length that the bytes cannot hold, before it allocates", () => {
		const items: AnyType[] = [B.uint8, B.bool, B.nothing, B.struct({}), B.literal(1), B.optional(B.string), B.inst];
		const lists = [B.string, B.buff, B.set(B.literal(1)), ...items.map((item) => B.array(item))] as AnyType[];
		const before = gcinfo();
		for (const list of lists) {
			expectDecodeError(list, "ff ff ff 0f 00", "truncated");
			expectDecodeError(B.array(list), "02 ff ff ff 0f ff ff ff 0f 00", "truncated");
			expectDecodeError(list, "ff ff ff ff ff ff ff 0f", "truncated");
		}
		expectDecodeError(B.auto, "03 ff ff ff 0f 00", "truncated");
		expect(gcinfo() - before < 1024).to.equal(true);
	});

	it("does not let nested lengths claim the same bytes twice", () => {
		const before = gcinfo();
		// Each of 60 nested lists says that it holds the 100,000 bytes that follow.
		expectDecodeError(B.auto, "03 a0 8d 06".rep(60) + "00".rep(100000), "a length claims more");
		expect(gcinfo() - before < 16 * 1024).to.equal(true);
	});

	it("keeps lists of items that take no room", () => {
		expectKept(B.array(B.struct({})), table.create(20, {}));
		expectKept(B.set(B.literal("a")), new Set(["a"]));
		expectEqual(hex(B.encode(B.array(B.literal(1)), table.create(9, 1 as const))[0]), "090000");
		expectDecodeError(B.array(B.literal(1)), "09 01 00", "unused bits");
	});
};
