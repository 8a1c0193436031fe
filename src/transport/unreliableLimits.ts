import { limits } from "./limits";
import type { OutboxLimits } from "./Outbox";
import { UNRELIABLE_BATCH_BYTES } from "./wire";

/** The limits of an unreliable outbox whose receiver takes batches of up to `largestAccepted` bytes. */
export function unreliableLimits(largestAccepted: number, refusesNaN: boolean): OutboxLimits {
	const bytes = math.min(UNRELIABLE_BATCH_BYTES, largestAccepted);
	return {
		maxDepth: limits.maxDepth,
		refusesNaN,
		batch: { bytes, messages: math.huge, requests: math.huge },
		largestBatch: bytes,
		sizeAdvice: "Roblox drops large unreliable calls; send less, or make the packet reliable.",
	};
}
