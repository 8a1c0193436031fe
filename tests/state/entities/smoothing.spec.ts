/// <reference types="@rbxts/testez/globals" />
import type { NetworkConditions } from "../../../testing";
import { expectEqual } from "../../support/expectEqual";
import { stall } from "../../support/networkGames";
import { clockOf, entityGame, mobAt, mobGame } from "./entityGame";

const SPEED = 16;
const WARM_UP_FRAMES = 120;

/** Walks an entity in a straight line, setting it every `stride` frames, and measures what the last client draws. */
function watchWalk(network: Partial<NetworkConditions>, seconds: number, stride = 1, bytesPerSecond?: number) {
	const { onServer, onClients, world, server } = mobGame({ bytesPerSecond }, 3, { network, seed: stride });
	const onClient = onClients[2];
	const now = clockOf(server);
	const seen = { roughShare: 0, mostBehind: 0, lastDelay: 0, disagreement: 0 };
	let [lastX, lastTime] = [0, -math.huge];
	for (const frame of $range(0, WARM_UP_FRAMES + seconds * 60)) {
		const x = (frame * SPEED) / 60;
		if (frame % stride === 0) onServer.set(1, mobAt(x));
		world.step();
		const [drawn, time] = [onClient.sample(1)?.position.X ?? 0, onClient.viewTime()];
		expectEqual(time >= lastTime, true, "viewTime never goes back");
		if (frame > WARM_UP_FRAMES) {
			if (math.abs((drawn - lastX) * 60 - SPEED) > SPEED / 2) seen.roughShare += 1 / (seconds * 60);
			else
				seen.disagreement = math.max(seen.disagreement, math.abs(onServer.rewind(1, time)!.position.X - drawn));
			seen.mostBehind = math.max(seen.mostBehind, (x - drawn) / SPEED);
		}
		[lastX, lastTime, seen.lastDelay] = [drawn, time, now() - time];
	}
	return seen;
}

