/// <reference types="@rbxts/testez/globals" />
import type { WorldOptions } from "../../../testing";
import { expectEqual } from "../../support/expectEqual";
import { countTo, recordViolations } from "../../support/networkGames";
import { callsAtRest, entityGame, recordEvents } from "./entityGame";

const LATE = { network: { latency: 0.05, instanceDelay: 0.05 } };

function partGame(options: WorldOptions = LATE) {
	const base = entityGame(
		(B) => ({
			value: B.struct({ part: B.instanceOf("Part"), any: B.array(B.struct({ it: B.inst })), x: B.uint8 }),
		}),
		1,
		options,
	);
	const createPart = () => base.server.create<Part>("Part", { Parent: base.server.find("Workspace") });
	return { ...base, createPart };
}

export = () => {
	for (const instanceDelay of [0.1, 2]) {
		it(`gets an entity whose Instances come ${instanceDelay} s late, while it moves`, () => {
			const { onServer, onClient, client, world, createPart } = partGame({
				network: { latency: 0.05, instanceDelay },
			});
			const appeared = new Array<number>();
			onClient.onAppeared((id) => appeared.push(id));
			const [part, it] = [createPart(), createPart()];
			for (const x of $range(1, 180)) {
				onServer.set(1, { part, any: [{ it }, {}], x });
				world.step();
			}
			world.advance(1);
			const expected = { part: client.replicaOf(part), any: [{ it: client.replicaOf(it) }, {}], x: 180 };
			expectEqual([onClient.get(1), onClient.sample(1), appeared], [expected, expected, [1]]);
			expectEqual([client.warnings, callsAtRest(world)], [[], 0]);
		});
	}

	it("gets the Player that was set as they joined", () => {
		const base = entityGame((B) => ({ value: B.struct({ owner: B.player }) }), 1, {
			network: { latency: 0.05, instanceDelay: 0.2 },
		});
		const { player } = base.addClient();
		base.onServer.set(1, { owner: player });
		base.world.advance(1);
		expect(base.onClient.get(1)!.owner.Name).to.equal(player.Name);
	});

	it("follows an Instance that streams in, out and in again", () => {
		const { onServer, onClient, client, world, createPart } = partGame();
		const [part, it] = [createPart(), createPart()];
		client.hide(it);
		world.advance(1);
		const events = recordEvents(onClient);
		onServer.set(1, { part, any: [{ it }], x: 0 });
		world.advance(1);
		expectEqual([onClient.get(1)!.any, callsAtRest(world)], [[{}], 0]);
		for (const _ of $range(1, 2)) {
			client.show(it);
			world.advance(1);
			expect(onClient.get(1)!.any[0].it!.Parent).to.equal(client.find("Workspace"));
			client.hide(it);
			world.advance(1);
		}
		expect(events[0]).to.equal("added 1");
		expect(events[1]).to.equal("changed 1");
	});

	it("gets the second of two unseen Instances, and not the first", () => {
		const { onServer, onClient, client, world, createPart } = partGame();
		const parts = [createPart(), createPart()];
		for (const part of parts) client.hide(part);
		for (const part of parts) {
			onServer.set(1, { part, any: [], x: 0 });
			world.advance(1);
		}
		client.show(parts[0]);
		world.advance(1);
		expectEqual(onClient.ids(), []);
		client.show(parts[1]);
		world.advance(1);
		expect(onClient.get(1)!.part).to.equal(client.replicaOf(parts[1]));
	});

	it("catches up on thousands, with no violation", () => {
		const base = partGame({ network: { latency: 0.05, instanceDelay: 3, loss: 0.05 } });
		const { onServer, onClient, client, world, createPart } = base;
		const violations = recordViolations(base);
		const parts = countTo(1500).map(createPart);
		parts.forEach((part, id) => onServer.set(id, { part, any: [], x: 0 }));
		world.advance(8);
		expect(parts.every((part, id) => onClient.get(id)?.part === client.replicaOf(part))).to.equal(true);
		expectEqual([violations, callsAtRest(world)], [[], 0]);
	});
};
