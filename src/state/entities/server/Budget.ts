//!native
//!optimize 2
import { LARGEST_UNRELIABLE_MESSAGE } from "../../../transport";
import { MESSAGE_OVERHEAD } from "../wire/messages";

// A small budget is saved up to this, so that headers do not take it all.
export const SMALLEST_TURN = 192;
// A game that moves things less often than the rate needs several turns' bytes at once.
const TURNS_SAVED = 4;
// The most that a slot and the flags beside it take.
const SLOT_BYTES = 8;
// An acknowledgement that takes longer than this is of no use.
const PATIENCE_SECONDS = 5;
const MOST_UNACKNOWLEDGED = 2048;

/** What follows from a set's bytes for each player. */
export interface Budget {
	readonly bytesPerSecond: number;
	readonly rate: number;
	/** The most and the fewest bytes with which a player takes their turn. */
	readonly largestTurn: number;
	readonly smallestTurn: number;
	/** In bits. It fits in an unreliable message and in half a turn, so nothing waits for room that never comes. */
	readonly largestRow: number;
	/** How many messages are remembered for their acknowledgements. */
	readonly memory: number;
}

export function planBudget(bytesPerSecond: number, rate: number): Budget {
	const smallestTurn = math.min(SMALLEST_TURN, bytesPerSecond / 2);
	const usualTurn = math.clamp(bytesPerSecond / (rate + 1), smallestTurn, bytesPerSecond / 2);
	const messagesPerSecond = rate + bytesPerSecond / LARGEST_UNRELIABLE_MESSAGE;
	return {
		bytesPerSecond,
		rate,
		largestTurn: math.clamp((bytesPerSecond / rate) * TURNS_SAVED, smallestTurn, bytesPerSecond),
		smallestTurn,
		largestRow: (math.min(usualTurn / 2, LARGEST_UNRELIABLE_MESSAGE) - MESSAGE_OVERHEAD - SLOT_BYTES) * 8,
		memory: math.min(math.ceil(messagesPerSecond * PATIENCE_SECONDS), MOST_UNACKNOWLEDGED),
	};
}
