import type { Host } from "../engine/Host";
import { race } from "../measure/race";
import { measureDrawing } from "./drawing";
import type { DrawingJob, DrawingLap, EntitiesJob, EntitiesLap, LoadJob, LoadLap } from "./job";
import { measureLoads } from "./loads";
import { replicators } from "./replicators";
import { SceneMatch } from "./SceneMatch";
import { scenes } from "./scenes";

/** Plays one scene with entities and by hand. Raises if either leaves a player with a wrong position. */
function playScene(host: Host, job: EntitiesJob): EntitiesLap[] {
	const matches = replicators.map((one) => new SceneMatch(host, job.mode === "native", scenes[job.scene], one));
	const traffic = matches.map((match) => match.countBytes(job.ticks));
	const times = job.seconds !== undefined ? race(matches, job.seconds) : undefined;
	if (times === undefined) for (const match of matches) match.verify();
	return replicators.map(({ name }, index) => ({
		contestant: name,
		...traffic[index],
		stages: times?.[index] ?? [],
	}));
}

export function runJob(host: Host, job: EntitiesJob | LoadJob | DrawingJob): EntitiesLap[] | LoadLap[] | DrawingLap[] {
	if ("drawingSeconds" in job) return measureDrawing(host, job.mode === "native", job.drawingSeconds);
	return "load" in job ? measureLoads(host, job.mode === "native", job.load) : playScene(host, job);
}
