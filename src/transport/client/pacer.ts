//!native
//!optimize 2
import { FAST_MEMORY } from "../../codec/fast/fastCodecOf";
import { createBucket, type TokenBucket, tokensIn } from "../../scheduling/tokenBucket";
import { type Limits, limits } from "../limits";
import { type Batch, createOutbox, type Shape, UNRELIABLE_ADVICE } from "../sending/Outbox";
import { LONGEST_RUN, UNRELIABLE_BATCH_BYTES } from "../wire";

// The client keeps a copy of the server's token buckets. A stalled connection delivers seconds of traffic at once, so
// what was sent starts to refill only when a ping confirms that the server has seen it.

interface Budget {
	readonly rate: keyof Limits;
	readonly capacity: keyof Limits;
	readonly confirmed: TokenBucket;
	unconfirmed: number;
	/** How much of that the ping now under way will confirm. */
	pinged: number;
	/** What the bucket held when it was last refilled. */
	tokens: number;
}

// Leaves room for the two clocks to run at slightly different speeds.
const RATE_SHARE = 0.99;

function createBudget(rate: keyof Limits, capacity: keyof Limits): Budget {
	return { rate, capacity, confirmed: createBucket(), unconfirmed: 0, pinged: 0, tokens: 0 };
}

const bytes = createBudget("bytesPerSecond", "burstBytes");
const messages = createBudget("messagesPerSecond", "messagesPerSecond");
const memory = createBudget("memoryPerSecond", "maxBatchMemory");
const budgets = [bytes, messages, memory];

let queriesInFlight = 0;
let isPinging = false;

// Batches are a quarter of each limit, so that one can leave while the server is still recovering from another.
export function clientShape(isReliable: boolean): Shape {
	const { maxBatchBytes, maxBatchMemory } = limits;
	const largestBatch = isReliable ? maxBatchBytes : math.min(maxBatchBytes, UNRELIABLE_BATCH_BYTES);
	return {
		isReliable,
		maxDepth: limits.maxDepth,
		refusesNaN: true,
		bytes: isReliable ? math.min(maxBatchBytes, limits.burstBytes / 4) : largestBatch,
		messages: isReliable ? math.ceil(limits.messagesPerSecond / 4) : math.huge,
		requests: math.ceil(limits.maxQueriesInFlight / 4),
		memory: maxBatchMemory / 4,
		longestRun: LONGEST_RUN,
		largestBatch,
		sizeAdvice: isReliable
			? "Send it in parts, or raise maxBatchBytes with configure() on the server."
			: UNRELIABLE_ADVICE,
		largestMemory: maxBatchMemory,
	};
}

/** Its `held` batches are those that the limits hold back. */
export const reliableOutbox = {
	...createOutbox(clientShape(true)),
	/** How many more bytes may be fired without `trySpend`, in batches that need no seal. */
	credit: 0,
	/** Set while so much is unconfirmed, or waiting, that even a frame with nothing to send should call `pingIfDue`. */
	isHeavy: false,
};
let granted = 0;

/** Counts what went on credit, and withdraws the rest. */
function settleCredit(): void {
	const outbox = reliableOutbox;
	bytes.unconfirmed += granted - outbox.credit;
	messages.unconfirmed += outbox.messagesFired;
	memory.unconfirmed += outbox.memoryFired;
	outbox.messages -= outbox.messagesFired;
	outbox.memory -= outbox.memoryFired;
	[granted, outbox.credit, outbox.messagesFired, outbox.memoryFired] = [0, 0, 0, 0];
}

// Half of a budget, so that the ping that is due at a quarter leaves before the credit has grown small.
const creditOf = ({ tokens, capacity, unconfirmed }: Budget): number =>
	math.min(tokens, limits[capacity] / 2) - unconfirmed;

/** Lets as many bytes go unchecked as the budgets have room for, even if each is a message. */
export function grantCredit(): void {
	settleCredit();
	granted = math.floor(math.min(creditOf(bytes), creditOf(messages), creditOf(memory) / FAST_MEMORY));
	reliableOutbox.credit = granted;
}

/** Refills a budget up to now, and gives what is left of it. */
function refill(budget: Budget): number {
	budget.tokens = tokensIn(budget.confirmed, limits[budget.rate] * RATE_SHARE, limits[budget.capacity]);
	return budget.tokens - budget.unconfirmed;
}

/** Call it whenever the limits have changed. */
export function refillBudgets(): void {
	settleCredit();
	budgets.forEach(refill);
}

// A batch that was cut under higher limits goes when there is most room.
const hasRoom = (budget: Budget, amount: number): boolean =>
	amount <= budget.tokens - budget.unconfirmed || math.min(amount, limits[budget.capacity]) <= refill(budget);

/** Counts a batch as sent, if the server has room for it. */
export function trySpend(batch: Pick<Batch, "size" | "messages" | "memory" | "requests">): boolean {
	const requests = batch.requests;
	if (requests > 0 && queriesInFlight > 0 && queriesInFlight + requests > limits.maxQueriesInFlight) return false;
	settleCredit();
	reliableOutbox.isHeavy = true;
	if (!hasRoom(bytes, batch.size) || !hasRoom(messages, batch.messages) || !hasRoom(memory, batch.memory))
		return false;
	bytes.unconfirmed += batch.size;
	messages.unconfirmed += batch.messages;
	memory.unconfirmed += batch.memory;
	queriesInFlight += requests;
	return true;
}

/** Called once for each request, when its call has ended in any way. */
export function endRequest(): void {
	queriesInFlight -= 1;
}

const isMuchUnconfirmed = ({ unconfirmed, capacity }: Budget): boolean => unconfirmed > limits[capacity] / 4;

/** Calls `send` if a ping is due. Light traffic needs one only every few thousand messages. */
export function pingIfDue(isHeldUp: boolean, send: () => boolean): void {
	if (isPinging) return;
	settleCredit();
	const isDue = isHeldUp ? messages.unconfirmed > 0 : budgets.some(isMuchUnconfirmed);
	if (isDue && !send()) return;
	reliableOutbox.isHeavy = isHeldUp;
	isPinging = isDue;
	if (isDue) for (const budget of budgets) budget.pinged = budget.unconfirmed;
}

export function confirmPing(): void {
	if (!isPinging) return;
	isPinging = false;
	settleCredit();
	for (const budget of budgets) {
		// Refills up to now, so that the time before the answer is not counted for what it confirms.
		refill(budget);
		budget.confirmed.spent += budget.pinged;
		budget.unconfirmed -= budget.pinged;
		refill(budget);
	}
}
