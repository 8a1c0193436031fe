export const FRAME_TIME = 1 / 60;

/** The Unix time at which every world begins. */
export const EPOCH = 1_767_225_600;

/** Absorbs rounding, so that a wait of one second takes exactly 60 frames. */
const TOLERANCE = 1e-7;

/** A world's virtual time. */
export class Clock {
	now = 0;
	private frame = 0;

	tick(): void {
		this.frame += 1;
		this.now = this.frame * FRAME_TIME;
	}

	hasReached(moment: number): boolean {
		return moment <= this.now + TOLERANCE;
	}

	/** The moment some seconds ahead, and never before the next frame. */
	after(seconds: number): number {
		return this.now + (seconds > FRAME_TIME ? seconds : FRAME_TIME);
	}
}
