//!native
//!optimize 2
import type { Host } from "../engine/Host";
import { LeanGame } from "../engine/LeanGame";
import { median } from "../measure/median";
import { createDice } from "../workloads/createDice";
import type { LoadLap, LoadName } from "./job";
import { createBody, walk } from "./motion";
import { type Bytelane, scenes, vectorOf } from "./scenes";

const FRAMES_PER_SECOND = 60;
const DELAY_FRAMES = 3;
const LAPS = 9;
const PLAYERS = 8;

/** One way to load a server. `lap` plays it once more, and returns the seconds that the server took. */
interface Load {
	readonly name: string;
	readonly lap: () => number;
	readonly bytes?: () => number;
}

/** How many frames a player holds their `count`th unreliable call back, or nil to drop it. */
type Conduct = (player: number, count: number) => number | undefined;

// Each player is late by another time, so that no two share their rows.
const CONDUCTS: ReadonlyArray<[string, Conduct]> = [
	["Honest", () => 0],
	["Never acknowledges", () => undefined],
	["Acknowledges one message in three", (player, count) => ((count + player) % 3 === 0 ? 0 : undefined)],
	["Acknowledges half a second late", (player) => 15 + player * 3],
	["Acknowledges a second late", (player) => 45 + player * 3],
	[
		"Acknowledges at random, and late",
		(player, count) => ((count * 7 + player) % 5 < 2 ? (count * 37) % 70 : undefined),
	],
];

const libraryOf = (side: { requirePath: (name: string) => unknown }) => side.requirePath("Bytelane") as Bytelane;

function defineSets(B: Bytelane, count: number, bytesPerSecond?: number) {
	const position = B.quantizedVec3(-2048, 2048, 1 / 32);
	const value = B.struct({ position, yaw: B.angle(256), health: B.integer(0, 100) });
	const interest = { field: "position", radius: 4000 } as const;
	const define = () => ({ It: B.defineEntities({ value, interest, smooth: ["position"], bytesPerSecond }) });
	return table.create(count, 0).map((_, index) => B.defineNamespace(`Load${index}`, define).It);
}

/** Plays a frame, and returns the seconds of the server's part. */
function playFrame({ network, server, clients }: LeanGame): number {
	network.carry();
	const start = os.clock();
	server.deliver();
	server.step();
	const seconds = os.clock() - start;
	network.carry();
	for (const client of clients) {
		client.deliver();
		client.step();
	}
	return seconds;
}

function playSeconds(world: LeanGame, seconds: number, beforeFrame?: (frame: number) => void): number {
	let total = 0;
	for (const frame of $range(1, seconds * FRAMES_PER_SECOND)) {
		beforeFrame?.(frame);
		total += playFrame(world);
	}
	return total;
}

/** Players who all behave alike, among 300 walkers, or among 5,000 entities that changed once and now rest. */
function conductLoad(host: Host, native: boolean, [name, conduct]: [string, Conduct], isBusy: boolean): Load {
	const world = new LeanGame(host, native, { players: PLAYERS, clients: PLAYERS, delayFrames: DELAY_FRAMES });
	const { network, players } = world;
	libraryOf(world.server).onViolation(() => {});
	const [mobs] = defineSets(libraryOf(world.server), 1);
	for (const client of world.clients) defineSets(libraryOf(client), 1);
	const dice = createDice(1);
	const bodies = table.create(isBusy ? 300 : 5000, 0).map(() => createBody(scenes.walkers.halfSide, dice));
	const setAll = () =>
		bodies.forEach(({ x, y, z, yaw, health }, id) => mobs.set(id, { position: vectorOf(x, y, z), yaw, health }));
	const move = () => {
		walk(bodies, 1 / 20, scenes.walkers.halfSide, dice);
		setAll();
	};
	for (const player of players) mobs.setFocus(player as unknown as Player, vectorOf(0, 0, 0));
	setAll();
	playSeconds(world, isBusy ? 1 : 6);

	let now = 0;
	const counts = players.map(() => 0);
	const held = new Map<number, Array<() => void>>();
	network.loses = ({ route, player, payload }) => {
		if (!route.toServer) return false;
		const index = players.indexOf(player!);
		const delay = conduct(index, ++counts[index]);
		if (delay === undefined || delay === 0) return delay === undefined;
		const due = held.get(now + delay + DELAY_FRAMES) ?? [];
		held.set(now + delay + DELAY_FRAMES, due);
		due.push(() => network.serverMailbox.post(route.handlersOf(), player, payload, undefined));
		return true;
	};
	const lap = () => {
		network.toClients.bytes = 0;
		const seconds = playSeconds(world, 1, () => {
			for (const post of held.get(++now) ?? []) post();
			held.delete(now);
			if (isBusy && now % 3 === 0) move();
		});
		return seconds / PLAYERS;
	};
	move();
	for (const _ of $range(1, 3)) lap();
	return { name: `${name}${isBusy ? "" : ", 5,000 at rest"}`, lap, bytes: () => network.toClients.bytes / PLAYERS };
}

