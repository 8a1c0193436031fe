import { buildSyncStudio } from "../build/buildSync";
import { run } from "../support/run";

/** `npm run bench:sync`: times the sync tool on places of several sizes. */
export default function benchSync(): void {
	buildSyncStudio();
	run(process.execPath, ["--import", "tsx", "sync/bench/main.ts"]);
}
