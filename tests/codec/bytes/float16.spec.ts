/// <reference types="@rbxts/testez/globals" />
import { packFloat16, unpackFloat16 } from "../../../src/codec/bytes/float16";

export = () => {
	it("knows the landmarks of the format", () => {
		const landmarks = [
			[0, 0x0000],
			[-1 / math.huge, 0x8000],
			[2 ** -24, 0x0001],
			[1023 * 2 ** -24, 0x03ff],
			[2 ** -14, 0x0400],
			[1, 0x3c00],
			[-2.5, 0xc100],
			[65504, 0x7bff],
			[-math.huge, 0xfc00],
		];
		for (const [value, bits] of landmarks) {
			expect(packFloat16(value)).to.equal(bits);
			expect(1 / unpackFloat16(bits)).to.equal(1 / value);
		}
	});

	it("packs every half to itself, and what lies between to the nearest, ties to even", () => {
		let wrong = 0;
		for (const bits of $range(0, 0x7bfe)) {
			const value = unpackFloat16(bits);
			const tie = (value + unpackFloat16(bits + 1)) / 2;
			if (packFloat16(value) !== bits || packFloat16(-value) !== bits + 0x8000) wrong += 1;
			if (packFloat16(tie) !== bits + (bits % 2)) wrong += 1;
			if (packFloat16(tie * (1 - 2 ** -52)) !== bits || packFloat16(tie * (1 + 2 ** -52)) !== bits + 1)
				wrong += 1;
		}
		expect(wrong).to.equal(0);
	});

	it("overflows to infinity and keeps NaN", () => {
		expect(packFloat16(65519.9)).to.equal(0x7bff);
		expect(packFloat16(65520)).to.equal(0x7c00);
		expect(packFloat16(-1e300)).to.equal(0xfc00);
		expect(packFloat16(0 / 0)).to.equal(0x7fff);
		expect(unpackFloat16(0x7c01)).never.to.equal(unpackFloat16(0x7c01));
	});
};
