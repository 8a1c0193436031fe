import type { Host } from "../engine/Host";
import { UNMETERED } from "../measure/Meter";
import { race } from "../measure/race";
import { deepEntrant, leavingEntrant, unseenEntrant } from "./awkward";
import { keysEntrant, partEntrant, wholeEntrant } from "./changes";
import { besideEntrant, partiesEntrant, readingEntrant, READINGS } from "./hidden";
import { playTactics } from "./hostile";
import type { PropertyJob, PropertyLap } from "./job";
import { KEY_KINDS, keyedEntrant } from "./keyed";
import type { Entrant } from "./Match";
import { METHODS, profilesEntrant } from "./profiles";

const PART_SIZES = [100, 10_000];
const WHOLE_SIZES = [1000, 10_000];
const MOMENTS = ["in the game", "leaving", "gone"] as const;
const DEPTHS = [99, 990];
const PARTY_COUNTS = [10, 200];
const COUNTED_FRAMES = 2;

function createEntrants(host: Host, job: PropertyJob): Entrant[] {
	if (job.workload === "profiles") return METHODS.map((method) => profilesEntrant(host, job, method));
	if (job.workload === "keys") return WHOLE_SIZES.map((size) => keysEntrant(host, job, size));
	if (job.workload === "leaving") return MOMENTS.map((moment) => leavingEntrant(host, job, moment));
	if (job.workload === "unseen") return [false, true].map((isUnseen) => unseenEntrant(host, job, isUnseen));
	if (job.workload === "deep") return DEPTHS.map((depth) => deepEntrant(host, job, depth));
	if (job.workload === "parties") return PARTY_COUNTS.map((count) => partiesEntrant(host, job, count));
	if (job.workload === "beside") return [false, true].map((hides) => besideEntrant(host, job, hides));
	if (job.workload === "snapshot") return READINGS.map((reading) => readingEntrant(host, job, reading));
	const entrants = new Array<Entrant>();
	if (job.workload === "keyed") {
		for (const kind of KEY_KINDS) {
			entrants.push(keyedEntrant(host, job, kind, "Packet"), keyedEntrant(host, job, kind, "Property"));
		}
		return entrants;
	}
	if (job.workload !== "whole") return PART_SIZES.map((size) => partEntrant(host, job, size));
	for (const size of WHOLE_SIZES) {
		entrants.push(wholeEntrant(host, job, size, "Packet"), wholeEntrant(host, job, size, "Property"));
	}
	return entrants;
}

function countBytes(entrant: Entrant): number {
	const { network, players } = entrant.world;
	const before = network.toClients.bytes;
	for (const _ of $range(1, COUNTED_FRAMES)) entrant.frame(UNMETERED);
	return (network.toClients.bytes - before) / (COUNTED_FRAMES * players.size());
}

/** Races one workload of properties. Raises if a client ends with a wrong value. */
export function runJob(host: Host, job: PropertyJob): PropertyLap[] {
	if (job.workload === "hostile") return playTactics(host, job);
	const entrants = createEntrants(host, job);
	const times = race(entrants, job.seconds);
	return entrants.map((entrant, index) => {
		const { contestant, size, keys, kilobytes } = entrant;
		return { contestant, size, keys, kilobytes, stages: times[index], bytes: countBytes(entrant) };
	});
}