/** All of the server's time until a player who joins has every entity, with a budget of 64 KiB. */
function joinLoad(host: Host, native: boolean, count: number): Load {
	const lap = () => {
		const world = new LeanGame(host, native, { players: 1, delayFrames: DELAY_FRAMES });
		const [mobs] = defineSets(libraryOf(world.server), 1, 2 ** 16);
		const dice = createDice(1);
		for (const id of $range(1, count)) {
			mobs.set(id, {
				position: vectorOf(dice.float(-2000, 2000), 0, dice.float(-2000, 2000)),
				yaw: 0,
				health: 1,
			});
		}
		mobs.setFocus(world.players[0] as unknown as Player, vectorOf(0, 0, 0));
		playSeconds(world, 0.1);
		let [arrived, seconds] = [0, 0];
		defineSets(libraryOf(world.client), 1)[0].onAdded(() => (arrived += 1));
		for (const _ of $range(1, 60 * FRAMES_PER_SECOND)) {
			seconds += playFrame(world);
			if (arrived === count) return seconds;
		}
		error(`Only ${arrived} of ${count} entities arrived in a minute`);
	};
	return { name: `${count / 1000},000 entities`, lap };
}

/** A second of a server whose players stand still, in ten sets of `count` entities that rest. */
function idleLoad(host: Host, native: boolean, players: number, count: number): Load {
	const world = new LeanGame(host, native, { players });
	const sets = defineSets(libraryOf(world.server), 10);
	defineSets(libraryOf(world.client), 10);
	world.greet();
	for (const mobs of sets) {
		for (const player of world.players) mobs.setFocus(player as unknown as Player, vectorOf(0, 0, 0));
		for (const id of $range(1, count)) mobs.set(id, { position: vectorOf(id, 0, 0), yaw: 0, health: 1 });
	}
	playSeconds(world, 1);
	const name = `Ten sets of ${count} entities, ${players} player${players > 1 ? "s" : ""}`;
	return { name, lap: () => playSeconds(world, 1) };
}

function createLoads(host: Host, native: boolean, name: LoadName): Load[] {
	if (name === "joiner") return [4000, 40_000].map((count) => joinLoad(host, native, count));
	if (name === "idleSets") {
		return [idleLoad(host, native, 1, 0), idleLoad(host, native, 100, 0), idleLoad(host, native, 100, 20)];
	}
	const busy = CONDUCTS.map((conduct) => conductLoad(host, native, conduct, true));
	return [...busy, ...[1, 2].map((index) => conductLoad(host, native, CONDUCTS[index], false))];
}

/** Plays the loads of one kind in turns. Each lap is a whole second or a whole join, so that rare, dear turns count. */
export function measureLoads(host: Host, native: boolean, name: LoadName): LoadLap[] {
	const loads = createLoads(host, native, name);
	const laps = loads.map(() => new Array<number>());
	const bytes = loads.map(() => 0);
	for (const _ of $range(1, LAPS)) {
		loads.forEach((load, index) => {
			laps[index].push(load.lap());
			bytes[index] += (load.bytes?.() ?? 0) / LAPS;
		});
	}
	return loads.map((load, index) => ({ name: load.name, seconds: median(laps[index])!, bytes: bytes[index] }));
}
