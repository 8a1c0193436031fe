/// <reference types="@rbxts/testez/globals" />
import type { Client, World } from "../../../testing";
import { expectEqual } from "../../support/expectEqual";
import { countTo, recordViolations, stall } from "../../support/networkGames";
import { callsAtRest, mobAt, mobGame, NEARBY, recordCalls } from "./entityGame";

const NETWORK = { network: { latency: 0.05 } };

const silence = (world: World, silent: Client) =>
	world.intercept(({ client, direction }) => client !== silent || direction === "toClient");

export = () => {
	it("gives a client that never acknowledges few turns, reports it, and serves it again once it answers", () => {
		const base = mobGame({ bytesPerSecond: 2 ** 17 }, 2, NETWORK);
		const { onServer, onClients, clients, world } = base;
		const violations = recordViolations(base);
		for (const id of $range(1, 4000)) onServer.set(id, mobAt(id / 2));
		world.advance(1.5);
		const stop = silence(world, clients[0]);
		for (const id of $range(1, 4000)) onServer.update(id, { health: 1 });
		world.advance(12);
		const calls = recordCalls(world, clients[0]);
		onServer.set(0, mobAt(0));
		world.advance(5);
		const turns = new Set(calls.map(({ time }) => time)).size();
		expectEqual([turns >= 2 && turns <= 6, onClients[0].get(0)], [true, mobAt(0)], `${turns} turns`);
		const blame = new Set(violations.map(({ player, kind, name }) => `${player.Name} ${kind} ${name}`));
		expectEqual([...blame], [`${clients[0].name} rateLimit Net.It`]);

		stop();
		world.advance(5);
		for (const set of onClients) expect(countTo(4000).every((id) => set.get(id)!.health === 1)).to.equal(true);
		expect(callsAtRest(world)).to.equal(0);
	});

	it("neither slows nor blames a client that loses a fifth of its calls and freezes for a second", () => {
		const base = mobGame({}, 1, { network: { latency: 0.05, loss: 0.2 } });
		const { onServer, client, world } = base;
		const violations = recordViolations(base);
		const calls = recordCalls(world, client);
		for (const tick of $range(1, 200)) {
			if (tick % 50 === 0) stall(base, "toServer", 1);
			for (const id of $range(1, 40)) onServer.set(id, mobAt(id + tick));
			world.step(3);
		}
		expectEqual([calls.filter(({ reliable }) => !reliable).size() > 190, violations], [true, []]);
	});

	it("gives a joiner a new entity nearby ahead of the far ones that wait", () => {
		const { onServer, join, clients, world } = mobGame({ ...NEARBY, bytesPerSecond: 4000 }, 0);
		for (const id of $range(1, 1000)) onServer.set(id, mobAt(90));
		const onClient = join();
		onServer.setFocus(clients[0].player, Vector3.zero);
		world.advance(1);
		onServer.set(0, mobAt(1));
		world.advance(0.3);
		expectEqual([onClient.get(0), onClient.ids().size() < 500], [mobAt(1), true]);
	});

	it("reads no character for a set that is empty, and wakes from any rest", () => {
		let reads = 0;
		let place = new CFrame();
		const getPivot = () => {
			reads += 1;
			return place;
		};
		const { onServer, onClient, client, world, settle } = mobGame(NEARBY, 1, {
			classes: { Model: { methods: { GetPivot: getPivot } } },
		});
		client.spawnCharacter();
		settle();
		reads = 0;
		world.advance(2);
		expect(reads).to.equal(0);
		const seen = [
			() => onServer.set(1, mobAt(500)),
			() => (place = new CFrame(500, 0, 0)),
			() => onServer.setAudience(1, { only: [] }),
			() => onServer.setAudience(1, undefined),
			() => onServer.setFocus(client.player, new Vector3(391, 0, 0)),
			() => onServer.setFocus(client.player, new Vector3(389, 0, 0)),
		].map((act) => {
			act();
			world.advance(2);
			return onClient.ids().size();
		});
		expectEqual(seen, [0, 1, 0, 1, 1, 0]);
	});
};
