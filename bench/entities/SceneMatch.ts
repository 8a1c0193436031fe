//!native
//!optimize 2
import type { Host } from "../engine/Host";
import { LeanGame } from "../engine/LeanGame";
import { type Meter, UNMETERED } from "../measure/Meter";
import type { Runner } from "../measure/race";
import { createDice } from "../workloads/createDice";
import type { EntitiesLap } from "./job";
import { type Body, createBody, walk } from "./motion";
import type { Replicator, Tick } from "./replicators";
import { type Bytelane, type Mob, type Scene, vectorOf } from "./scenes";

const FRAMES_PER_TICK = 3;
const TICK_SECONDS = 1 / 20;
/** Each way, which makes 100 ms of round trip. */
const DELAY_FRAMES = 3;
const SETTLING_TICKS = 20;
/** More than rounding to 1/32 stud can move a position. */
const TOLERANCE = 0.03;

const distance = (first: Vector3 | CFrame, second: Vector3) =>
	math.sqrt((first.X - second.X) ** 2 + (first.Y - second.Y) ** 2 + (first.Z - second.Z) ** 2);

/** One scene, played by one replicator to clients that all run. A frame of the race is a tick. */
export class SceneMatch implements Runner {
	private readonly world: LeanGame;
	private readonly send: (tick: Tick) => void;
	private readonly listeners: ReturnType<Replicator["join"]>[];
	private readonly dice = createDice(1);
	private readonly bodies = new Array<Body>();
	private readonly mobs = new Array<Mob>();
	/** The players walk too. */
	private readonly strollers: Body[];
	private focuses = new Array<Vector3>();

	constructor(
		private readonly host: Host,
		native: boolean,
		private readonly scene: Scene,
		replicator: Replicator,
	) {
		const { players, count, halfSide, roaming } = scene;
		this.world = new LeanGame(host, native, { players, clients: players, delayFrames: DELAY_FRAMES });
		this.send = replicator.serve(this.world.server.requirePath("Bytelane") as Bytelane, scene);
		this.listeners = this.world.clients.map((side) =>
			replicator.join(side.requirePath("Bytelane") as Bytelane, scene),
		);
		this.world.greet();
		this.strollers = this.world.players.map(() => createBody(roaming, this.dice));
		for (const id of $range(1, count)) {
			this.bodies.push(createBody(halfSide, this.dice));
			this.mobs.push({ id, position: vectorOf(0, 0, 0) });
		}
		for (const _ of $range(1, SETTLING_TICKS)) this.frame(UNMETERED);
	}

	frame(meter: Meter): void {
		const { scene, bodies, dice } = this;
		for (const _ of $range(1, scene.steps)) scene.move(bodies, TICK_SECONDS / scene.steps, scene.halfSide, dice);
		walk(this.strollers, TICK_SECONDS, scene.roaming, dice);
		this.focuses = this.strollers.map(({ x, y, z }) => vectorOf(x, y, z));
		const moved = this.mobs.filter((mob, index) => {
			const body = bodies[index];
			const position = vectorOf(body.x, body.y, body.z);
			if (position === mob.position && body.speed === 0) return false;
			mob.position = position;
			scene.fill(mob, body, this.host);
			return true;
		});
		this.play(moved, meter);
	}

	/** Counts the bytes for each new position that clients get in some ticks. */
	countBytes(ticks: number): Pick<EntitiesLap, "bytesDown" | "bytesUp" | "seen"> {
		const { toClients, toServer } = this.world.network;
		let updates = 0;
		const stops = this.listeners.map((listen) => {
			const places = new Map<number, Vector3 | CFrame>();
			return listen((id, place) => {
				if (place !== places.get(id)) updates += 1;
				places.set(id, place);
			});
		});
		// By hand, what rests arrives once before it can be told from what moves.
		this.frame(UNMETERED);
		updates = toClients.bytes = toServer.bytes = 0;
		for (const _ of $range(1, ticks)) this.frame(UNMETERED);
		for (const stop of stops) stop();
		const near = this.focuses.reduce((sum, focus) => sum + this.near(focus).size(), 0);
		return {
			bytesDown: toClients.bytes / updates,
			bytesUp: toServer.bytes / updates,
			seen: near / this.focuses.size(),
		};
	}

	/** Sends every entity once more, lets all arrive, and compares what the last player has with the game's. */
	verify(): void {
		const places = new Map<number, Vector3 | CFrame>();
		const stop = this.listeners[this.listeners.size() - 1]((id, place) => places.set(id, place));
		for (const tick of $range(1, SETTLING_TICKS)) this.play(tick === 1 ? this.mobs : [], UNMETERED);
		stop();
		for (const { id, position } of this.near(this.focuses[this.focuses.size() - 1])) {
			const place = places.get(id);
			assert(place && distance(place, position) < TOLERANCE, `Entity ${id} is at ${place}, not at ${position}`);
		}
	}

	private near(focus: Vector3): Mob[] {
		return this.mobs.filter(({ position }) => distance(position, focus) < this.scene.radius - TOLERANCE);
	}

	private play(moved: readonly Mob[], meter: Meter): void {
		const { network, server, clients, players } = this.world;
		const tick = { mobs: this.mobs, moved, players: players as unknown as Player[], focuses: this.focuses };
		meter.start();
		this.send(tick);
		meter.stop(0);
		for (const frame of $range(1, FRAMES_PER_TICK)) {
			network.carry();
			meter.start();
			server.deliver();
			server.step();
			meter.stop(frame);
			network.carry();
			for (const client of clients) {
				client.deliver();
				client.step();
			}
		}
	}
}
