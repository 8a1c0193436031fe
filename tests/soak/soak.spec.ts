/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import { Ledger, Stream } from "./Ledger";
import { runSoak } from "./runSoak";
import { SoakGame } from "./SoakGame";

export = () => {
	// Odd seeds use deferred signals, even ones immediate.
	for (const seed of [1, 2]) {
		it(`loses and leaks nothing in a short, rough game (seed ${seed})`, () => {
			const { problems, counts } = runSoak({ clients: 8, seconds: 30, seed });
			expect(problems.join("\n")).to.equal("");
			for (const [kind, count] of pairs(counts)) expectEqual(count > 16, true, `enough ${kind}`);
		});
	}

	it("would notice a reliable call that the wire drops", () => {
		const ledger = new Ledger();
		const soak = new SoakGame(ledger, 1);
		soak.world.intercept(({ reliable }) => !reliable || math.floor(soak.world.now()) !== 2);
		soak.play(2, 5);
		expect(ledger.problems.join().match("got message %d+, expected")[0]).to.be.ok();
	});

	it("would notice a message that is lost, doubled or reordered", () => {
		for (const arrivals of [
			[1, 2],
			[1, 2, 2, 3],
			[2, 1, 3],
			[1, 2, 3],
		]) {
			const ledger = new Ledger();
			const stream = new Stream("test", ledger);
			for (const _ of $range(1, 3)) stream.send();
			stream.audit();
			for (const sequence of arrivals) stream.receive(sequence);
			stream.audit();
			expect(ledger.problems.isEmpty()).to.equal(arrivals.join() === [1, 2, 3].join());
		}
	});
};
