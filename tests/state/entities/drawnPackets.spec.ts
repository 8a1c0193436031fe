/// <reference types="@rbxts/testez/globals" />
import { type Bytelane, createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { mentions, record } from "../../support/networkGames";
import { mobAt, mobGame, mobType } from "./entityGame";

function rocketGame(reliabilityType?: "unreliable") {
	const base = createGame(1, { network: { latency: 0.05 } });
	const { server: onServer, clients } = base.define((B) =>
		B.defineNamespace("Net", () => ({
			Rockets: B.defineEntities({ value: mobType(B), smooth: ["position"] }),
			Boom: B.definePacket({ value: B.struct({ id: B.uint8 }), reliabilityType, drawnWith: "Rockets" }),
			Ping: B.definePacket({ value: B.nothing, drawnWith: "Rockets" }),
		})),
	);
	return { ...base, onServer, onClient: clients[0] };
}

export = () => {
	for (const isReliable of [true, false]) {
		it(`is heard in the frame in which its rocket vanishes (${isReliable ? "reliable" : "unreliable"})`, () => {
			const { onServer, onClient, world } = rocketGame(isReliable ? undefined : "unreliable");
			const [vanished, heard] = [new Array<number>(), new Array<number>()];
			onClient.Rockets.onVanished((id) => (vanished[id] = world.now()));
			onClient.Boom.listen(({ id }) => (heard[id] = world.now()));
			for (const id of $range(0, 2)) {
				for (const frame of $range(1, 31)) {
					world.step();
					onServer.Rockets.set(id, mobAt(frame * 2.5));
				}
				onServer.Rockets.remove(id);
				onServer.Boom.sendToAll({ id });
			}
			world.advance(1);
			for (const id of $range(0, 2)) expect(heard[id] - vanished[id]).to.be.near(0.008, 0.009);
		});
	}

	it("keeps its order, waits for a listener, and can be polled", () => {
		const { onServer, onClient, clients, world } = rocketGame();
		for (const id of $range(1, 3)) onServer.Boom.sendTo({ id }, clients[0].player);
		onServer.Ping.sendToAll();
		world.advance(1);
		const heard = record(onClient.Boom);
		world.step();
		let pings = 0;
		for (const [_] of onClient.Ping.poll()) pings += 1;
		expectEqual([heard, pings, world.errors], [[{ id: 1 }, { id: 2 }, { id: 3 }], 1, []]);
	});

	it("raises for a wrong value, sender or set", () => {
		const { onServer, onClient, server } = rocketGame();
		expectError(() => onServer.Boom.sendToAll({ id: "one" as never }), "Net.Boom", "id must be");
		expectError(() => onClient.Boom.send({ id: 1 }), "sent from the server only");
		const B = server.Bytelane;
		expectError(() => B.definePacket({ value: B.uint8, from: "client", drawnWith: "Rockets" }), "from the server");
		const build = (B: Bytelane) => () => ({ Boom: B.definePacket({ value: B.uint8, drawnWith: "Rockets" }) });
		expectError(
			() => server.run(() => B.defineNamespace("Other", build(B))),
			"must name a set of entities in Other",
		);
	});

	it("loads no server code on a client", () => {
		const { client } = mobGame({ owned: { fields: ["position"] } });
		const modules = client.loadedModules();
		expect(modules.some((name) => mentions(name, "entities.client."))).to.equal(true);
		expectEqual(
			modules.filter((name) => mentions(name, ".server") || mentions(name, ".demand")),
			[],
		);
	});
};
