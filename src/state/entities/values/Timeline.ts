//!native
//!optimize 2
import type { List } from "../../../codec/stream/lists";

export const STAMPS_PER_SECOND = 4000;
const WINDOWS_KEPT = 4;

/** When the recent ticks were, as stamps: whole quarters of a millisecond since `origin`. */
export interface Timeline {
	origin: number;
	readonly length: number;
	readonly ticks: List<number>;
	readonly stamps: List<number>;
}

const readClock = (service: Workspace): number => service.GetServerTimeNow();

// Found when the first set is defined, since `GetService` raises in a parallel phase.
let clockService: Workspace | undefined;
/** How far the server's clock was ahead of `os.clock` when it was last read. */
let lead: number | undefined;

/** `GetServerTimeNow`, which raises on a client that has lost its server. The local clock then carries on from it. */
export function serverTime(): number {
	clockService ??= game.GetService("Workspace");
	const [isConnected, time] = pcall(readClock, clockService);
	if (!isConnected) return os.clock() + (lead ??= os.time() - os.clock());
	lead = time - os.clock();
	return time;
}

export function createTimeline(window: number, origin: number): Timeline {
	const length = window * WINDOWS_KEPT;
	return { origin, length, ticks: table.create(length, -1), stamps: table.create(length, 0) };
}

export function stampAt(timeline: Timeline, time: number): number {
	return (time - timeline.origin) * STAMPS_PER_SECOND;
}

export function timeAt(timeline: Timeline, stamp: number): number {
	return timeline.origin + stamp / STAMPS_PER_SECOND;
}

export function recordStamp(timeline: Timeline, tick: number, stamp: number): void {
	const position = (tick % timeline.length) + 1;
	if (timeline.ticks[position] > tick) return;
	timeline.ticks[position] = tick;
	timeline.stamps[position] = stamp;
}

/** Minus infinity for a tick that is forgotten or was never heard of. */
export function stampOf(timeline: Timeline, tick: number): number {
	const position = (tick % timeline.length) + 1;
	return timeline.ticks[position] === tick ? timeline.stamps[position] : -math.huge;
}

/** How far to carry on the movement from `earlier` to `baseline`, to reach `tick`. */
export function reachOf(timeline: Timeline, earlier: number, baseline: number, tick: number): number {
	const baselineStamp = stampOf(timeline, baseline);
	return (stampOf(timeline, tick) - baselineStamp) / (baselineStamp - stampOf(timeline, earlier));
}
