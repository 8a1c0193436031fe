import type { LeanInstance } from "../engine/createInstance";
import { BROADCAST_PLAYERS } from "./Match";
import type { Match } from "./Match";
import { median } from "./race";

/** Means for one frame and one player, both directions together. */
export interface Traffic {
	bytes: number;
	compressedBytes: number;
	calls: number;
}

/** About what Roblox adds to each remote call. It counts, since some libraries make a call for each query. */
const CALL_OVERHEAD = 9;

/** Plays every frame once, checks each delivery, and counts what the remotes carried. */
export function auditTraffic(match: Match, compress: (bytes: buffer) => string): Traffic {
	const { network } = match.world;
	const total: Traffic = { bytes: 0, compressedBytes: 0, calls: 0 };
	for (const _ of match.frames) {
		const carried = new Map<LeanInstance | "all", string[]>();
		network.tap = (payload, player) => {
			const addressee = match.workload.kind === "broadcast" ? (player ?? "all") : "all";
			const calls = carried.get(addressee) ?? [];
			calls.push(buffer.tostring(payload as buffer));
			carried.set(addressee, calls);
		};
		match.frame(os.clock);
		match.verify();
		network.tap = undefined;

		// Only one client runs, so the other players are checked by their bytes.
		const streams = [...carried].map(([, calls]) => calls);
		const audience = carried.has("all") ? 1 : BROADCAST_PLAYERS;
		if (streams.size() !== audience || streams.some((calls) => calls.join("") !== streams[0].join(""))) {
			match.fail("the players did not all get the same bytes");
		}
		for (const payload of streams[0]) {
			total.calls += 1;
			total.bytes += CALL_OVERHEAD + payload.size();
			total.compressedBytes +=
				CALL_OVERHEAD + math.min(payload.size(), compress(buffer.fromstring(payload)).size());
		}
	}
	const count = match.frames.size();
	return { bytes: total.bytes / count, compressedBytes: total.compressedBytes / count, calls: total.calls / count };
}

/** The bytes that the sender allocates in a frame of a steady stream. */
export function auditAllocation(match: Match): number {
	const heapBytes = () => collectgarbage("count") * 1024;
	const growths = new Array<number>();
	for (const _ of $range(1, 2 * match.frames.size())) {
		const [growth] = match.frame(heapBytes);
		// The collector cannot be stopped under Lune. The median passes over the few frames in which it frees memory.
		if (growth >= 0) growths.push(growth);
	}
	return median(growths);
}
