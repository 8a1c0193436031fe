//!native
//!optimize 2
import type { Settings } from "../Settings";
import { STAMPS_PER_SECOND } from "./Timeline";

// A move is a change to a smooth field. Each state says when its entity last moved and since when it has been moving,
// so that every entity is drawn by its own times. The fields that an owner moves have a motion of their own.

/** Where things are in a motion. All are in stamps. */
export const enum Motion {
	/** A double: when the last move was. */
	Moved = 0,
	/** 16 bits: for how long before that the entity had moved without a rest. */
	Run = 8,
	/** 16 bits that do not travel: the longest of the recent gaps between moves, or 0 before the first. */
	Pace = 10,
	Size = 12,
}

// A gap that is this much longer than an entity's pace, and than an update, is a rest.
const REST_FACTOR = 1.5;
// A pace is forgotten soon among quick moves, where it was only a pause, and slowly among slow ones.
const [QUICK_KEPT, SLOW_KEPT] = [0.9, 0.98];
const LONGEST_RUN = 0xffff;

/** A set's times, in stamps. */
export interface Pacing {
	readonly interval: number;
	/** A longer gap between two moves is always a rest. */
	readonly longestGap: number;
	/** Runs, and the ages of moves, are told up to this. */
	readonly horizon: number;
}

export function pacingOf({ rate, longestStep }: Settings): Pacing {
	const longestGap = math.min(math.round(longestStep * STAMPS_PER_SECOND), LONGEST_RUN);
	const interval = math.min(math.round(STAMPS_PER_SECOND / rate), longestGap);
	return { interval, longestGap, horizon: math.min(longestGap * 2, LONGEST_RUN) };
}

/** Notes a move at `stamp` in the motion at `at`. `frame` is how long the last frame took, which is never a rest. */
export function noteMove(pacing: Pacing, record: buffer, at: number, stamp: number, frame: number): void {
	const gap = stamp - buffer.readf64(record, at + Motion.Moved);
	if (gap <= 0) return;
	const pace = buffer.readu16(record, at + Motion.Pace);
	const isRest = gap > pacing.longestGap || (pace > 0 && gap > math.max(pace, pacing.interval, frame) * REST_FACTOR);
	// The first move after a rest takes as long as the entity's moves have.
	const run = isRest ? (pace > 0 ? pace : pacing.interval) : buffer.readu16(record, at + Motion.Run) + gap;
	buffer.writef64(record, at + Motion.Moved, stamp);
	buffer.writeu16(record, at + Motion.Run, math.min(run, pacing.horizon));
	const kept = pace * (gap > pacing.interval * REST_FACTOR ? SLOW_KEPT : QUICK_KEPT);
	if (gap <= pacing.longestGap) buffer.writeu16(record, at + Motion.Pace, math.max(gap, kept));
}

/** Gives the motion at `at` a first move, with no run before it. */
export function beginMotion(record: buffer, at: number, stamp: number): void {
	buffer.fill(record, at, 0, Motion.Size);
	buffer.writef64(record, at + Motion.Moved, stamp);
}
