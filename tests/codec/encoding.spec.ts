/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { borrowList, returnList } from "../../src/codec/stream/lists";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { randomSchema } from "../support/randomSchema";
import { randomValue } from "../support/randomValue";
import { seededRandom } from "../support/seededRandom";
import { wrongValue } from "../support/wrongValue";
import { expectDecodeError, hex } from "./checks";
import { mutate } from "./properties/mutate";

export = () => {
	it("raises on truncated, trailing and invalid bytes", () => {
		expectDecodeError(B.uint16, "01", "the bytes are truncated");
		expectDecodeError(B.uint16, "01 02 03 04", "trailing bytes (2)");
		expectDecodeError(B.nothing, "00", "trailing bytes (1)");
		expectDecodeError(B.bool, "02", "unused bits are set");
		expectDecodeError(B.struct({ on: B.bool }), "80", "unused bits are set");
	});

	it("raises at the caller's line", () => {
		expectError(() => B.encode(B.uint8, 300)[0], "encoding.spec");
		expectError(() => B.decode(B.uint8, buffer.create(0)), "encoding.spec");
	});

	it("returns bytes and values that share nothing with later calls", () => {
		const row = B.struct({ list: B.array(B.uint8), rights: B.flags(["a"]) });
		const value = { list: [1], rights: { a: false } };
		const [bytes] = B.encode(row, value);
		const first = B.decode(row, bytes);
		first.list.push(2);
		first.rights.a = true;
		B.encode(row, first);
		expectEqual(B.decode(row, bytes), value);
	});

	it("leaves no bits of an earlier value in a later one", () => {
		B.encode(B.string, string.char(255).rep(200));
		expect(hex(B.encode(B.array(B.optional(B.bool)), [undefined, undefined, false])[0])).to.equal("0304");
	});

	it("leaves no reference of a failed encode in the next", () => {
		const pair = B.tuple([B.inst, B.string]);
		expectError(() => B.encode(pair, [new Instance("Part"), 5 as never])[0], "[2] must be a string");
		expectEqual(B.encode(pair, [undefined, ""])[1], {});
		expect(B.encode(B.uint8, 1)[1]).to.equal(undefined);
	});

	it("writes the same bytes after failures, and keeps no value in its spare lists", () => {
		for (const seed of $range(1, 100)) {
			const random = seededRandom(seed);
			const dataType = B.array(randomSchema(B, random));
			const value = randomValue(dataType, random) as unknown[];
			const [bytes, references] = B.encode(dataType, value);
			expectError(() => B.encode(dataType, wrongValue(dataType, random)!.value as never)[0], "encode: ");
			pcall(() => B.decode(dataType, mutate(bytes, random), references));
			B.decode(dataType, bytes, references);
			expectEqual(B.encode(dataType, value)[0], bytes, `seed ${seed}`);

			const spares = table.create(30, 0).map(() => borrowList());
			for (const list of spares) expectEqual(list, {}, `seed ${seed}`);
			for (const list of spares) returnList(list, 0);
		}
	});
};
