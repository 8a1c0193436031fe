// Server only. One limit for each player on what their requests, or their silence, make the server do beyond its usual
// sending. All properties and entity sets share it, so it does not grow with the game. Ask `mayDemand` before such work
// and put it off on a no; call `chargeDemand` after it.
import { createBucket, type TokenBucket, tokensIn } from "../scheduling/tokenBucket";
import { isPresent, onPlayerRemoved, report } from "../transport/server";

const BYTES_PER_SECOND = 32 * 1024;
const BURST_BYTES = 256 * 1024;
// A step takes about as long as encoding this many bytes.
const BYTES_PER_STEP = 8;
const SECONDS_BETWEEN_REPORTS = 1;
const EXCESS = "its requests, or its missing acknowledgements, cost the server more than a player may";

interface Account extends TokenBucket {
	reportedAt: number;
}

const accounts = new Map<Player, Account>();
onPlayerRemoved((player) => accounts.delete(player));

/** Whether the player has any of their limit left. A no is reported, once a second, as a violation by the member `name`. */
export function mayDemand(player: Player, name: string): boolean {
	const account = accounts.get(player);
	if (account === undefined || tokensIn(account, BYTES_PER_SECOND, BURST_BYTES) > 0) return true;
	if (account.refilledAt - account.reportedAt >= SECONDS_BETWEEN_REPORTS) {
		account.reportedAt = account.refilledAt;
		report(player, "rateLimit", name, EXCESS);
	}
	return false;
}

/**
 * Counts bytes that were sent, and steps of work such as packing a row or looking an Instance up. It may overdraw the
 * limit, so nothing is too large to be done: the player then waits that much longer.
 */
export function chargeDemand(player: Player, bytes: number, steps: number): void {
	let account = accounts.get(player);
	if (account === undefined) {
		if (!isPresent(player)) return;
		account = { ...createBucket(), reportedAt: -math.huge };
		accounts.set(player, account);
	}
	// Refilled first, or the idle time before this would pay for it.
	tokensIn(account, BYTES_PER_SECOND, BURST_BYTES);
	account.spent += bytes + steps * BYTES_PER_STEP;
}
