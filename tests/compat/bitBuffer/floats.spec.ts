/// <reference types="@rbxts/testez/globals" />
import { createBitBuffer } from "../../../src/compat/bitBuffer/createBitBuffer";
import type { BitBuffer } from "../../../src/compat/bitBuffer/types";
import { expectEqual } from "../../support/expectEqual";
import { seededRandom } from "../../support/seededRandom";
import { fromHex } from "../../support/fromHex";

const FORMATS: [name: "writeFloat16" | "writeFloat32" | "writeFloat64", exponent: number, mantissa: number][] = [
	["writeFloat16", 5, 10],
	["writeFloat32", 8, 23],
	["writeFloat64", 11, 52],
];

function hexOf(write: (stream: BitBuffer) => void) {
	const stream = createBitBuffer();
	write(stream);
	return stream.dumpHex();
}

/** Checks the sized function and `writeFloat` with the same widths. */
function expectBytes(value: number, hex: string) {
	const [name, exponent, mantissa] = FORMATS[math.log(hex.size(), 2) - 2];
	expectEqual(
		hexOf((stream) => stream[name](value)),
		hex,
		name,
	);
	expectEqual(
		hexOf((stream) => stream.writeFloat(exponent, mantissa, value)),
		hex,
		"writeFloat",
	);
}

export = () => {
	it("writes small subnormals at their true size", () => {
		expectBytes(2 ** -24, "0001");
		expectBytes(-3 * 2 ** -149, "80000003");
		expectBytes(2 ** -1074, "0000000000000001");
		expectBytes(1e-30, "0000");
		expect(createBitBuffer(fromHex("0001")).readFloat(5, 10)).to.equal(2 ** -24);
	});

	it("carries a mantissa that rounds up into the exponent", () => {
		expectBytes(2 - 2 ** -12, "4000");
		expectBytes(2 - 2 ** -25, "40000000");
		expectBytes(2 ** -14 - 2 ** -26, "0400");
	});

	it("rounds ties away from zero, and nothing short of a tie", () => {
		expectBytes(2049, "6801");
		expectBytes(-2051, "e802");
		expectBytes(2049 - 2 ** -41, "6800");
		expectBytes(2 ** -25, "0001");
		expectBytes(2 ** 24 + 1, "4b800001");
		expectBytes(2 ** 24 + 1 - 2 ** -28, "4b800000");
	});

	it("writes both zeros as zero bits of the full width", () => {
		for (const zero of [0, -1 / math.huge]) {
			for (const digits of [4, 8, 16]) expectBytes(zero, "0".rep(digits));
			expect(hexOf((stream) => stream.writeFloat(63, 64, zero))).to.equal("0".rep(32));
			expect(hexOf((stream) => stream.writeVector2(new Vector2(zero, zero)))).to.equal("0".rep(16));
		}
	});

	it("turns what is too large into infinity", () => {
		expectBytes(65519, "7bff");
		expectBytes(65520, "7c00");
		expectBytes(-1e6, "fc00");
		expectBytes(1e39, "7f800000");
	});

	it("keeps NaN in a mantissa too narrow for 10", () => {
		const stream = createBitBuffer();
		stream.writeFloat(4, 1, 0 / 0);
		expect(tostring(stream.readFloat(4, 1))).to.equal("nan");
	});

	it("agrees between the sized functions and writeFloat over the whole range", () => {
		const random = seededRandom(4);
		for (const [name, exponent, mantissa] of FORMATS) {
			const reach = 2 ** (exponent - 1);
			for (const _ of $range(1, 1000)) {
				const significand = random.chance() ? random.number(-2, 2) : random.integer(1, 2 ** 26);
				const value = math.ldexp(significand, random.integer(-reach - mantissa - 26, reach));
				const general = hexOf((stream) => stream.writeFloat(exponent, mantissa, value));
				expect(hexOf((stream) => stream[name](value))).to.equal(general);
			}
		}
	});
};
