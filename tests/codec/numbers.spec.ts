/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { expectEqual } from "../support/expectEqual";
import { expectBecomes, expectDecodeError, expectKept, expectRefused, roundTrip, sizeOf } from "./checks";

const SAFE = 2 ** 53 - 1;
const SIZED = [
	["uint8", 0, 255],
	["uint16", 0, 65535],
	["uint24", 0, 16777215],
	["uint32", 0, 4294967295],
	["int8", -128, 127],
	["int16", -32768, 32767],
	["int24", -8388608, 8388607],
	["int32", -2147483648, 2147483647],
] as const;

export = () => {
	for (const [name, min, max] of SIZED) {
		it(`${name} holds both ends, truncates a fraction and refuses the rest`, () => {
			expectKept(B[name], min, max, 0);
			expectBecomes(B[name], max + 0.9, max);
			expectBecomes(B[name], min - 0.9, min);
			expectBecomes(B[name], 99.99, 99);
			for (const wrong of [min - 1, max + 1, 0 / 0, math.huge, "5", true, {}]) {
				expectRefused(B[name], wrong, `must be a number from ${min} to ${max} (${name}), got `);
			}
		});
	}

	it("refuses 300 as uint8", () => {
		expectRefused(B.uint8, 300, "must be a number from 0 to 255 (uint8), got 300");
	});

	it("keeps user ids above 2^32 and below zero", () => {
		expectKept(B.varint, 2 ** 32 + 1, 9876543210123, -1, -7, SAFE, -SAFE);
		expectKept(B.varuint, 2 ** 32 + 1, SAFE);
		expectKept(B.auto, 2 ** 32 + 1, -1, -(2 ** 31) - 1, SAFE, -SAFE);
	});

	it("keeps variable-width integers on both sides of every power of two", () => {
		for (const power of $range(0, 52)) {
			expectKept(B.varuint, 2 ** power - 1, 2 ** power);
			expectKept(B.varint, 2 ** power - 1, 2 ** power, -(2 ** power), -(2 ** power) - 1);
		}
		expectEqual(
			[63, 64, -64, -65, SAFE].map((value) => sizeOf(B.varint, value)),
			[1, 2, 1, 2, 8],
		);
	});

	it("refuses variable-width integers that are not exact", () => {
		for (const wrong of [-1, 0.5, 2 ** 53, math.huge, 0 / 0, "1"])
			expectRefused(B.varuint, wrong, "must be a whole");
		for (const wrong of [0.5, 2 ** 53, -(2 ** 53), "1"]) expectRefused(B.varint, wrong, "must be a whole");
		expectDecodeError(B.varuint, "80 00", "invalid");
		expectDecodeError(B.varuint, "80 80 80 80 80 80 80 10", "invalid");
		expectDecodeError(B.varint, "ff ff ff ff ff ff ff 1f", "invalid");
		expectDecodeError(B.string, "80 00", "invalid");
	});

	it("keeps both ends of an integer of every width from 0 to 53 bits", () => {
		for (const bits of $range(0, 53)) {
			const [min, max] = [-7, 2 ** bits - 8];
			expectKept(B.integer(min, max), min, max);
			const mixed = [max, min, max, min + math.floor((max - min) / 3), min, max];
			expectEqual(roundTrip(B.array(B.integer(min, max)), mixed), mixed, `${bits} bits`);
		}
		expectKept(B.integer(-SAFE, 0), -SAFE, 0, -SAFE + 1);
		expectKept(B.integer(SAFE - 2, SAFE), SAFE - 2, SAFE - 1, SAFE);
		expect(sizeOf(B.integer(5, 5), 5)).to.equal(0);
	});

	it("refuses a fraction or an outsider as integer", () => {
		for (const wrong of [-4, 13, 1.5, 0 / 0, "1"]) {
			expectRefused(B.integer(-3, 12), wrong, "must be a whole number from -3 to 12, got ");
		}
		expectDecodeError(B.integer(0, 4), "05", "outside its range");
	});

	it("rounds float16 to the nearest, ties to even, subnormals included", () => {
		expectKept(B.float16, 65504, -65504, 2 ** -14, 2 ** -24, 1023 * 2 ** -24, math.huge, -math.huge, 0 / 0);
		expectBecomes(B.float16, 2049, 2048);
		expectBecomes(B.float16, 2051, 2052);
		expectBecomes(B.float16, 65519.9, 65504);
		expectBecomes(B.float16, 2 ** -25, 0);
		expectBecomes(B.float16, 3 * 2 ** -25, 2 ** -23);
	});

	it("refuses a finite number that would become infinite", () => {
		expectRefused(B.float16, 65520, "must be a number below 65520");
		expectRefused(B.float32, -1e39, "must be a number below 3.4e38");
		expectKept(B.float32, 2 ** 128 - 2 ** 104, 2 ** -149, math.huge, 0 / 0);
		expectKept(B.float64, 1.7976931348623157e308, 5e-324, 0.1, -math.huge, 0 / 0);
		expectRefused(B.float64, "1", 'must be a number, got "1"');
	});

	it("keeps the sign of zero in floats", () => {
		for (const float of [B.float16, B.float32, B.float64, B.auto as B.DataType<number>]) {
			expect(1 / roundTrip(float, -1 / math.huge)).to.equal(-math.huge);
		}
	});

	it("gives back every point of a decimal grid as it is written", () => {
		const tenths = table.create(201, 0).map((_, index) => (index - 100) / 10);
		expectEqual(roundTrip(B.array(B.quantized(-10, 10, 0.1)), tenths), tenths);
		expectBecomes(B.quantized(0, 1, 0.01), 0.574, 0.57);
	});

	it("keeps both ends of a grid, whether or not the step divides it", () => {
		for (const [min, max, step] of [
			[0, 10, 3],
			[-1, 1, 0.3],
			[0.3, 0.3, 1],
			[0, 1, 5],
			[0, 2 ** 48, 1],
		]) {
			expectKept(B.quantized(min, max, step), min, max);
			expectKept(B.quantizedVec3(min, max, step), new Vector3(min, max, min));
			expectRefused(B.quantized(min, max, step), max + 0.25, `must be a number from ${min} to ${max}`);
			expectRefused(B.quantized(min, max, step), 0 / 0, "must be a number from");
		}
		expectBecomes(B.quantized(0, 10, 3), 9.4, 9);
		expectBecomes(B.quantized(0, 10, 3), 9.6, 10);
		expectDecodeError(B.quantized(0, 10, 3), "05", "outside its range");
	});

	it("gives each axis of a quantizedVec3 its own bounds", () => {
		const arena = B.quantizedVec3(new Vector3(-8, 0, -4), new Vector3(8, 2, 4), 0.5);
		expectBecomes(arena, new Vector3(-7.9, 1.3, 4), new Vector3(-8, 1.5, 4));
		expectRefused(
			arena,
			new Vector3(0, 3, 0),
			"must be a Vector3 with X from -8 to 8, Y from 0 to 2 and Z from -4",
		);
		expectRefused(arena, { X: 0, Y: 0, Z: 0 }, "must be a Vector3");
	});
};
