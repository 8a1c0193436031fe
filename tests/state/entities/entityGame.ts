import type { EntitiesOptions, EntityId } from "../../../src/state/entities/types";
import type { Client, Peer, World, WorldOptions } from "../../../testing";
import { type Bytelane, createGame } from "../../support/createGame";
import { withMember } from "../../support/networkGames";
import { evaluate } from "../../testing/evaluate";

/** A game with the one set `Net.It`. */
export function entityGame<T extends object, Id extends EntityId = number>(
	options: (B: Bytelane) => EntitiesOptions<T, Id>,
	clients = 1,
	world?: WorldOptions,
) {
	return withMember(createGame(clients, world), (B) => B.defineEntities(options(B)));
}

export const mobType = (B: Bytelane) =>
	B.struct({
		position: B.quantizedVec3(-2048, 2048, 1 / 32),
		yaw: B.angle(256),
		health: B.integer(0, 100),
		name: B.string,
	});

export type Mob = ReturnType<typeof mobAt>;

export const mobAt = (x: number, z = 0, name = "mob") => ({
	position: new Vector3(x, 0, z),
	yaw: 0,
	health: 100,
	name,
});

export function mobGame(options: Partial<EntitiesOptions<Mob, number>> = {}, clients = 1, world?: WorldOptions) {
	return entityGame((B) => ({ value: mobType(B), smooth: ["position", "yaw"], ...options }), clients, world);
}

export const NEARBY = { interest: { field: "position", radius: 100 } } as const;

type Listen<Id, T> = (listener: (id: Id, value: T) => void) => unknown;

/** A list that fills with a client's events, such as "added 3". */
export function recordEvents<Id, T>(set: Record<"onAdded" | "onChanged" | "onRemoved", Listen<Id, T>>): string[] {
	const events = new Array<string>();
	set.onAdded((id) => events.push(`added ${id}`));
	set.onChanged((id) => events.push(`changed ${id}`));
	set.onRemoved((id) => events.push(`removed ${id}`));
	return events;
}

/** A list that fills with the remote calls to a client. */
export function recordCalls(world: World, receiver: Client) {
	const calls = new Array<{ time: number; bytes: number; reliable: boolean; text: string }>();
	world.intercept(({ client, direction, bytes, reliable, args }) => {
		if (client !== receiver || direction !== "toClient") return;
		calls.push({ time: world.now(), bytes, reliable, text: buffer.tostring(args[0] as buffer) });
	});
	return calls;
}

/** The most bytes in any one second, both of its ends included. */
export function busiestSecond(calls: ReadonlyArray<{ time: number; bytes: number }>): number {
	let [first, bytes, most] = [0, 0, 0];
	for (const call of calls) {
		bytes += call.bytes;
		while (calls[first].time < call.time - 1 - 1e-6) bytes -= calls[first++].bytes;
		most = math.max(most, bytes);
	}
	return most;
}

/** How many remote calls there are, in either direction, in the next two seconds. */
export function callsAtRest(world: World): number {
	let calls = 0;
	const stop = world.intercept(() => {
		calls += 1;
	});
	world.advance(2);
	stop();
	return calls;
}

/** A peer's `GetServerTimeNow`. */
export const clockOf = (peer: Peer) =>
	evaluate<() => number>(peer, "return function() return workspace:GetServerTimeNow() end");

/** 100 ms of round trip, 30 ms of jitter and 5% loss. */
export const ROUGH = { latency: 0.05, jitter: 0.03, loss: 0.05 };

/** Counts the frames in which things that go along X are drawn at a speed that is off by more than half. */
export class Evenness {
	private readonly last = new Map<unknown, number>();
	private frames = 0;
	private rough = 0;

	see(key: unknown, x: number, speed: number): void {
		const last = this.last.get(key);
		this.last.set(key, x);
		if (last === undefined) return;
		this.frames += 1;
		if (math.abs((x - last) * 60 - speed) > speed / 2) this.rough += 1;
	}

	/** NaN if nothing was seen. */
	roughShare(): number {
		return this.rough / this.frames;
	}
}

/** Raises with the figure unless it is at most `most`. */
export function expectAtMost(figure: number, most: number, label: string): void {
	if (!(figure <= most)) error(`${label}: expected at most ${most}, got ${figure}`, 2);
}
