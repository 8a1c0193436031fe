/// <reference types="@rbxts/testez/globals" />
import type { World } from "../../../testing";
import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { mentions } from "../../support/networkGames";
import { busiestSecond, Evenness, expectAtMost, mobAt, mobGame, mobType, recordCalls } from "./entityGame";

const SPEED = 8;
const CALM = { network: { latency: 0.05 } };

const enemyAt = (id: number, time: number) => {
	const x = id / 2 + time * SPEED;
	return { ...mobAt(x, math.sin(x / 9) * 12), yaw: math.cos(x / 9) };
};

/** Walks enemies along a winding path for 10 s, and measures the last 5. */
function watchPath(count: number, stride: number, bytesPerSecond?: number) {
	const { onServer, onClient, server, client, world } = mobGame({ bytesPerSecond }, 1, CALM);
	const [calls, evenness] = [recordCalls(world, client), new Evenness()];
	let updates = 0;
	onClient.onChanged((id) => (updates += id === 1 ? 1 : 0));
	for (const frame of $range(0, 599)) {
		if (frame === 300) updates = 0;
		if (frame % stride === 0) for (const id of $range(1, count)) onServer.set(id, enemyAt(id, frame / 60));
		world.step();
		if (frame >= 300 && count < 1000)
			for (const id of $range(1, count, 20)) evenness.see(id, onClient.sample(id, "position")!.X, SPEED);
	}
	const bytes = bytesSince(world, calls, 5) / 5;
	return { bytes, busiest: busiestSecond(calls), rough: evenness.roughShare(), updates, warnings: server.warnings };
}

function bytesSince(world: World, calls: ReturnType<typeof recordCalls>, seconds: number): number {
	return calls.reduce((sum, { time, bytes }) => sum + (time > world.now() - seconds ? bytes : 0), 0);
}

export = () => {
	it("does not hold back a scene that fits, though it comes in bursts", () => {
		const { bytes, updates, warnings } = watchPath(250, 6);
		expectEqual([bytes > 12_000, updates, warnings], [true, 50, []], `${bytes} bytes`);
	});

	for (const count of [350, 400, 500, 600, 800, 1000]) {
		it(`spends 95% of a budget that binds on ${count} enemies, and warns once of what they need`, () => {
			const { bytes, busiest, rough, warnings } = watchPath(count, 3);
			expectAtMost(1 - bytes / 16_384, 0.05, "the share that is not used");
			expectAtMost(busiest, 16_384, "the busiest second");
			if (count <= 600) expectAtMost(rough, 0.01, "uneven frames");
			expectEqual([warnings.size(), mentions(warnings[0], "its bytesPerSecond is 16384")], [1, true]);
			if (count !== 400) return;

			const needed = tonumber(warnings[0].match("needs about (%d+)")[0])!;
			const raised = watchPath(count, 3, needed);
			expectEqual(
				[raised.updates, raised.warnings, raised.bytes > needed * 0.7],
				[100, [], true],
				`${raised.bytes}`,
			);
		});
	}

	it("holds all sets to entityBytesPerSecond, gives a modest one all it needs, and the others even shares", () => {
		const { define, server, clients, world } = createGame(1, CALM);
		server.Bytelane.configure({ entityBytesPerSecond: 8000 });
		const { server: net, clients: nets } = define((B) => {
			const set = () => B.defineEntities({ value: mobType(B), smooth: ["position"] });
			return B.defineNamespace("Net", () => ({ Few: set(), Many: set(), Most: set() }));
		});
		const calls = recordCalls(world, clients[0]);
		const bytesOut = () =>
			["Many", "Most"].map((name) => server.Bytelane.stats().packets.get(`Net.${name}`)!.bytesOut);
		let [updates, before] = [0, bytesOut()];
		nets[0].Few.onChanged(() => (updates += 1));
		for (const tick of $range(1, 240)) {
			if (tick === 141) [updates, before] = [0, bytesOut()];
			net.Few.set(1, enemyAt(1, tick / 20));
			for (const id of $range(1, 400)) net.Most.set(id, enemyAt(id, tick / 20));
			if (tick > 60) for (const id of $range(1, 150)) net.Many.set(id, enemyAt(id, tick / 20));
			world.step(3);
		}
		const [many, most] = bytesOut().map((bytes, index) => bytes - before[index]);
		expectAtMost(busiestSecond(calls), 8000, "the busiest second");
		expectAtMost(1 - bytesSince(world, calls, 5) / 40_000, 0.08, "the share that is not used");
		expectAtMost(math.abs(many / most - 1), 0.1, "the difference between shares");
		expectAtMost(100 - updates, 10, "the updates that the modest set missed");
		expect(mentions(server.warnings[0], "its share of entityBytesPerSecond (8000)")).to.equal(true);
	});
};
