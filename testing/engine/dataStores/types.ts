/** How DataStores behave for all of a game's servers. Times are in seconds, and chances from 0 to 1. */
export interface DataStoreConditions {
	/** The time to the store and back, 0.2 by default. `UpdateAsync` goes twice: to read, and to write. */
	latency: number;
	/** A random extra of up to this much each way, with which calls overtake each other. 0.1 by default. */
	jitter: number;
	/** The chance that a call raises. Half of the writes that do so are stored all the same. */
	failures: number;
	/** The chance that `UpdateAsync` drops its function's result and runs it again, as after another server's write. */
	reruns: number;
	/** Whether what JSON cannot hold, inside a table, makes the write "raise" (the default) or is stored as "nil". */
	unsupported: "raise" | "nil";
}

/** A call that passed the checks of its arguments, and that the read cache did not answer. */
export interface DataStoreCall {
	/** The caller's JobId. */
	readonly jobId: string;
	/** Such as "UpdateAsync". */
	readonly method: string;
	readonly store: string;
	readonly scope: string;
	/** Nil when keys are listed. */
	readonly key?: string;
}

/** Returns seconds to hold a call up by, or makes it raise with "failBefore" or "failAfter" its write is stored. */
export type DataStoreInterceptor = (call: DataStoreCall) => "failBefore" | "failAfter" | number | undefined | void;

/** One write that the store took. */
export interface StoredVersion<T = unknown> {
	/** Nil for a removal. */
	readonly value?: T;
	readonly userIds: Array<number>;
	readonly metadata: Record<string, unknown>;
	/** The writer's JobId. Nil for the test's own `write`. */
	readonly jobId?: string;
	/** As `world.now()`. */
	readonly time: number;
}

export interface DataStoreCounts {
	/** Reads and lists that the store answered. */
	reads: number;
	/** Writes and removals that it took from servers. */
	writes: number;
	/** Extra runs of `UpdateAsync`'s function. */
	reruns: number;
	/** Calls that raised by `failures`, an outage or an interceptor. */
	failed: number;
	/** Requests that had to wait in a queue. */
	queued: number;
	/** Calls that raised because a queue was full or a key was over its limit. */
	refused: number;
}

/** The DataStores that all the servers of a game share. The test's own reads and writes take no time and no budget. */
export interface DataStores {
	readonly counts: Readonly<DataStoreCounts>;
	/** Changes the conditions from now on. */
	readonly set: (conditions: Partial<DataStoreConditions>) => void;
	/** For some seconds from now, every call that reaches the store raises. */
	readonly outage: (seconds: number) => void;
	/** Shows every call to a function as it is made. Returns a function that stops it. */
	readonly intercept: (interceptor: DataStoreInterceptor) => () => void;
	/** A copy of a key's value. */
	readonly read: <T = unknown>(store: string, key: string, scope?: string) => T | undefined;
	/** Stores a value, or removes it with nil. */
	readonly write: (store: string, key: string, value: unknown, scope?: string) => void;
	/** Every write of a key, oldest first. */
	readonly history: <T = unknown>(store: string, key: string, scope?: string) => Array<StoredVersion<T>>;
}
