/// <reference types="@rbxts/testez/globals" />
import { expectEqual, findDifference } from "./expectEqual";
import { expectError } from "./expectError";

export = () => {
	it("finds no difference between equal contents", () => {
		const build = () => ({ list: [0 / 0, buffer.fromstring("ab")], at: new Vector3(1, 2, 3) });
		expect(findDifference(build(), build())).to.equal(undefined);
	});

	it("names the path to a changed, missing or extra value", () => {
		expect(findDifference({ a: [1, "2"] }, { a: [1, 2] })).to.equal('value.a[2]: expected 2, got "2"');
		expect(findDifference({}, { a: false })).to.equal("value.a: expected false, got nil");
		expect(findDifference([1, 2], [1])).to.equal("value[2]: expected nil, got 2");
		expect(findDifference(buffer.fromstring("ab"), buffer.fromstring("a"))).to.equal(
			"value: expected buffer(1) 61, got buffer(2) 61 62 (from offset 1)",
		);
	});

	it("fails on a difference, a missing error and the wrong error", () => {
		expect(() => expectEqual(1, 2)).to.throw();
		expect(() => expectError(() => 1, "any")).to.throw();
		expect(() => expectError(() => error("abc"), "a.c")).to.throw();
		expect(expectError(() => error("a.c", 0), "a.c")).to.equal("a.c");
	});
};
