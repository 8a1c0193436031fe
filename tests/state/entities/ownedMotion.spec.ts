/// <reference types="@rbxts/testez/globals" />
import { createBody, drive } from "../../../bench/entities/motion";
import { createDice } from "../../../bench/workloads/createDice";
import type { Client, World } from "../../../testing";
import { expectEqual } from "../../support/expectEqual";
import { seededRandom } from "../../support/seededRandom";
import { callsAtRest, entityGame, Evenness, expectAtMost, mobAt, ROUGH } from "./entityGame";
import { MAX_SPEED, ownedGame } from "./ownedGame";

/** The bytes a second that a client sends while `play` runs for `seconds`, with the remote calls' overhead. */
function bytesSent(world: World, client: Client, seconds: number, play: (frame: number) => void): number {
	const before = client.sent.bytes;
	for (const frame of $range(1, seconds * 60)) {
		play(frame);
		world.step();
	}
	return (client.sent.bytes - before) / seconds;
}

export = () => {
	it("draws owners evenly and soon, and rewinds to that picture, with 5% loss and 30 ms of jitter", () => {
		for (const seed of $range(1, 2)) {
			const { onServer, onClients, clients, world } = ownedGame(5, {
				network: { ...ROUGH, clockError: 0.05 },
				seed,
			});
			for (const id of $range(2, 4)) {
				onServer.set(id, mobAt(0));
				onServer.setOwner(id, clients[id - 1].player);
			}
			world.advance(1);
			const [watcher, evenness] = [onClients[4], new Evenness()];
			let [mostBehind, differing] = [0, 0];
			for (const frame of $range(1, 42 * 60)) {
				const x = (frame * MAX_SPEED) / 60;
				for (const id of $range(1, 4)) onClients[id - 1].update(id, { position: new Vector3(x, 0, 0) });
				if (frame % 7 === 0) onServer.update(1, { health: frame % 100 });
				world.step();
				if (frame <= 120) continue;
				for (const id of $range(1, 4)) {
					const drawn = watcher.sample(id, "position")!.X;
					evenness.see(id, drawn, MAX_SPEED);
					mostBehind = math.max(mostBehind, (x - drawn) / MAX_SPEED);
					if (math.abs(onServer.rewind(id, watcher.viewTime())!.position.X - drawn) > 0.15) differing += 1;
				}
			}
			expectAtMost(evenness.roughShare(), 0.02, "uneven frames");
			expectAtMost(mostBehind, 0.45, "seconds behind the owner");
			expectAtMost(differing / (4 * 40 * 60), 0.005, "frames that rewind differs in");
		}
	});

	it("never corrects an owner at full speed in ten minutes of that network, with freezes of a second", () => {
		const { onServer, onClient, world, corrections, violations } = ownedGame(1, { network: ROUGH });
		const random = seededRandom(1);
		let [frozenUntil, dropsCalls, angle, restUntil] = [0, false, 0, 0];
		world.intercept(({ reliable }) => {
			const left = frozenUntil - world.now();
			return left <= 0 ? 0 : dropsCalls && !reliable ? false : left;
		});
		for (const frame of $range(1, 600 * 60)) {
			if (frame % 420 === 0) [frozenUntil, dropsCalls] = [world.now() + 1, random.chance(0.5)];
			if (random.chance(0.001)) restUntil = frame + random.integer(5, 200);
			if (frame > restUntil) angle += MAX_SPEED / 60 / 50;
			onClient.update(1, { position: new Vector3(math.sin(angle), 0, math.cos(angle) - 1).mul(50), yaw: angle });
			world.step();
		}
		world.advance(3);
		expectEqual([corrections, violations, onServer.get(1)], [[], [], onClient.get(1)]);
	});

	// How far the liar goes in a frame, and how fast the clock that stamps its moves runs.
	const LIES: Array<[string, (frame: number) => number, number]> = [
		["a little too fast", () => 1.2, 1],
		["twice as fast", () => 2, 1],
		["twice as fast, by a clock that is too", () => 2, 2],
		["in leaps", (frame) => (frame % 80 === 0 ? 81 : 0), 1],
		["in leaps, by a clock that stands nearly still", (frame) => (frame % 20 === 0 ? 22 : 0), 0.05],
	];
	for (const [name, stride, clockSpeed] of LIES) {
		it(`lets a client that moves ${name} gain under 15%`, () => {
			const clock = { now: () => 0, lead: 0 };
			const classes = { Workspace: { methods: { GetServerTimeNow: () => 1.7e9 + clock.now() + clock.lead } } };
			const base = ownedGame(1, { network: { latency: 0.05 }, classes });
			const world = base.world;
			clock.now = world.now;
			world.advance(5);
			const { onServer, onClient, moveTo } = base;
			for (const frame of $range(1, 600)) {
				clock.lead = (frame / 60) * (clockSpeed - 1);
				moveTo(onClient.get(1)!.position.X + (stride(frame) * MAX_SPEED) / 60);
				clock.lead = 0;
				world.step();
			}
			const gain = onServer.get(1)!.position.X / (MAX_SPEED * 10) - 1;
			expectAtMost(gain, 0.15, "gain");
			expect(gain > -0.7).to.equal(true);
		});
	}

	it("sends at most 600 bytes a second for a character among others that move, and nothing at rest", () => {
		const { onServer, onClient, client, world } = ownedGame(1, { network: ROUGH });
		const bytes = bytesSent(world, client, 20, (frame) => {
			const angle = (frame * MAX_SPEED) / 60 / 20;
			onClient.update(1, { position: new Vector3(math.sin(angle), 0, math.cos(angle) - 1).mul(20), yaw: angle });
			if (frame % 3 === 0) for (const id of $range(2, 50)) onServer.set(id, mobAt(id, frame / 4));
		});
		expectAtMost(bytes, 600, "a character's bytes");
		world.advance(2);
		expect(callsAtRest(world)).to.equal(0);
	});

	it("sends at most 600 bytes a second for a vehicle that jumps and shakes", () => {
		const { onServer, onClient, client, world } = entityGame(
			(B) => ({
				value: B.struct({ pose: B.quantizedCFrame(-2048, 2048, 1 / 32), fuel: B.uint8 }),
				smooth: ["pose"],
				owned: { fields: ["pose"], maxSpeed: { pose: 120 } },
			}),
			1,
			{ network: ROUGH },
		);
		const dice = createDice(1);
		const body = createBody(300, dice);
		const pose = () =>
			new CFrame(body.x, body.y, body.z).mul(CFrame.fromOrientation(-body.pitch, body.yaw, body.roll));
		onServer.set(1, { pose: pose(), fuel: 1 });
		onServer.setOwner(1, client.player);
		world.advance(1);
		const bytes = bytesSent(world, client, 30, () => {
			drive([body], 1 / 60, 300, dice);
			onClient.update(1, { pose: pose() });
		});
		expectAtMost(bytes, 600, "a vehicle's bytes");
		world.advance(2);
		expectEqual(
			[onServer.get(1), onServer.get(1)!.pose.Position.sub(pose().Position).Magnitude < 0.03],
			[onClient.get(1), true],
		);
	});
};
