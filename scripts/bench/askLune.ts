import type { Job } from "../../bench/job";
import { run } from "../support/run";
import { tool } from "../support/tool";

/** Returns a function that runs a job in a process of its own, so that no job inherits another's heap. */
export function askLune(place: string, peersModel?: string): (job: Job) => unknown {
	const lune = tool("lune");
	const peers = peersModel === undefined ? [] : [peersModel];
	return (job) =>
		JSON.parse(run(lune, ["run", "bench/run.luau", place, JSON.stringify(job), ...peers], { quiet: true }));
}
