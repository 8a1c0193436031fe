//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import { type Channel, encodedBytes, ENVELOPE_BYTES } from "../../../transport";
import { sendEncoded } from "../../../transport/server";
import type { Budget } from "./Budget";

const FRAME_SECONDS = 1 / 60;
// A second has both of its ends, so one that is full is followed by a frame without bytes.
const WINDOW_SECONDS = 1 + FRAME_SECONDS / 16;
const USABLE_SHARE = 1 / (1 + FRAME_SECONDS);
// Frames are never quite a sixtieth of a second.
const NEARLY = 0.98;

/** What one player may be sent of one set. Tokens spread the bytes evenly, and a list of the last second's caps them. */
export interface Purse {
	readonly player: Player;
	/** The bytes that may be sent now. */
	tokens: number;
	refilledAt: number;
	/** The times and the bytes of the last second's turns, oldest first, and the sum of those bytes. */
	readonly times: number[];
	readonly amounts: number[];
	spent: number;
	/** How many rounds' bytes the next turn waits for, since the last had too few or could not be taken. Otherwise 0. */
	shortOf: number;
	/** How many rounds' bytes this turn began with. */
	roundsSaved: number;
	/** The room that the next turn waits for, to send a value that cannot be cut. */
	savesFor: number;
}

export function createPurse(player: Player, budget: Budget): Purse {
	const [tokens, refilledAt] = [budget.smallestTurn, os.clock() - 1];
	return { player, tokens, refilledAt, times: [], amounts: [], spent: 0, shortOf: 0, roundsSaved: 0, savesFor: 0 };
}

function forgetOldTurns(purse: Purse, now: number): void {
	const { times, amounts } = purse;
	while (!times.isEmpty() && now - times[0] > WINDOW_SECONDS) {
		times.shift();
		purse.spent -= amounts.shift()!;
	}
}

/** Adds the tokens that are due, and says whether there are enough for a turn. */
export function refill(purse: Purse, budget: Budget, now: number): boolean {
	forgetOldTurns(purse, now);
	const room = budget.bytesPerSecond - purse.spent;
	const pace = budget.bytesPerSecond * USABLE_SHARE;
	const perRound = (pace * NEARLY) / budget.rate;
	const needed = math.max(math.min(perRound * purse.shortOf, budget.largestTurn * NEARLY), budget.smallestTurn);
	// Tokens that piled up behind a full second would fill the next one early too, and so on for ever.
	const most = math.min(budget.largestTurn, math.max(room, math.max(needed, perRound) + pace * FRAME_SECONDS));
	purse.tokens = math.min(purse.tokens + (now - purse.refilledAt) * pace, most);
	purse.refilledAt = now;
	const tokens = math.min(purse.tokens, room);
	if (tokens < needed || room < purse.savesFor) {
		purse.shortOf = math.max(purse.shortOf, 1);
		return false;
	}
	purse.roundsSaved = math.max(purse.shortOf, tokens / perRound);
	purse.shortOf = 0;
	purse.tokens = tokens;
	purse.savesFor = 0;
	return true;
}

/** What a message is charged: as much as if it had a remote call to itself. */
export function costOf(message: Encoded): number {
	return encodedBytes(message) + ENVELOPE_BYTES;
}

export function spend(purse: Purse, channel: Channel, message: Encoded): void {
	const cost = costOf(message);
	purse.tokens -= cost;
	purse.spent += cost;
	purse.times.push(purse.refilledAt);
	purse.amounts.push(cost);
	sendEncoded(channel, message, purse.player);
}
