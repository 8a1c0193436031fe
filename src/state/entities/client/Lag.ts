import type { Settings } from "../Settings";

const SAMPLES_KEPT = 40;
// The latest of the messages are taken for lost, or one of them would set the delay.
const IGNORED_SHARE = 0.05;
// A message that is this much later than the quickest was held up, and so were those that come with it.
const MOST_JITTER = 0.25;
const BURST_SECONDS = 0.05;
// While messages flow, the quickest one's time may grow by this much a second. A burst after a freeze hardly moves it.
const GROWTH = 0.5;
// With no messages to go by, a longer time than the first is not believed, and the second is guessed.
const LONGEST_BELIEVED = 0.3;
const GUESS = 0.1;
const IDLE_SECONDS = 2;
// The slowest pace is remembered for one or two spells of this many messages.
const SPELL = 100;
// After a loss there is room for a second one in a row, for this long and while the delay stays under this.
const WARY_SECONDS = 10;
const WARY_DELAY = 0.27;

/** Learns how far behind the server a set must be drawn, for the move after that moment to have nearly always come. */
export class Lag {
	private readonly interval: number;
	/** How long the quickest recent message took, and the quickest ever. */
	private transit?: number;
	private bestTransit = math.huge;
	/** How old the oldest move in each of the last messages was, and how old that usually is. */
	private ages = new Array<number>();
	private usualAge = 0;
	/** The longest time between an entity's moves in this spell, and in the one before. */
	private step = 0;
	private formerStep = 0;
	private samples = 0;
	private heardAt = -math.huge;
	private burstUntil = -math.huge;
	private waryUntil = -math.huge;
	private lastTick = 0;
	private lastTime = 0;
	private lastSequence = 0;
	/** Whether a message may have been lost since `lastTick`. */
	private hasGap = false;

	public constructor(private readonly settings: Settings) {
		this.interval = 1 / settings.rate;
	}

	/** Takes a first guess from a message that was sent at `time`. */
	public begin(now: number, time: number): void {
		if (this.transit !== undefined) return;
		this.bestTransit = now - time;
		this.usualAge = this.transit = this.believedTransit();
	}

	public noteSequence(now: number, sequence: number): void {
		if (sequence > this.lastSequence + 1) [this.hasGap, this.waryUntil] = [true, now + WARY_SECONDS];
		this.lastSequence = math.max(sequence, this.lastSequence);
	}

	/**
	 * Learns from a message that left as soon as its tick, which was at `time`, was complete. The oldest of its moves was
	 * at `movedAt`, and the slowest had taken `step`.
	 */
	public noteTick(now: number, tick: number, time: number, movedAt: number, step: number): void {
		const { interval, settings } = this;
		// A small budget skips ticks.
		const skipped = tick > this.lastTick + 1 && !this.hasGap ? time - this.lastTime : 0;
		if (tick > this.lastTick) [this.lastTick, this.lastTime, this.hasGap] = [tick, time, false];
		const transit = math.min(now - time, this.transit! + math.min(now - this.heardAt, 2 * interval) * GROWTH);
		[this.transit, this.bestTransit, this.heardAt] = [transit, math.min(this.bestTransit, now - time), now];
		const longestAge = transit + MOST_JITTER + interval;
		if (now - time > longestAge) this.burstUntil = now + BURST_SECONDS;
		if (now < this.burstUntil) return;

		if (++this.samples % SPELL === 0) [this.formerStep, this.step] = [this.step, 0];
		this.step = math.max(this.step, step, skipped <= settings.longestStep ? skipped : 0);
		const ages = this.ages;
		if (ages.push(math.min(now - math.min(time, movedAt), longestAge)) > SAMPLES_KEPT) ages.shift();
		const sorted = table.clone(ages);
		table.sort(sorted);
		this.usualAge = sorted[math.ceil(sorted.size() * (1 - IGNORED_SHARE)) - 1];
	}

	public targetAt(now: number): number {
		const interval = this.interval;
		if (now - this.heardAt > IDLE_SECONDS + interval && this.heardAt > -math.huge) this.forgetTrouble();
		const target = this.usualAge + math.max(this.step, this.formerStep, interval) + interval;
		return now < this.waryUntil ? target + math.clamp(WARY_DELAY - target, 0, interval) : target;
	}

	private believedTransit(): number {
		return this.bestTransit <= LONGEST_BELIEVED ? this.bestTransit : GUESS;
	}

	/** While nothing moves, no message shows that a slow spell is over. */
	private forgetTrouble(): void {
		this.heardAt = -math.huge;
		if (this.transit! > LONGEST_BELIEVED) this.transit = this.believedTransit();
		this.usualAge = math.min(this.usualAge, this.transit! + this.interval);
		this.ages = this.ages.map((age) => math.min(age, this.usualAge));
	}
}
