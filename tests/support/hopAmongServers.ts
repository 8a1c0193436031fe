import { Client, createWorld, World, WorldOptions } from "../../testing";
import { countTo } from "./networkGames";
import { seededRandom, SeededRandom } from "./seededRandom";

export type Release = "old" | "new";

/** One player's stay on one server. */
export interface Visit<Server> {
	readonly userId: number;
	readonly client: Client;
	readonly world: World;
	readonly release: Release;
	readonly server: Server;
	ending?: "leave" | "shutdown" | "crash";
}

export interface HoppingOptions<Server> {
	readonly seed: number;
	readonly seconds: number;
	/** Starts the game's code on a new server, before anyone joins. */
	readonly start: (world: World, release: Release) => Server;
	/** Called about once a second for each player who is on a server. */
	readonly act: (visit: Visit<Server>, random: SeededRandom) => void;
	/** Called just before a visit ends. */
	readonly beforeEnd?: (visit: Visit<Server>) => void;
	readonly options?: WorldOptions;
}

const PLAYERS = 20;
const RELEASES: readonly Release[] = ["old", "new", "old", "new"];
const FRAME_RATE = 4;
/** Chances in each second. */
const CHANCES = { leave: 1 / 40, join: 1 / 10, shutdown: 1 / 200, crash: 1 / 600, outage: 1 / 200 };
/** No player needs these, and copying them to each client would be most of the run. */
const UNNEEDED = ["tests", "testing", "bench", "examples"];

/**
 * Plays 20 players, with UserIds from 1, who hop among two servers of an old release and two of a new one. DataStore
 * calls fail and are slow, and servers shut down or crash and are replaced. At the end all shut down, with no faults.
 */
export function hopAmongServers<Server>({ seed, seconds, start, act, beforeEnd, options }: HoppingOptions<Server>) {
	const random = seededRandom(seed);
	const happens = random.chance;
	const first = createWorld({
		place: game,
		runScripts: false,
		seed,
		signals: seed % 2 === 0 ? "immediate" : "deferred",
		dataStores: { failures: 0.1, reruns: 0.1, jitter: 1 },
		messaging: { loss: 0.1 },
		...options,
	});
	first.setFrameRate(FRAME_RATE);
	const stopDelays = first.dataStores.intercept(() => (happens(0.05) ? random.number(0, 20) : undefined));

	const open = (world: World, release: Release) => {
		for (const name of UNNEEDED) world.server.find("ReplicatedStorage").FindFirstChild(name)?.Destroy();
		return { world, release, server: start(world, release) };
	};
	const slots = RELEASES.map((release, index) => open(index === 0 ? first : first.addServer(), release));
	const visits = new Array<Visit<Server>>();
	const current = new Map<number, Visit<Server>>();

	const join = (userId: number) => {
		const slot = random.pick(slots);
		const visit = { ...slot, userId, client: slot.world.addPlayer(`Player${userId}`, userId) };
		visits.push(visit);
		current.set(userId, visit);
	};
	const finish = (visit: Visit<Server>, ending: Visit<Server>["ending"]) => {
		current.delete(visit.userId);
		visit.ending = ending;
		beforeEnd?.(visit);
	};
	const stop = (world: World, ending: "shutdown" | "crash") => {
		for (const visit of visits) if (visit.world === world && visit.ending === undefined) finish(visit, ending);
		if (ending === "crash") world.crash();
		else world.shutDown({ playersLeave: happens(0.5) ? "before" : "after" });
	};

	for (const _ of countTo(seconds)) {
		for (const userId of countTo(PLAYERS)) {
			const visit = current.get(userId);
			if (visit === undefined) {
				if (happens(CHANCES.join)) join(userId);
			} else if (!visit.world.clients().includes(visit.client)) {
				// The game has kicked them.
				finish(visit, "leave");
			} else if (happens(CHANCES.leave)) {
				finish(visit, "leave");
				visit.client.leave();
				if (happens(0.5)) join(userId);
			} else act(visit, random);
		}
		slots.forEach(({ world, release }, index) => {
			const ending = happens(CHANCES.crash) ? "crash" : happens(CHANCES.shutdown) ? "shutdown" : undefined;
			if (ending === undefined) return;
			stop(world, ending);
			slots[index] = open(first.addServer(), release);
		});
		if (happens(CHANCES.outage)) first.dataStores.outage(random.number(1, 15));
		first.advance(1);
	}

	stopDelays();
	first.dataStores.set({ failures: 0 });
	first.dataStores.outage(0);
	for (const { world } of slots) stop(world, "shutdown");
	first.advance(31);
	return { world: first, visits };
}
