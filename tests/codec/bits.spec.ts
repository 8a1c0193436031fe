/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { readBits } from "../../src/codec/stream/bits";
import { expectEqual } from "../support/expectEqual";
import { seededRandom } from "../support/seededRandom";

function expectBits(source: buffer, bitAt: number, count: number) {
	const [actual, expected] = [new Array<boolean>(), new Array<boolean>()];
	readBits(source, bitAt, actual, count);
	for (const bit of $range(0, count - 1)) expected.push(buffer.readbits(source, bitAt + bit, 1) === 1);
	expectEqual(actual, expected, `${count} bits from ${bitAt}`);
}

export = () => {
	it("reads every pattern of twelve bits", () => {
		const source = buffer.create(4096 * 1.5);
		for (const pattern of $range(0, 4095)) buffer.writebits(source, pattern * 12, 12, pattern);
		expectBits(source, 0, 4096 * 12);
	});

	it("lays boolean fields out as a list of each, one after the other", () => {
		const random = seededRandom(4);
		const pairsType = B.array(B.struct({ a: B.bool, b: B.bool }));
		for (const count of [2, 31, 32, 33, 63]) {
			const rows = new Array<number>(count, 0).map(() => ({ a: random.chance(), b: random.chance() }));
			const [bytes] = B.encode(pairsType, rows);
			const [joined] = B.encode(B.array(B.bool), [...rows.map(({ a }) => a), ...rows.map(({ b }) => b)]);
			expectEqual(buffer.tostring(bytes).sub(2), buffer.tostring(joined).sub(2));
			expectEqual(B.decode(pairsType, bytes), rows);
		}
	});

	it("reads any count from any offset, up to the buffer's last byte", () => {
		const random = seededRandom(3);
		for (const bitAt of $range(0, 9)) {
			for (const count of $range(0, 90)) expectBits(random.bytes(math.ceil((bitAt + count) / 8)), bitAt, count);
		}
	});
};
