/// <reference types="@rbxts/testez/globals" />
import type { NetworkConditions } from "../../../testing";
import { expectEqual } from "../../support/expectEqual";
import { stall } from "../../support/networkGames";
import { seededRandom } from "../../support/seededRandom";
import { clockOf, Evenness, expectAtMost, mobAt, mobGame, ROUGH } from "./entityGame";

const SPEED = 16;
const WARM_UP_FRAMES = 150;
const CALM = { latency: 0.05 };

/** Walks an entity for each of `strides`, which gives the frames until its next move, while others change and spawn. */
function watchPaces(strides: Array<() => number>, network: Partial<NetworkConditions>, seconds: number, seed: number) {
	const { onServer, onClient, world } = mobGame({}, 1, { network, seed });
	const random = seededRandom(seed);
	const evenness = strides.map(() => new Evenness());
	const due = strides.map(() => random.integer(1, 6));
	onServer.set(-1, mobAt(0));
	for (const frame of $range(1, WARM_UP_FRAMES + seconds * 60)) {
		strides.forEach((stride, id) => {
			if (frame === due[id]) {
				onServer.set(id, {
					...(onServer.get(id) ?? mobAt(0)),
					position: new Vector3((frame * SPEED) / 60, 0, 0),
				});
				due[id] += stride();
			}
			if (frame > 6 && random.chance(1 / 20)) onServer.update(id, { health: random.integer(0, 100) });
		});
		if (random.chance(1 / 6)) onServer.update(-1, { health: random.integer(0, 100) });
		if (random.chance(1 / 10)) onServer.set(100 + frame, mobAt(0));
		onServer.remove(100 + frame - 30);
		world.step();
		if (frame > WARM_UP_FRAMES)
			evenness.forEach((one, id) => one.see(id, onClient.sample(id, "position")!.X, SPEED));
	}
	return math.max(...evenness.map((one) => one.roughShare()));
}

export = () => {
	for (const stride of [6, 12, 15]) {
		it(`draws an entity that moves every ${stride} frames evenly, whatever else changes or spawns`, () => {
			expect(watchPaces([() => stride], CALM, 10, stride)).to.equal(0);
		});
	}

	it("draws under 1% of each entity's frames unevenly at mixed paces, with 5% loss and 30 ms of jitter", () => {
		for (const seed of $range(1, 3)) {
			const strides = [1, 2, 3, 4, 6, 7, 12, 15].map((stride) => () => stride);
			expectAtMost(watchPaces(strides, ROUGH, 40, seed), 0.01, "mixed paces");
		}
	});

	it("draws an entity whose moves come at random times, from four a second, nearly as evenly", () => {
		const random = seededRandom(1);
		expectAtMost(watchPaces([() => random.integer(6, 15)], ROUGH, 60, 1), 0.01, "random pace");
	});

	it("rewinds to the picture while a lone entity stops and starts", () => {
		const { onServer, onClient, world } = mobGame({}, 1, { network: CALM });
		const random = seededRandom(1);
		let [x, differing, frames] = [0, 0, 0];
		onServer.set(1, mobAt(0));
		world.advance(1);
		for (const spell of $range(1, 120)) {
			for (const _ of $range(1, spell % 2 === 0 ? random.integer(20, 60) : random.integer(1, 45))) {
				if (spell % 2 === 0) x += 0.25;
				onServer.set(1, mobAt(x));
				world.step();
				const drawn = onClient.sample(1, "position")!;
				expect(onClient.sample(1)!.position).to.equal(drawn);
				if (math.abs(onServer.rewind(1, onClient.viewTime())!.position.X - drawn.X) > 1e-3) differing += 1;
				frames += 1;
			}
		}
		expectAtMost(differing / frames, 0, "frames that differ");
	});

	for (const delay of [0.5, 3]) {
		it(`is soon close behind again while nothing moves, after ${delay} s of delay in the join`, () => {
			const base = mobGame({}, 0, { network: { latency: delay } });
			const { onServer, world, server } = base;
			onServer.set(1, mobAt(0));
			const onClient = base.join();
			for (const frame of $range(1, (delay * 3 + 2) * 60)) {
				if (delay === 3) onServer.set(1, mobAt(frame));
				world.step();
			}
			world.setNetwork(CALM);
			world.advance(delay + 5);
			expectAtMost(clockOf(server)() - onClient.viewTime(), 0.26, "after a join");
		});
	}

	it("is soon close behind again after a freeze in which the last moves were made", () => {
		const base = mobGame({}, 1, { network: CALM });
		const { onServer, onClient, world, server } = base;
		for (const frame of $range(1, 240)) {
			if (frame === 120) stall(base, "toClient", 3);
			onServer.set(1, mobAt(frame));
			world.step();
		}
		world.advance(2);
		expectAtMost(clockOf(server)() - onClient.viewTime(), 0.22, "after a freeze");
		expectEqual(onClient.sample(1), mobAt(240));
	});

	it("gives the same from sample with a field as without, through loss, reordering and teleports", () => {
		const { onServer, onClient, world } = mobGame({}, 1, { network: { latency: 0.05, jitter: 0.2, loss: 0.2 } });
		const random = seededRandom(1);
		for (const frame of $range(1, 1500)) {
			const id = random.integer(1, 3);
			const value = { ...mobAt(random.integer(0, 99), 0, `${frame.idiv(20)}`), yaw: random.number(-3, 3) };
			if (random.chance(0.02)) onServer.remove(id);
			else if (random.chance(0.05) && onServer.get(id) !== undefined) onServer.teleport(id, value);
			else if (frame % 200 < 150) onServer.set(id, value);
			world.step();
			for (const each of $range(1, 3)) {
				const [position, yaw] = [onClient.sample(each, "position"), onClient.sample(each, "yaw")];
				const fields = position && { position, yaw, health: 100, name: onClient.sample(each, "name") };
				expectEqual(fields, onClient.sample(each), `frame ${frame}`);
			}
		}
	});
};
