import type Bytelane from "../../src";
import { type Entry, entriesFor } from "../contestants";
import type { Host } from "../engine/Host";
import { LeanGame, type LeanSide } from "../engine/LeanGame";
import type { Load, LoadingJob } from "./job";

const GAMES = 9;

/** Requires the library and defines a packet. Gives the seconds that it took. */
function start(side: LeanSide): number {
	const began = os.clock();
	const B = side.requirePath("Bytelane") as typeof Bytelane;
	B.defineNamespace("Net", () => ({ Hit: B.definePacket({ value: B.struct({ at: B.vec3, damage: B.uint8 }) }) }));
	return os.clock() - began;
}

function loadsOf(host: Host, job: LoadingJob, entry: Entry): Load[] {
	const loads = (["server", "client"] as const).map((side): Load => {
		return { contestant: entry.name, side, modules: 0, nativeModules: 0, seconds: [] };
	});
	for (const count of $range(0, GAMES)) {
		const world = new LeanGame(host, job.mode === "native", { players: 1 });
		entry.prepare?.(world.peers!.WaitForChild(entry.peer!), world.storage);
		for (const load of loads) {
			const seconds = start(world[load.side]);
			const sources = world[load.side].loadedSources();
			// The first game compiles the modules, which Roblox does elsewhere and at its own pace.
			if (count > 0) load.seconds.push(seconds);
			load.modules = sources.size();
			load.nativeModules = sources.filter((source) => source.find("--!native", 1, true)[0] !== undefined).size();
		}
	}
	return loads;
}

export function runJob(host: Host, job: LoadingJob): Load[] {
	const loads = new Array<Load>();
	for (const entry of entriesFor(host, job.rivals))
		if (entry.module === "bytelane") for (const load of loadsOf(host, job, entry)) loads.push(load);
	return loads;
}
