//!native
//!optimize 2
import type { Host } from "../engine/Host";
import { LeanGame } from "../engine/LeanGame";
import { measureAllocation } from "../measure/measureAllocation";
import { type Meter, UNMETERED } from "../measure/Meter";
import { race, type Runner } from "../measure/race";
import { createDice } from "../workloads/createDice";
import type { DrawingLap } from "./job";
import { createBody, walk } from "./motion";
import { type Bytelane, scenes, vectorOf } from "./scenes";

const COUNT = 400;
const FRAMES_PER_TICK = 3;

function defineMobs(side: { requirePath: (name: string) => unknown }) {
	const B = side.requirePath("Bytelane") as Bytelane;
	const position = B.quantizedVec3(-2048, 2048, 1 / 32);
	const value = B.struct({ position, yaw: B.angle(256), health: B.integer(0, 100) });
	const define = () => ({ Mobs: B.defineEntities({ value, smooth: ["position", "yaw"], bytesPerSecond: 2 ** 16 }) });
	return B.defineNamespace("Scene", define).Mobs;
}

type Draw = (mobs: ReturnType<typeof defineMobs>, id: number) => Vector3 | undefined;

const WAYS: ReadonlyArray<[string, Draw]> = [
	["`sample(id)`", (mobs, id) => mobs.sample(id)?.position],
	['`sample(id, "position")`', (mobs, id) => mobs.sample(id, "position")],
];

/** A client among walkers. A frame of the race is a tick: stage 0 is receiving it, and stage 1 drawing its frames. */
function createRunner(host: Host, native: boolean, draw: Draw): Runner {
	const { network, server, client } = new LeanGame(host, native, { players: 1, delayFrames: 3 });
	const [onServer, onClient] = [defineMobs(server), defineMobs(client)];
	const dice = createDice(1);
	const bodies = table.create(COUNT, 0).map(() => createBody(scenes.walkers.halfSide, dice));
	const play = (meter: Meter): void => {
		walk(bodies, FRAMES_PER_TICK / 60, scenes.walkers.halfSide, dice);
		bodies.forEach(({ x, y, z, yaw, health }, id) =>
			onServer.set(id, { position: vectorOf(x, y, z), yaw, health }),
		);
		for (const _ of $range(1, FRAMES_PER_TICK)) {
			network.carry();
			server.deliver();
			server.step();
			network.carry();
			meter.start();
			client.deliver();
			client.step();
			meter.stop(0);
			meter.start();
			for (const id of $range(0, COUNT - 1)) draw(onClient, id);
			meter.stop(1);
		}
	};
	for (const _ of $range(1, 40)) play(UNMETERED);
	const check = (): void =>
		bodies.forEach(({ x }, id) =>
			assert(math.abs(draw(onClient, id)!.X - x) < 5, `Entity ${id} is drawn far away`),
		);
	return {
		frame(meter) {
			play(meter);
		},
		verify() {
			check();
		},
	};
}

/** What a frame costs a client that draws 400 walkers. */
export function measureDrawing(host: Host, native: boolean, seconds: number): DrawingLap[] {
	const runners = WAYS.map(([, draw]) => createRunner(host, native, draw));
	const times = race(runners, seconds);
	return WAYS.map(([name], index) => ({
		name,
		stages: times[index].map((time) => time / FRAMES_PER_TICK),
		garbage: measureAllocation(runners[index])[1] / FRAMES_PER_TICK,
	}));
}
