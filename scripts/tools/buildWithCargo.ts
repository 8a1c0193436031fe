import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { CommandError } from "../support/CommandError";
import { executableIn, findOnPath } from "./executable";
import type { Pin } from "./readPin";

/** The folder where this system keeps a user's caches. */
export function userCache(): string {
	if (process.env.XDG_CACHE_HOME) return process.env.XDG_CACHE_HOME;
	if (process.platform === "win32") return process.env.LOCALAPPDATA ?? path.join(homedir(), "AppData/Local");
	return path.join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
}

/** Whether the process named in the marker file is still alive. */
function isBeingBuilt(marker: string): boolean {
	try {
		const pid = Number(readFileSync(marker, "utf8"));
		return pid > 0 && process.kill(pid, 0);
	} catch {
		return false;
	}
}

/** Gets a tool from the user's cache, building it there first if need be. Returns nothing without cargo. */
export function buildWithCargo(pin: Pin): string | undefined {
	const folder = path.join(userCache(), "bytelane", `${pin.crate}-${pin.version}`);
	const built = executableIn(path.join(folder, "bin"), pin.name);

	// A build takes minutes, so a second command waits for the first instead of repeating it.
	const marker = path.join(folder, "building.pid");
	const mustWait = (): boolean => !existsSync(built) && isBeingBuilt(marker);
	if (mustWait()) console.error(`Waiting for another command to build ${pin.name} (see ${marker})`);
	while (mustWait()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);
	if (existsSync(built)) return built;

	const [cargo] = findOnPath("cargo");
	if (cargo === undefined) return undefined;

	console.error(`Building ${pin.name} ${pin.version} with cargo into ${folder}. This takes minutes, once.`);
	mkdirSync(folder, { recursive: true });
	writeFileSync(marker, String(process.pid));
	const args = ["install", "--locked", pin.crate, "--version", pin.version, "--root", folder];
	spawnSync(cargo, args, { stdio: ["ignore", 2, 2] });
	rmSync(marker, { force: true });

	if (!existsSync(built)) throw new CommandError(`cargo could not build ${pin.name} ${pin.version}; see above.`);
	return built;
}
