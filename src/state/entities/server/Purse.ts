//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import { type Channel, encodedBytes, ENVELOPE_BYTES, limits } from "../../../transport";
import { onPlayerRemoved, sendEncoded } from "../../../transport/server";
import { type Budget, SMALLEST_TURN } from "./Budget";

const FRAME_SECONDS = 1 / 60;
// A second has both of its ends, so one that is full is followed by a frame without bytes.
const WINDOW_SECONDS = 1 + FRAME_SECONDS / 16;
const USABLE_SHARE = 1 / (1 + FRAME_SECONDS);
// Frames are never quite a sixtieth of a second.
const NEARLY = 0.98;
// All rows in every other round cost fewer bytes and less work than half of them in each, and are drawn more evenly.
const ROUNDS_SAVED = 2;
const OVERDUE_ROUNDS = 0.8;
const NO_LIMIT = 2 ** 32;

/** What one player may be sent of one set. Tokens spread the bytes evenly, and a list of the last second's caps them. */
export interface Purse {
	readonly player: Player;
	/** The bytes a second that it gets, which is less than the set's budget while other sets need their shares. */
	allowance: number;
	/** The `os.clock` up to which it counts as wanting its set's whole budget, and that budget. */
	hungryUntil: number;
	appetite: number;
	/** The bytes that may be sent now. */
	tokens: number;
	/** The tokens that the last turn could not have, for want of room in its second. */
	withheld: number;
	refilledAt: number;
	/** The times and the bytes of the last second's turns, oldest first, and the sum of those bytes. */
	readonly times: number[];
	readonly amounts: number[];
	spent: number;
	/** The bytes that the next turn waits for, since the last had too few or could not be taken. Otherwise 0. */
	shortOf: number;
	/** Whether this turn has waited for bytes, and whether it began with as many as are worth waiting for. */
	hasWaited: boolean;
	isSavedUp: boolean;
	/** The room that the next turn waits for, to send a value that cannot be cut. */
	savesFor: number;
}

/** Each player's purses, one for each set. */
const purses = new Map<Player, Purse[]>();
onPlayerRemoved((player) => purses.delete(player));

export function createPurse(player: Player, budget: Budget): Purse {
	const purse: Purse = {
		player,
		allowance: budget.bytesPerSecond,
		hungryUntil: -math.huge,
		appetite: budget.bytesPerSecond,
		tokens: budget.smallestTurn,
		withheld: 0,
		refilledAt: os.clock() - 1,
		times: [],
		amounts: [],
		spent: 0,
		shortOf: 0,
		hasWaited: false,
		isSavedUp: false,
		savesFor: 0,
	};
	purses.set(player, [...(purses.get(player) ?? []), purse]);
	return purse;
}

function forgetOldTurns(purse: Purse, now: number): void {
	const { times, amounts } = purse;
	while (!times.isEmpty() && now - times[0] > WINDOW_SECONDS) {
		times.shift();
		purse.spent -= amounts.shift()!;
	}
}

/**
 * Gives a purse its share of the player's budget for all sets, and returns the room that the last second leaves in that.
 * The sets that want less than an even share have what they use, and the others split the rest.
 */
function shareBudget(purse: Purse, now: number): number {
	let [room, left] = [limits.entityBytesPerSecond - purse.spent, limits.entityBytesPerSecond];
	const wants = new Array<number>();
	for (const other of purses.get(purse.player)!) {
		if (other === purse) continue;
		forgetOldTurns(other, now);
		room -= other.spent;
		// One that is in use is left room for a turn, in which it can find that it needs more.
		const spare = other.spent > 0 || other.shortOf > 0 ? SMALLEST_TURN : 0;
		const isHungry = now < other.hungryUntil;
		wants.push(isHungry ? other.appetite : other.spent + spare);
		if (!isHungry && now < purse.hungryUntil) room -= spare;
	}
	table.sort(wants);
	let sharers = wants.size() + 1;
	for (const want of wants) {
		if (want >= left / sharers) break;
		left -= want;
		sharers -= 1;
	}
	purse.allowance = math.min(purse.appetite, left / sharers);
	return room;
}

/** Adds the tokens that are due, and says whether there are enough for a turn. */
export function refill(purse: Purse, budget: Budget, now: number, takesScraps: boolean): boolean {
	forgetOldTurns(purse, now);
	purse.allowance = purse.appetite = budget.bytesPerSecond;
	const ownRoom = budget.bytesPerSecond - purse.spent;
	const room = limits.entityBytesPerSecond < NO_LIMIT ? math.min(ownRoom, shareBudget(purse, now)) : ownRoom;
	const pace = purse.allowance * USABLE_SHARE;
	const perRound = (pace * NEARLY) / budget.rate;
	const savedUp = math.max(math.min(perRound * ROUNDS_SAVED, budget.largestTurn * NEARLY), budget.smallestTurn);
	const needed =
		purse.shortOf > 0
			? math.clamp(math.max(purse.shortOf, perRound), budget.smallestTurn, savedUp)
			: budget.smallestTurn;
	// Tokens that piled up behind a full second would fill the next one early too, and so on for ever.
	const most = math.min(budget.largestTurn, math.max(room, needed + perRound * 2));
	purse.tokens = math.min(purse.tokens + purse.withheld + (now - purse.refilledAt) * pace, most);
	purse.withheld = 0;
	purse.refilledAt = now;
	const tokens = math.min(purse.tokens, room);
	// A second that has had no room for a whole turn for a while gets a smaller one, so that none of it is left over.
	const isOverdue = takesScraps && purse.tokens >= math.min(needed + perRound * OVERDUE_ROUNDS, most);
	if (tokens < (isOverdue ? budget.smallestTurn : needed) || ownRoom < purse.savesFor) {
		purse.shortOf = math.max(purse.shortOf, 1);
		return false;
	}
	purse.hasWaited = purse.shortOf > 1;
	purse.isSavedUp = (isOverdue && purse.shortOf > 0) || math.max(needed, tokens) >= savedUp;
	purse.shortOf = 0;
	purse.withheld = purse.tokens - tokens;
	purse.tokens = tokens;
	purse.savesFor = 0;
	return true;
}

/** Notes that a turn had too few bytes, and has the next wait for `bytes`: at least a round's, and at most two. */
export function fallShort(purse: Purse, bytes: number): void {
	purse.shortOf = bytes;
	purse.hungryUntil = purse.refilledAt + 1;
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
