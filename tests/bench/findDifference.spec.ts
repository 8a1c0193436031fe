/// <reference types="@rbxts/testez/globals" />
import { findDifference } from "../../bench/measure/findDifference";

export = () => {
	it("finds nothing between equal values", () => {
		expect(findDifference([{ a: 1, b: [true, "x"] }], [{ a: 1, b: [true, "x"] }], 0)).to.equal(undefined);
	});

	it("names a changed, a lost and an added field", () => {
		expect(findDifference([{ a: 1 }], [{ a: 2 }], 5)).to.equal("[1][a] is 2 and not 1");
		expect(findDifference({ a: false }, {}, 0)).to.equal("[a] is nil and not false");
		expect(findDifference([1], [1, 2], 0)).to.equal("[2] was never sent");
	});

	it("gives vectors the tolerance and no more", () => {
		const sent = vector.create(1, 2, 3);
		expect(findDifference(sent, vector.create(1, 2, 3.25), 0.25)).to.equal(undefined);
		expect(findDifference(sent, vector.create(1, 2, 3.5), 0.25)).to.be.ok();
		expect(findDifference(sent, vector.create(0 / 0, 2, 3), 0.25)).to.be.ok();
	});
};
