import { expectFunction } from "../../codec/schema/define";
import { runInThread } from "../../scheduling/runInThread";
import { createBucket, tokensIn } from "../../scheduling/tokenBucket";
import { warnOccasionally } from "../../scheduling/warnOccasionally";
import { batchNumber } from "../receiving/receiveSlowly";
import { peers } from "./peers";

export type ViolationKind =
	| "malformed"
	| "unknownId"
	| "direction"
	| "batchSize"
	| "byteRate"
	| "messageRate"
	| "memory"
	| "rateLimit"
	| "queriesInFlight"
	| "move";

/** Something that a client sent and the server refused. */
export interface Violation {
	readonly player: Player;
	readonly kind: ViolationKind;
	/** The packet or query, such as `Shop.Buy`, where one is to blame. */
	readonly name?: string;
	readonly message: string;
}

const violationHooks = new Set<{ readonly hook: (violation: Violation) => void }>();

export function addViolationHook(hook: (violation: Violation) => void): () => void {
	expectFunction(hook, "onViolation: the hook");
	const entry = { hook };
	violationHooks.add(entry);
	return () => {
		violationHooks.delete(entry);
	};
}

// Refused calls count against no limit, so reports have their own: for each kind, so that one cannot hide another.
const REPORTS_PER_SECOND = 100;
const REPORT_BURST = 1000;

// What the batch being handled has been reported for, so that one batch cannot set off thousands of hooks.
const reported = new Set<string>();
let reportedBatch = 0;

/** Tells the game's violation hooks, or else its log, of something that a client sent. */
export function report(player: Player, kind: ViolationKind, name: string | undefined, message: string): void {
	const peer = peers.get(player);
	const topic = `${player.UserId} ${kind} ${name}`;
	if (reportedBatch !== batchNumber()) reported.clear();
	reportedBatch = batchNumber();
	if (peer === undefined || reported.has(topic)) return;
	reported.add(topic);
	if (violationHooks.isEmpty()) {
		warnOccasionally(peer.warnings, kind, `refused ${name ?? "a batch"} from ${player.Name}: ${message}`);
		return;
	}
	const bucket = peer.reports.get(kind) ?? createBucket();
	peer.reports.set(kind, bucket);
	if (tokensIn(bucket, REPORTS_PER_SECOND, REPORT_BURST) === 0) return;
	bucket.spent += 1;
	for (const { hook } of [...violationHooks]) runInThread(hook, { player, kind, name, message });
}
