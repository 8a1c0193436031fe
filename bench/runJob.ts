import { raceBitBuffers } from "./bitBuffer/raceBitBuffers";
import { entries } from "./contestants";
import type { Host } from "./engine/Host";
import type { Audit, AuditJob, BitBufferLap, Job, RaceJob, Sample, WorkloadInfo } from "./job";
import { auditAllocation, auditTraffic } from "./measure/audit";
import { Match } from "./measure/Match";
import { race } from "./measure/race";
import type { Runner } from "./measure/race";
import { makeFrames, workloads } from "./workloads";

function startMatches(host: Host, job: AuditJob | RaceJob): Match[] {
	const workload = workloads.find(({ name }) => name === job.workload);
	assert(workload, `There is no workload "${job.workload}"`);
	const peers = new Set(host.peers?.GetChildren().map((child) => child.Name) ?? []);
	const frames = makeFrames(workload, 1);
	return entries
		.filter(({ peer }) => peer === undefined || peers.has(peer))
		.map((entry) => new Match(host, job.mode === "native", entry, workload, frames));
}

function runnerOf(match: Match): Runner {
	return { frame: () => match.frame(os.clock), verify: () => match.verify() };
}

function audit(host: Host, job: AuditJob): Audit[] {
	return startMatches(host, job).map((match) => ({
		contestant: match.entry.name,
		...auditTraffic(match, host.compress),
		allocated: auditAllocation(match),
	}));
}

function time(host: Host, job: RaceJob): Sample[] {
	const matches = startMatches(host, job);
	const samples: Sample[] = race(matches.map(runnerOf), job.seconds);
	if (job.scale === undefined) return samples;

	// Races of their own, so that the larger frames do not weigh on the heap of the first.
	const { workload } = matches[0];
	const largeFrames = makeFrames(workload, job.scale);
	matches.forEach((match, index) => {
		if (match.entry.peer !== undefined) return;
		const larger = new Match(host, job.mode === "native", match.entry, workload, largeFrames);
		const [usual, large] = race([match, larger].map(runnerOf), job.seconds / 2);
		samples[index].growth = (large.send + large.receive) / (usual.send + usual.receive);
	});
	return samples;
}

/** Does one job with every contestant that is present. Raises if any of them delivers a wrong value. */
export function runJob(host: Host, job: Job): WorkloadInfo[] | Audit[] | Sample[] | BitBufferLap[] {
	if (job.kind === "bitBuffer") return raceBitBuffers(host, job);
	if (job.kind === "list") return workloads.map(({ name, title, kind }) => ({ name, title, kind }));
	return job.kind === "audit" ? audit(host, job) : time(host, job);
}
