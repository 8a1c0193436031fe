import { runInThread } from "../../../scheduling/runInThread";
import { serverTime } from "../values/Timeline";
import type { Lag } from "./Lag";

// The delay closes in on its target at this rate, and changes the speed of what is drawn by no more than this share.
const EASING = 2;
const MOST_DRIFT = 0.25;
// With a delay that is this much too long, as after a hitch on joining, a skip is better than a slow recovery.
const MOST_EXCESS = 0.3;
// A reading serves for this long, so that a loop over entities asks the engine once.
const FRESH_SECONDS = 0.001;

interface Errand {
	readonly time: number;
	readonly job: () => void;
}

/** The time that a client draws, for one set or several, and what is to happen when it comes. */
export class ViewClock {
	/** The last reading, and the `os.clock` up to which it serves. */
	public shown = -math.huge;
	public freshUntil = -math.huge;
	private delay = 0;
	private readAt = serverTime();
	private hasBegun = false;
	/** In order of time, from `done` on. */
	private agenda = new Array<Errand>();
	private done = 0;
	private isConnected = false;

	public constructor(public readonly lags: Lag[]) {}

	/** Goes straight to the delay that the first message suggests. */
	public begin(): void {
		if (!this.hasBegun) this.delay = this.targetAt(serverTime());
		this.hasBegun = true;
	}

	/** It never goes back. */
	public now(): number {
		if (os.clock() < this.freshUntil) return this.shown;
		this.freshUntil = os.clock() + FRESH_SECONDS;
		const now = serverTime();
		const [elapsed, target] = [math.max(0, now - this.readAt), this.targetAt(now)];
		const eased = (target - this.delay) * math.min(1, elapsed * EASING);
		this.delay += math.clamp(eased, -elapsed * MOST_DRIFT, elapsed * MOST_DRIFT);
		if (!this.hasBegun || this.delay > target + MOST_EXCESS) this.delay = target;
		this.readAt = now;
		return (this.shown = math.max(this.shown, now - this.delay));
	}

	/** Runs `job` at the end of the first frame that shows `time`, after those for that time or earlier. It must not yield. */
	public at(time: number, job: () => void): void {
		const agenda = this.agenda;
		// All that is overdue keeps the order in which it came.
		time = math.max(time, this.shown);
		let position = agenda.size();
		while (position > this.done && agenda[position - 1].time > time) position -= 1;
		agenda.insert(position, { time, job });
		if (this.isConnected) return;
		this.isConnected = true;
		runInThread(() => game.GetService("RunService").Heartbeat.Connect(() => this.runDue()));
	}

	private targetAt(now: number): number {
		let target = -math.huge;
		for (const lag of this.lags) target = math.max(target, lag.targetAt(now));
		return target;
	}

	private runDue(): void {
		if (this.agenda.isEmpty()) return;
		const [agenda, now] = [this.agenda, this.now()];
		// If a job hits the script timeout, the next frame goes on after it.
		while (this.done < agenda.size() && agenda[this.done].time <= now) agenda[this.done++].job();
		if (this.done === 0) return;
		this.agenda = agenda.move(this.done, agenda.size() - 1, 0, []);
		this.done = 0;
	}
}