export = () => {
	for (const stride of [1, 3]) {
		it(`draws steady motion evenly and soon, with 100 ms of round trip and 5% loss (set every ${stride})`, () => {
			const { roughShare, mostBehind, disagreement } = watchWalk(
				{ latency: 0.05, jitter: 0.01, loss: 0.05 },
				40,
				stride,
			);
			const label = `${roughShare} ${mostBehind} ${disagreement}`;
			expectEqual([roughShare <= 0.01, mostBehind <= 0.3, disagreement < 0.15], [true, true, true], label);
		});
	}

	it("draws evenly when the game sets less often than the rate, or the client's clock is off", () => {
		for (const stride of [4, 7]) expectEqual(watchWalk({ latency: 0.05 }, 5, stride).roughShare, 0, `${stride}`);
		expectEqual(watchWalk({ latency: 0.05, clockError: 0.2 }, 5).roughShare, 0);
	});

	it("draws further behind when there is more jitter", () => {
		const [calm, rough] = [0, 0.2].map((jitter) => watchWalk({ latency: 0.05, jitter }, 8));
		expectEqual([calm.lastDelay < 0.22, calm.disagreement < 1e-3], [true, true]);
		expectEqual([rough.lastDelay > calm.lastDelay + 0.1, rough.roughShare < 0.01], [true, true]);
	});

	it("draws evenly on a budget that pays for only some of the updates", () => {
		const { roughShare, mostBehind } = watchWalk({ latency: 0.05 }, 5, 1, 450);
		expectEqual([roughShare <= 0.01, mostBehind < 0.4], [true, true], `${roughShare} ${mostBehind}`);
	});

	it("is soon as little behind as ever, after a stall on joining", () => {
		const base = mobGame({}, 0, { network: { latency: 0.05 } });
		const onClient = base.join();
		base.world.step(2);
		stall(base, "toClient", 5);
		for (const frame of $range(1, 480)) {
			base.onServer.set(1, mobAt(frame));
			base.world.step();
		}
		expect(onClient.sample(1)!.position.X).to.be.near(480, 0.3 * 60);
	});

	it("turns the short way round, and leaves other fields as they were", () => {
		const { onServer, onClient, world } = mobGame();
		onServer.set(1, { ...mobAt(0), yaw: 3 });
		world.advance(1);
		onServer.update(1, { yaw: -3, health: 0 });
		const yaws = new Set<number>();
		for (const _ of $range(1, 30)) {
			world.step();
			const { yaw, health } = onClient.sample(1)!;
			yaws.add(yaw);
			expect(math.abs(yaw) > 2.98 && math.abs(yaw) <= math.pi).to.equal(true);
			expect(health).to.equal(yaw === onServer.get(1)!.yaw ? 0 : 100);
		}
		expect(yaws.size() > 3).to.equal(true);
	});

	it("interpolates numbers, vectors and CFrames of every kind", () => {
		const { onServer, world, server } = entityGame((B) => ({
			value: B.struct({
				a: B.varint,
				b: B.float32,
				c: B.vec2,
				d: B.vec3int16,
				e: B.compactCFrame,
				f: B.unitVec3,
			}),
			smooth: ["a", "b", "c", "d", "e", "f"],
		}));
		const valueOf = (x: number) => ({
			a: x,
			b: x,
			c: new Vector2(x, 0),
			d: new Vector3int16(x, 0, 0),
			e: new CFrame(x, 0, 0),
			f: new Vector3(x, 0, 100 - x).Unit,
		});
		const times = [0, 100].map((x) => {
			onServer.set(1, valueOf(x));
			const time = clockOf(server)();
			world.step(6);
			return time;
		});
		const { a, b, c, d, e, f } = onServer.rewind(1, (times[0] + times[1]) / 2)!;
		for (const x of [a, b, c.X, d.X, e.Position.X, f.X * math.sqrt(2) * 50]) expect(x).to.be.near(50, 0.5);
	});

	it("does not draw between when a teleport repeats what was set in the same frame", () => {
		const { onServer, onClient, world } = mobGame();
		onServer.set(1, mobAt(0));
		world.advance(1);
		onServer.set(1, mobAt(100));
		onServer.teleport(1, {});
		const drawn = new Set<number>();
		for (const _ of $range(1, 30)) {
			world.step();
			drawn.add(onClient.sample(1)!.position.X);
		}
		expectEqual([...drawn].sort(), [0, 100]);
	});

	it("never draws between the two sides of a teleport, even when its first message is lost", () => {
		const { onServer, onClient, world } = mobGame({}, 1, { network: { latency: 0.05, loss: 0.3 } });
		onServer.set(1, mobAt(0));
		world.advance(2);
		for (const frame of $range(1, 600)) {
			const position = new Vector3(frame / 10, 0, (frame.idiv(30) % 2) * 500);
			(frame % 30 === 0 ? onServer.teleport : onServer.update)(1, { position });
			world.step();
			expect(onClient.sample(1)!.position.Z % 500).to.equal(0);
			expect(onServer.rewind(1, onClient.viewTime())!.position.Z % 500).to.equal(0);
		}
	});

	for (const isBusy of [false, true]) {
		it(`starts and stops when the entity did, while others ${isBusy ? "move" : "rest"}`, () => {
			const { onServer, onClient, world } = mobGame({}, 1, { network: { latency: 0.05 } });
			let [x, lastDrawn] = [0, 0];
			for (const frame of $range(1, 600)) {
				if (frame % 200 > 150 && frame < 500) x += 0.25;
				onServer.set(1, mobAt(x));
				if (isBusy) onServer.set(2, mobAt(frame));
				world.step();
				const drawn = onClient.sample(1)?.position.X ?? 0;
				expect(drawn - lastDrawn).to.be.near(0.16, 0.161);
				expect(onServer.rewind(1, onClient.viewTime())!.position.X).to.be.near(drawn, 0.01);
				lastDrawn = drawn;
			}
			expect(lastDrawn).to.equal(x);
		});
	}

	it("rewinds a second at most, and no further forward than now", () => {
		const { onServer, world, server } = mobGame();
		for (const frame of $range(1, 180)) {
			world.step();
			onServer.set(1, mobAt(frame));
		}
		const now = clockOf(server)();
		const xs = [-0.5, -1, -math.huge, 5].map((offset) => math.round(onServer.rewind(1, now + offset)!.position.X));
		expectEqual(xs, [150, 120, 120, 180]);
	});
};
