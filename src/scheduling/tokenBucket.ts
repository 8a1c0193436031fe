//!native
//!optimize 2

/** Sums of clock steps fall this short of the whole token that they stand for. */
export const HAIR = 1e-6;

export interface TokenBucket {
	/** Tokens taken and not yet refilled. Counting this way round lets the capacity change at any time. */
	spent: number;
	refilledAt: number;
}

export function createBucket(): TokenBucket {
	return { spent: 0, refilledAt: os.clock() };
}

/** Refills the bucket up to now, and returns how many whole tokens it holds. */
export function tokensIn(bucket: TokenBucket, perSecond: number, capacity: number, now = os.clock()): number {
	bucket.spent = math.max(0, bucket.spent - (now - bucket.refilledAt) * perSecond);
	bucket.refilledAt = now;
	return math.max(0, math.floor(capacity - bucket.spent + HAIR));
}
