//!native
//!optimize 2
import { FAST_MEMORY } from "../../codec/fast/fastCodecOf";
import { HAIR } from "../../scheduling/tokenBucket";
import { limits } from "../limits";
import type { Gate, Inlet } from "../receiving/Inlet";

// Reading the clock and refilling three buckets would cost a small batch a fifth of its time. So a sender with room to
// spare is given a little credit, and what it has used is charged when that runs out, as if it had all come then. This
// never lets in more than the limits do. An honest client counts what it sent in the same way until its ping is answered.

/** A player's inlet, with the budgets that it is held to. Those hold what was spent and has not been refilled. */
export interface Budget extends Inlet {
	readonly player: Player;
	refilledAt: number;
	spentBytes: number;
	spentMessages: number;
	spentMemory: number;
	/** The credit that it was last given. */
	granted: number;
	/** Another budget that what this one builds is also charged to. */
	readonly alsoCharged?: Budget;
	/** What was settled so far, for statistics. */
	messagesIn: number;
	bytesIn: number;
}

// Credit is this share of the smallest budget at most, which bounds how much too early a limit can bind.
const CREDIT_SHARE = 1 / 16;

export function createBudget(player: Player, gate: Gate, alsoCharged?: Budget): Budget {
	return {
		player,
		gate,
		handlers: gate.handlers,
		credit: 0,
		messages: 0,
		unread: 0,
		memory: 0,
		mostMessages: 0,
		mostMemory: 0,
		refilledAt: os.clock(),
		spentBytes: 0,
		spentMessages: 0,
		spentMemory: 0,
		granted: 0,
		alsoCharged,
		messagesIn: 0,
		bytesIn: 0,
	};
}

/** Charges what has come since the last time, refills the budgets up to now, and withdraws the credit. */
export function settle(budget: Budget): void {
	const { messages, memory, alsoCharged } = budget;
	const now = os.clock();
	const elapsed = now - budget.refilledAt;
	const used = budget.granted - budget.credit;
	// What came without credit came just as the budgets were last refilled, and has been refilling since.
	const late = used > 0 ? 1 : 0;
	const early = 1 - late;
	budget.refilledAt = now;
	budget.spentBytes = math.max(budget.spentBytes - elapsed * limits.bytesPerSecond, 0) + used;
	budget.spentMessages =
		math.max(budget.spentMessages + messages * early - elapsed * limits.messagesPerSecond, 0) + messages * late;
	budget.spentMemory =
		math.max(budget.spentMemory + memory * early - elapsed * limits.memoryPerSecond, 0) + memory * late;
	if (alsoCharged !== undefined) alsoCharged.spentMemory += memory;
	budget.bytesIn += used;
	budget.messagesIn += messages - budget.unread;
	budget.credit = 0;
	budget.granted = 0;
	budget.messages = 0;
	budget.unread = 0;
	budget.memory = 0;
}

/** Charges a batch of `size` bytes, if they fit, and says how many messages and how much memory it may come to. */
export function charge(budget: Budget, size: number): boolean {
	settle(budget);
	const { maxBatchBytes, burstBytes, messagesPerSecond, maxBatchMemory } = limits;
	const bytesLeft = burstBytes - budget.spentBytes - size + HAIR;
	if (bytesLeft < 0) return false;
	budget.spentBytes += size;
	budget.bytesIn += size;
	budget.mostMessages = math.floor(messagesPerSecond - budget.spentMessages + HAIR);
	// Whole bytes, so that what is left of a lifted limit is still exact.
	budget.mostMemory = math.max(math.ceil(maxBatchMemory - budget.spentMemory), 0);

	// A message takes at least a byte. Only a small batch earns credit, so what is charged late is always little.
	const credit = math.floor(math.min(burstBytes, messagesPerSecond, maxBatchMemory / FAST_MEMORY) * CREDIT_SHARE);
	const hasRoom =
		bytesLeft >= credit &&
		budget.mostMessages >= size + credit &&
		budget.spentMemory <= maxBatchMemory * CREDIT_SHARE;
	if (size <= credit && hasRoom) {
		budget.granted = math.min(credit, maxBatchBytes);
		budget.credit = budget.granted;
	}
	return true;
}
