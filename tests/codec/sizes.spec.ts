/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { expectEqual } from "../support/expectEqual";
import { type AnyType, entries, expectKept, hex, roundTrip, sizeOf } from "./checks";

const tilted = CFrame.Angles(0.1, 0.2, 0.3).add(new Vector3(1, 2, 3));

function expectSizes(cases: Array<[AnyType, unknown, number]>): void {
	cases.forEach(([dataType, value, size], index) => expectEqual(sizeOf(dataType, value), size, `case ${index + 1}`));
}

export = () => {
	it("fits three booleans, a four-way enumeration and an absent optional in one byte", () => {
		const way = B.enumeration(["n", "e", "s", "w"]);
		for (const item of [B.string, B.float64, B.bool, way, B.integer(0, 1000)] as AnyType[]) {
			const state = B.struct({ a: B.bool, b: B.bool, c: B.bool, way, extra: B.optional(item) });
			expect(sizeOf(state, { a: true, b: false, c: true, way: "w" })).to.equal(1);
			expect(sizeOf(B.array(state), table.create(8, { a: true, b: true, c: true, way: "e" })) <= 9).to.equal(
				true,
			);
		}
	});

	it("gives array(integer(-3, 12)) four bits an item", () => {
		expect(sizeOf(B.array(B.integer(-3, 12)), table.create(100, 12))).to.equal(1 + 50);
	});

	it("gives integer and quantized the fewest bits", () => {
		const bitsOf = (dataType: AnyType, value: defined) => sizeOf(B.array(dataType), table.create(8, value)) - 1;
		expectEqual(
			[1, 2, 255, 256, 2 ** 32, 2 ** 53 - 1].map((max) => bitsOf(B.integer(0, max), 0)),
			[1, 2, 8, 9, 33, 53],
		);
		expect(bitsOf(B.quantized(0, 25.5, 0.1), 0)).to.equal(8);
		expect(bitsOf(B.quantized(0, 25.51, 0.1), 0)).to.equal(9);
		expect(bitsOf(B.quantized(0.1, 0.4, 0.1), 0.1)).to.equal(2);
		expect(bitsOf(B.quantized(0, (2 ** 28 - 1) * 0.07, 0.07), 0)).to.equal(28);
		expect(bitsOf(B.quantizedVec3(Vector3.zero, new Vector3(1, 3, 255), 1), Vector3.zero)).to.equal(11);
	});

	it("packs two categories of notification settings as 0x17 and 0x07", () => {
		const channels = B.flags(["push", "pushEdit", "email", "emailEdit", "sms", "smsEdit"]);
		const deposit = { push: true, pushEdit: true, email: true, emailEdit: false, sms: true, smsEdit: false };
		const withdrawal = { ...deposit, sms: false };
		expectEqual([channels.pack(deposit), channels.pack(withdrawal)], [0x17, 0x07]);
		expectEqual([hex(B.encode(channels, deposit)[0]), hex(B.encode(channels, withdrawal)[0])], ["17", "07"]);
	});

	it("fits a player's record in 25 bytes", () => {
		const record = B.struct({
			name: B.string,
			health: B.uint16,
			maxHealth: B.uint16,
			points: B.uint16,
			position: B.struct({ x: B.float32, y: B.float32 }),
			bossesKilled: B.array(B.bool),
		});
		const position = { x: 10.55915, y: -15.2222 };
		const value = { name: "John Doe", health: 100, maxHealth: 100, points: 10, position };
		expect(sizeOf(record, { ...value, bossesKilled: [true, false, true] })).to.equal(25);
	});

	it("gives each Roblox datatype no more than BitBuffer does", () => {
		expectSizes([
			[B.brickColor, new BrickColor(1032), 2],
			[B.udim, new UDim(1, 2), 8],
			[B.udim2, new UDim2(1, 2, 3, 4), 16],
			[B.ray, new Ray(Vector3.one, Vector3.one), 24],
			[B.rect, new Rect(1, 2, 3, 4), 16],
			[B.region3, new Region3(Vector3.zero, Vector3.one), 24],
			[B.numberRange, new NumberRange(1, 2), 8],
			[B.numberSequence, new NumberSequence(1, 2), 2 * 12 + 1],
			[B.colorSequence, new ColorSequence(new Color3(1, 0, 0)), 2 * 7 + 1],
			[B.enumItem(Enum.Material), Enum.Material.Water, 2],
			[B.vec2int16, new Vector2int16(1, 2), 4],
			[B.vec3int16, new Vector3int16(1, 2, 3), 6],
			[B.unitVec3, Vector3.yAxis, 4],
			[B.compactCFrame, tilted, 18],
			[B.compactCFrame, CFrame.Angles(math.pi / 2, math.pi, 0), 13],
		]);
	});

	it("gives ByteNet's types no more than ByteNet does", () => {
		const folder = new Instance("Folder");
		// prettier-ignore
		expectSizes([
			[B.uint8, 1, 1], [B.int8, 1, 1], [B.uint16, 1, 2], [B.int16, 1, 2], [B.uint32, 1, 4], [B.int32, 1, 4],
			[B.float32, 1, 4], [B.float64, 1, 8], [B.bool, true, 1], [B.nothing, undefined, 0],
			[B.string, "abc", 4], [B.playerName, "abc", 4], [B.playerIdentifier, 9, 1], [B.buff, buffer.create(3), 4],
			[B.vec2, Vector2.one, 8], [B.vec3, Vector3.one, 12], [B.color3, new Color3(), 3], [B.cframe, tilted, 24],
			[B.inst, folder, 0], [B.unknown, "abc", 0],
			[B.optional(B.uint8), undefined, 1], [B.optional(B.uint8), 1, 2], [B.optional(B.bool), true, 1],
			[B.struct({ a: B.uint8, b: B.bool }), { a: 1, b: true }, 2],
			[B.array(B.uint16), [1, 2], 5], [B.array(B.inst), [folder, folder], 2],
			[B.map(B.uint8, B.string), entries([1, "a"]), 4],
			[B.auto, undefined, 1], [B.auto, true, 1], [B.auto, 255, 2], [B.auto, -129, 3], [B.auto, 2 ** 32 - 1, 5],
			[B.auto, 0.5, 5], [B.auto, 0.1, 9], [B.auto, 2 ** 53 - 1, 9], [B.auto, "abc", 5], [B.auto, Vector2.one, 9],
			[B.auto, Vector3.one, 13], [B.auto, new Color3(), 4], [B.auto, tilted, 25], [B.auto, folder, 1],
		]);
	});

	it("gives a length one byte under 128, and two under 16,384", () => {
		const overheads = [0, 127, 128, 16383, 16384].map((length) => sizeOf(B.string, "x".rep(length)) - length);
		expectEqual(overheads, [1, 1, 2, 2, 3]);
		expectKept(B.string, "x".rep(127), "x".rep(128), "x".rep(70000));
	});

	it("does not wrap the length of 70,000 items", () => {
		const numbers = table.create(70000, 0).map((_, index) => index);
		const rows = numbers.map((id) => ({ id, odd: id % 2 === 1, low: id % 5 }));
		const byId = new Map(numbers.map((id) => [id, id % 256]));
		expectEqual(roundTrip(B.array(B.uint24), numbers), numbers);
		expectEqual(roundTrip(B.array(B.array(B.varuint)), [numbers, [1]]), [numbers, [1]]);
		expectEqual(roundTrip(B.array(B.struct({ id: B.uint32, odd: B.bool, low: B.integer(0, 4) })), rows), rows);
		expectEqual(roundTrip(B.map(B.uint32, B.uint8), byId), byId);
	});
};
