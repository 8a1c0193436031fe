const FULL_RATE = 60;
const FULL_RATE_FRAME = 1 / FULL_RATE;

/** The Unix time at which every world begins. */
export const EPOCH = 1_767_225_600;

/** Absorbs rounding, so that a wait of one second takes exactly 60 frames. */
const TOLERANCE = 1e-7;

/** A world's virtual time. */
export class Clock {
	now = 0;
	frameTime = FULL_RATE_FRAME;
	/** Time is counted in frames of the full rate, so that rounding does not add up. */
	private frame = 0;
	private stride = 1;

	setFrameRate(rate: number): void {
		this.stride = FULL_RATE / rate;
		this.frameTime = 1 / rate;
	}

	tick(): void {
		this.frame += this.stride;
		this.now = this.frame * FULL_RATE_FRAME;
	}

	hasReached(moment: number): boolean {
		return moment <= this.now + TOLERANCE;
	}

	/** The moment some seconds ahead, and never before the next frame. */
	after(seconds: number): number {
		const soonest = math.min(this.frameTime, FULL_RATE_FRAME);
		return this.now + (seconds > soonest ? seconds : soonest);
	}
}
