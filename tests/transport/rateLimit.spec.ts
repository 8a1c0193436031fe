/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import { countTo, mentions, packetGame, queryGame, record, recordViolations } from "../support/networkGames";

const rateLimit = { perSecond: 1, burst: 1 };

export = () => {
	it("admits at most 11 of 100 calls in ten seconds, and fails the rest at once", () => {
		for (const batched of [true, false]) {
			const net = queryGame((B) => ({ request: B.nothing, response: B.nothing, rateLimit, batched }));
			const violations = recordViolations(net);
			let admitted = 0;
			net.onServer.listen(() => {
				admitted += 1;
			});
			const jobs = countTo(100).map(() => {
				const job = net.client.spawn(() => net.onClient.invoke());
				net.world.advance(0.1);
				return job;
			});
			expect(admitted).to.equal(10);
			expect(jobs.filter((job) => mentions(job.failure, "rate limit")).size()).to.equal(90);
			expectEqual([violations.size(), violations[0].kind, violations[0].name], [90, "rateLimit", "Net.It"]);
		}
	});

	for (const reliabilityType of ["reliable", "unreliable", "sequenced"] as const) {
		it(`gives each player a burst of ${reliabilityType} packets, and does not limit the server`, () => {
			const net = packetGame(
				(B) => ({ value: B.uint8, reliabilityType, rateLimit: { perSecond: 2, burst: 3 } }),
				2,
			);
			const [up, down] = [record(net.onServer), record(net.onClient)];
			recordViolations(net);
			for (const value of countTo(5)) {
				net.onClients[0].send(value);
				net.onClients[1].send(value + 10);
				net.onServer.sendToAll(value);
			}
			net.world.advance(1);
			for (const value of countTo(25, 21)) net.onClient.send(value);
			net.settle();
			expectEqual([up, down], [[1, 2, 3, 11, 12, 13, 21, 22], countTo(5)]);
		});
	}
};
