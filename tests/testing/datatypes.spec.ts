/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";

export = () => {
	it("normalises axes and quaternions", () => {
		const halfTurn = CFrame.Angles(0, math.pi, 0);
		expect(CFrame.fromAxisAngle(new Vector3(0, 5, 0), math.pi).FuzzyEq(halfTurn)).to.equal(true);
		expect(new CFrame(0, 0, 0, 0, 3, 0, 0).FuzzyEq(halfTurn)).to.equal(true);
	});

	it("keeps CFrame's other constructors", () => {
		const position = new Vector3(1, 2, 3);
		expect(new CFrame()).to.equal(CFrame.identity);
		expect(new CFrame(position)).to.equal(new CFrame(1, 2, 3));
		expect(new CFrame(1, 2, 3, 1, 0, 0, 0, 1, 0, 0, 0, 1)).to.equal(new CFrame(position));
		expect(new CFrame(position, Vector3.zero)).to.equal(CFrame.lookAt(position, Vector3.zero));
	});

	it("falls back on Medium stone grey, and counts the palette from 0", () => {
		const names = [new BrickColor(4 as never), new BrickColor("Nope" as never), new BrickColor(21)];
		expectEqual(
			names.map((color) => color.Name),
			["Medium stone grey", "Medium stone grey", "Bright red"],
		);
		expect(BrickColor.palette(0).Name).to.equal("Earth green");
		expect(BrickColor.palette(127)).to.be.ok();
		expectError(() => BrickColor.palette(128 as never), "out of bounds");
	});

	it("refuses sequences and ranges that Roblox refuses", () => {
		const sequence = (...times: Array<number>) =>
			new NumberSequence(times.map((at) => new NumberSequenceKeypoint(at, 0)));
		expect(sequence(0, 0.5, 0.5, 1).Keypoints.size()).to.equal(4);
		expectError(() => sequence(0), "at least 2");
		expectError(() => sequence(0.1, 1), "must start");
		expectError(() => sequence(0, 0.9), "must end");
		expectError(() => sequence(0, 0.6, 0.5, 1), "ordered");
		expectError(() => sequence(...table.create(21, 0)), "too long");
		expectError(() => new NumberSequenceKeypoint(0, 0, -1), "envelope");
		expectError(() => new NumberRange(2, 1), "invalid range");
	});

	it("gives a sequence that is made from a negative number a negative envelope", () => {
		const points = new NumberSequence(-2, 3).Keypoints.map(({ Time, Value, Envelope }) => [Time, Value, Envelope]);
		expectEqual(points, [
			[0, -2, -2],
			[1, 3, 0],
		]);
	});

	it("has a Random that repeats for a seed and covers its range evenly", () => {
		const random = new Random(7);
		expect(random.Clone().NextNumber()).to.equal(new Random(7).NextNumber());
		expect(random.Clone().NextNumber()).never.to.equal(new Random(8).NextNumber());
		const counts = [0, 0, 0];
		for (const _ of $range(1, 3000)) counts[random.NextInteger(-1, 1) + 1] += 1;
		for (const count of counts) expect(count).to.be.near(1000, 100);
		expect(random.NextUnitVector().Magnitude).to.be.near(1, 1e-6);
	});
};
