/// <reference types="@rbxts/testez/globals" />
import { adler32 } from "../../../src/codec/bytes/adler32";
import { crc32 } from "../../../src/codec/bytes/crc32";
import { seededRandom } from "../../support/seededRandom";

function whole(checksum: typeof crc32, text: string) {
	return checksum(buffer.fromstring(text), 0, text.size());
}

function crcBitByBit(text: string) {
	let crc = 0xffffffff;
	for (const position of $range(1, text.size())) {
		crc ^= text.byte(position)[0];
		for (const _ of $range(1, 8)) crc = crc % 2 === 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
	}
	return bit32.bnot(crc);
}

export = () => {
	it("gives the standard check values", () => {
		expect(whole(crc32, "123456789")).to.equal(0xcbf43926);
		expect(whole(crc32, "")).to.equal(0);
		expect(whole(crc32, string.char(255).rep(4))).to.equal(0xffffffff);
		expect(whole(adler32, "123456789")).to.equal(0x091e01de);
		expect(whole(adler32, "")).to.equal(1);
	});

	it("covers exactly the range it is given", () => {
		const bytes = seededRandom(1).bytes(40);
		for (const offset of $range(0, 5)) {
			for (const length of $range(0, 40 - offset)) {
				const text = buffer.readstring(bytes, offset, length);
				expect(crc32(bytes, offset, length)).to.equal(crcBitByBit(text));
				expect(adler32(bytes, offset, length)).to.equal(whole(adler32, text));
			}
		}
	});

	it("keeps Adler-32 exact over several blocks of the largest byte", () => {
		const count = 2_500_000;
		const sum = (1 + 255 * count) % 65521;
		const sumOfSums = (count + (255 * count * (count + 1)) / 2) % 65521;
		expect(whole(adler32, string.char(255).rep(count))).to.equal(sumOfSums * 65536 + sum);
	});
};
