import { raise } from "../codec/raise";
import { expectOptions } from "../codec/schema/define";
import { show } from "../codec/show";
import { DEFAULT_MAX_DEPTH } from "../codec/stream/Writer";
import { moduleAttribute } from "./home";

/** What the server allows each client. */
export interface Limits {
	/** The size of one batch, and so of one message. 1 MiB by default. */
	maxBatchBytes: number;
	/** 256 KiB by default. */
	bytesPerSecond: number;
	/** How many bytes may come at once. 1 MiB by default. */
	burstBytes: number;
	/** 15,000 by default; a second's worth may come at once. */
	messagesPerSecond: number;
	/** 1,024 by default. */
	maxQueriesInFlight: number;
	/** How deeply `lazy` values and `auto` or `unknown` tables may nest. 64 by default. */
	maxDepth: number;
	/** How many bytes of tables and other values may be built at once, and so from one batch. 64 MB by default. */
	maxBatchMemory: number;
	/** 16 MB by default. */
	memoryPerSecond: number;
	/** The most that one player is sent of all entity sets together. No limit by default. */
	entityBytesPerSecond: number;
}

const SMALLEST: Limits = {
	maxBatchBytes: 32,
	bytesPerSecond: 1,
	burstBytes: 32,
	messagesPerSecond: 1,
	maxQueriesInFlight: 1,
	maxDepth: 1,
	maxBatchMemory: 2 ** 14,
	memoryPerSecond: 1,
	entityBytesPerSecond: 256,
};
export const LIMIT_NAMES = [
	"maxBatchBytes",
	"bytesPerSecond",
	"burstBytes",
	"messagesPerSecond",
	"maxQueriesInFlight",
	"maxDepth",
	"maxBatchMemory",
	"memoryPerSecond",
	"entityBytesPerSecond",
] as const;
// As good as no limit, without the NaN that arithmetic on infinity gives.
const UNLIMITED = 2 ** 48;
// Luau's stack has room for this many levels of any schema of ordinary size.
const DEEPEST = 1000;

/** The limits in force. A client's are copied from the server. */
export const limits: Limits = {
	maxBatchBytes: 2 ** 20,
	bytesPerSecond: 2 ** 18,
	burstBytes: 2 ** 20,
	messagesPerSecond: 15000,
	maxQueriesInFlight: 1024,
	maxDepth: DEFAULT_MAX_DEPTH,
	maxBatchMemory: 64e6,
	memoryPerSecond: 16e6,
	entityBytesPerSecond: UNLIMITED,
};

let hasReadAttribute = false;

function checkLimit(name: keyof Limits, value: unknown, place: string): number {
	if (!typeIs(value, "number") || !(value >= SMALLEST[name])) {
		raise(`${place} must be a number of at least ${SMALLEST[name]}, got ${show(value)}.`);
	}
	if (name === "maxDepth" && value > DEEPEST) raise(`${place} must be at most ${DEEPEST}, got ${value}.`);
	return math.floor(math.min(value, UNLIMITED));
}

/** Takes ByteNet Max's setting, once and before any other, so that `configure` wins. */
export function readLimitAttribute(): void {
	if (hasReadAttribute) return;
	const attribute = moduleAttribute("MAX_BUFFER_SIZE");
	if (attribute !== undefined) {
		const size = checkLimit("maxBatchBytes", attribute, "Bytelane's MAX_BUFFER_SIZE attribute");
		limits.maxBatchBytes = size;
		// ByteNet Max allows this much a second too, so a game that relies on that must not be slowed.
		limits.burstBytes = math.max(limits.burstBytes, size);
		limits.bytesPerSecond = math.max(limits.bytesPerSecond, size);
	}
	hasReadAttribute = true;
}

/** Changes all of the given limits or, when one is wrong, none. */
export function changeLimits(changes: Partial<Limits>): void {
	expectOptions(changes, LIMIT_NAMES, "configure");
	readLimitAttribute();
	const changed = table.clone(limits);
	for (const name of LIMIT_NAMES) {
		if (changes[name] !== undefined) changed[name] = checkLimit(name, changes[name], `configure: ${name}`);
	}
	if (changed.maxBatchBytes > changed.burstBytes) {
		if (changes.burstBytes === undefined) changed.burstBytes = changed.maxBatchBytes;
		else if (changes.maxBatchBytes === undefined) changed.maxBatchBytes = changed.burstBytes;
		else raise("configure: maxBatchBytes is above burstBytes, so such a batch could never arrive.");
	}
	for (const name of LIMIT_NAMES) limits[name] = changed[name];
}
