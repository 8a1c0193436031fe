/// <reference types="@rbxts/testez/globals" />
import { packCodes, putCode, unpackCodes } from "../../src/codec/stream/codes";
import type { List } from "../../src/codec/stream/lists";
import { expectEqual } from "../support/expectEqual";
import { seededRandom } from "../support/seededRandom";

export = () => {
	it("packs and unpacks codes of every width from any bit, and touches no other", () => {
		const random = seededRandom(5);
		for (const width of $range(0, 53)) {
			for (const count of [1, 2, 3, 7, 40]) {
				for (const bitAt of $range(0, 8)) {
					const codes = new Array<number>(count, 0).map((_, row) =>
						row % 2 === 0 ? 2 ** width - 1 : math.floor(random.number() * 2 ** width),
					);
					const actual = random.bytes(math.ceil((bitAt + count * width) / 8));
					const expected = buffer.fromstring(buffer.tostring(actual));
					codes.forEach((code, row) => putCode(expected, bitAt + row * width, width, code));
					const label = `${count} codes of ${width} bits from ${bitAt}`;
					packCodes(actual, bitAt, width, codes as List<number>, count);
					expectEqual(actual, expected, label);
					const unpacked = new Array<number>();
					unpackCodes(actual, bitAt, width, unpacked as List<number>, count);
					expectEqual(unpacked, codes, label);
				}
			}
		}
	});
};
