import type { Speed, Speeds } from "../speeds";
import { STAMPS_PER_SECOND } from "../values/Timeline";

// Rounding lengthens a path a little, and a client's clock may run fast.
const TOLERANCE = 1.03;
const MOST_SAVED = 1;
// A silence of up to this long may be a freeze, so all of it counts, with room for the jitter and losses around it.
const LONGEST_FREEZE = 1.5;
const RESERVE = 0.25;
// Moves that were made at a higher speed are still on their way when it is taken back.
const GRACE_SECONDS = 0.25;
// A move is drawn no longer than this before it arrived, so that no owner holds everyone's picture back.
const MOST_LATE = 0.15 * STAMPS_PER_SECOND;
// The owner's clock may run this much slower than the server's.
const DRIFT = 0.01;
const DIRECTIONS = ["", " horizontally", " up", " down"];

/** Seconds of movement that an owner has earned on the server's clock and not used. */
function earn(saved: number, elapsed: number): number {
	// What a freeze left above the limit runs out, unless the moves that it held up use it.
	const kept = math.max(math.min(saved + elapsed, MOST_SAVED), saved - elapsed);
	return elapsed <= LONGEST_FREEZE ? math.max(kept, elapsed + math.min(saved, RESERVE)) : kept;
}

/** How far a move goes, in the order of a `Speed`. A Vector2 stands for X and Z. */
function distancesOf(from: Vector3, to: Vector3): number[] {
	const isFlat = typeIs(from as unknown, "Vector2") || typeIs(from as unknown, "Vector2int16");
	const [east, up, south] = [to.X - from.X, isFlat ? 0 : to.Y - from.Y, isFlat ? to.Y - from.Y : to.Z - from.Z];
	const level = east * east + south * south;
	return [math.sqrt(level + up * up), math.sqrt(level), math.max(up, 0), math.max(-up, 0)];
}

/** Judges one owner's moves of one entity. The owner's clock orders and spaces them, and only the server's pays for them. */
export class Referee {
	/** The owner's stamp of the last move that was looked at. */
	public claimed = -math.huge;
	/** What is added to the owner's stamps: their quickest move is drawn at its arrival. */
	private shift = math.huge;
	/** The seconds saved, for the validator, and by field for each direction. */
	private saved = RESERVE;
	private readonly savings = new Map<string, number[]>();
	private formerSpeeds?: Speeds;
	private graceUntil = 0;

	public constructor(private heardAt: number) {}

	/** Takes the owner's word for when a move was made, within bounds, and returns the stamp to draw it at. */
	public hear(claimed: number, now: number): number {
		const elapsed = (now - this.heardAt) / STAMPS_PER_SECOND;
		[this.claimed, this.heardAt] = [claimed, now];
		this.saved = earn(this.saved, elapsed);
		for (const [, saved] of this.savings)
			saved.forEach((seconds, index) => (saved[index] = earn(seconds, elapsed)));
		const drifted = this.shift + math.min(elapsed, 1) * DRIFT * STAMPS_PER_SECOND;
		this.shift = math.clamp(drifted, now - claimed - MOST_LATE, now - claimed);
		return math.round(claimed + this.shift);
	}

	public noteSpeedChange(former: Speeds, now: number): void {
		[this.formerSpeeds, this.graceUntil] = [former, now + GRACE_SECONDS * STAMPS_PER_SECOND];
	}

	/** Pays for a field's move, or says how it is too fast. */
	public judge(key: string, speed: Speed, from: Vector3, to: Vector3): string | undefined {
		const saved = this.savings.get(key) ?? table.create(DIRECTIONS.size(), this.saved);
		this.savings.set(key, saved);
		const former = this.heardAt < this.graceUntil ? this.formerSpeeds!.get(key) : speed;
		const distances = distancesOf(from, to);
		const costs = distances.map((distance, index) =>
			distance === 0 ? 0 : distance / (math.max(speed[index], former?.[index] ?? math.huge) * TOLERANCE),
		);
		const index = costs.findIndex((cost, each) => !(cost <= saved[each]));
		if (index >= 0) {
			const allowed = speed[index] * saved[index];
			return "%s moved %.1f studs%s, where maxSpeed allows %.1f".format(
				key,
				distances[index],
				DIRECTIONS[index],
				allowed,
			);
		}
		costs.forEach((cost, each) => (saved[each] -= cost));
	}

	/** The seconds to allow a move that came `gap` after the last by the owner's clock, of which `run` were spent moving. */
	public allowTime(gap: number, run: number): number {
		// A rest does not use all that is saved, or the moves after it would have none to cover their jitter.
		const seconds = math.min(gap, math.max(this.saved - RESERVE, math.min(run, this.saved)));
		this.saved -= seconds;
		return seconds;
	}
}
