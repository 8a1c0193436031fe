//!native
//!optimize 2
import { createDice } from "../workloads/createDice";
import { settleHeap } from "./settleHeap";

/** One entrant of a race. */
export interface Runner {
	/** Does one frame's work, and returns the seconds spent sending and receiving, each between two clock readings. */
	frame: () => LuaTuple<[send: number, receive: number]>;
	/** Raises unless the last frame's result is right. It is not timed. */
	verify: () => void;
}

/** Seconds for one frame. */
export interface Timing {
	send: number;
	receive: number;
}

interface Lane {
	runner: Runner;
	/** About how many kilobytes a frame allocates. */
	kilobytes: number;
	/** A frame that takes longer was interrupted by the operating system. */
	cutoff: number;
	/** The seconds that it may still run. A runner whose frame outlasts a turn sits out until this is paid off. */
	credit: number;
	send: number;
	receive: number;
	frames: number;
}

const WARM_UP_FRAMES = 17;
const RETRIES = 3;
/** Far shorter than a cycle of the garbage collector or a slow spell of the machine, so all runners share both. */
const TURN_SECONDS = 0.0002;
/** Longer than a step of the garbage collector, and shorter than another process's turn on the core. */
const INTERRUPTION_SECONDS = 0.0004;

export function median(values: number[]): number {
	const sorted = [...values];
	sorted.sort();
	return sorted[sorted.size().idiv(2)];
}

function sample(count: number, measure: () => number): number[] {
	return new Array<number>(count, 0).map(() => measure());
}

function offerCollectorSteps(count: number): number {
	const start = os.clock();
	for (const _ of $range(1, count)) string.lower("");
	return os.clock() - start;
}

/**
 * Luau collects about a kilobyte's worth at each of certain operations, which leave out `table.clone`. A runner that
 * clones, or makes few large objects, would leave its collecting to the next one. So each frame ends with enough idle
 * operations to catch up, less what they take when there is nothing to do.
 */
function playFrame(runner: Runner, kilobytes: number): LuaTuple<[send: number, receive: number]> {
	const [send, receive] = runner.frame();
	const catchingUp = offerCollectorSteps(kilobytes);
	return $tuple(send, receive + catchingUp - math.min(catchingUp, offerCollectorSteps(kilobytes)));
}

function warmUp(runner: Runner): Lane {
	let kilobytes = 0;
	const typical = median(
		sample(WARM_UP_FRAMES, () => {
			const before = gcinfo();
			const [send, receive] = runner.frame();
			kilobytes = math.max(kilobytes, gcinfo() - before + 1);
			return send + receive;
		}),
	);
	return { runner, kilobytes, cutoff: 2 * typical + INTERRUPTION_SECONDS, credit: 0, send: 0, receive: 0, frames: 0 };
}

function takeTurn(lane: Lane) {
	const { runner, kilobytes, cutoff } = lane;
	lane.credit += TURN_SECONDS;
	if (lane.credit <= 0) return;
	// Not counted: it fills the caches that the previous runner emptied.
	playFrame(runner, kilobytes);
	while (lane.credit > 0) {
		let [send, receive] = playFrame(runner, kilobytes);
		// Several long frames in a row are the runner's own doing, and the shortest of them counts.
		for (const _ of $range(1, RETRIES)) {
			if (send + receive <= cutoff) break;
			const [nextSend, nextReceive] = playFrame(runner, kilobytes);
			if (nextSend + nextReceive < send + receive) [send, receive] = [nextSend, nextReceive];
		}
		lane.send += send;
		lane.receive += receive;
		lane.credit -= send + receive;
		lane.frames += 1;
	}
}

/**
 * Times each runner for `seconds`, in short turns and a new order each round, and gives each one's mean frame.
 * A mean, because the garbage collector works in bursts that a median or a minimum would leave out.
 */
export function race(runners: Runner[], seconds: number): Timing[] {
	settleHeap();
	const lanes = runners.map(warmUp);
	const random = createDice(1);
	for (const _ of $range(1, math.ceil(seconds / TURN_SECONDS))) {
		const waiting = [...lanes];
		while (!waiting.isEmpty()) takeTurn(waiting.unorderedRemove(random.integer(0, waiting.size() - 1))!);
	}
	for (const runner of runners) runner.verify();

	const clockCost = median(
		sample(1001, () => {
			const start = os.clock();
			return os.clock() - start;
		}),
	);
	return lanes.map((lane) => ({
		send: lane.send / lane.frames - clockCost,
		receive: lane.receive / lane.frames - clockCost,
	}));
}
