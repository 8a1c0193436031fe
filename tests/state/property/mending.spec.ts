/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../../support/expectEqual";
import { countTo, mentions, propertyGame, recordViolations } from "../../support/networkGames";
import { batchOf, FIRST_ID } from "../../transport/rawClient";
import { callsOf } from "./profileGame";

function listGame() {
	const net = propertyGame((B) => ({ value: B.array(B.uint16), default: countTo(50) }));
	const truncate = () =>
		net.world.intercept(({ args, direction }) => {
			if (direction === "toClient") args[0] = batchOf([FIRST_ID, buffer.tostring(args[0] as buffer).sub(3, -2)]);
		});
	return { ...net, truncate, violations: recordViolations(net) };
}

export = () => {
	it("asks again for an update that it could not read, and shows no value that the server never had", () => {
		const { world, client, onServer, onClient, truncate, settle } = listGame();
		const seen = callsOf((observer) => onClient.observe((list) => observer([list[0], list[1]])));
		const stop = truncate();
		onServer.at(1).set(100);
		world.step();
		stop();
		onServer.at(2).set(200);
		settle();
		expectEqual(
			[seen, client.warnings.size()],
			[
				[
					[1, 2],
					[100, 200],
				],
				1,
			],
		);
		expect(mentions(client.warnings[0], "Net.It")).to.equal(true);
	});

	it("asks ever less often while it can read nothing, and catches up afterwards", () => {
		const { world, client, onServer, onClient, truncate, violations } = listGame();
		const stop = truncate();
		const calls = client.sent.calls;
		for (const value of countTo(200)) {
			onServer.at(1).set(value);
			world.step(6);
		}
		stop();
		// After 0, 2, 6 and 14 seconds.
		expect(client.sent.calls - calls).to.equal(4);
		world.advance(11);
		expectEqual([onClient.get(), violations], [onServer.get(), []]);
	});

	it("is right again after a fire that raised, with no further set", () => {
		const { world, client, onServer, onClient } = listGame();
		onServer.at(3).setFor(client.player, 300);
		const stop = world.intercept(({ direction }) => (direction === "toClient" ? error("on purpose") : undefined));
		world.step();
		stop();
		world.advance(1.1);
		expectEqual([onClient.at(3).get(), onClient.get()], [300, onServer.getFor(client.player)]);
	});
};
