/// <reference types="@rbxts/testez/globals" />
import B from "../../src";
import { expectEqual } from "../support/expectEqual";

export = () => {
	it("decodes maps of any size into tables of their own, with a length where the keys are positions", () => {
		const mapType = B.map(B.uint16, B.uint16);
		for (const size of [0, 4, 5, 8, 9, 1024, 1025, 3000]) {
			const entries = new Map<number, number>();
			for (const key of $range(size, 1, -1)) entries.set(key, key * 2);
			const [bytes] = B.encode(mapType, entries);
			B.decode(mapType, bytes).set(9999, 1);
			const decoded = B.decode(mapType, bytes);
			expectEqual(decoded, entries);
			expect((decoded as unknown as number[]).size()).to.equal(size);
		}
	});
};
