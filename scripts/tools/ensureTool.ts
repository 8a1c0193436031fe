import { copyFileSync, mkdirSync, renameSync, symlinkSync } from "node:fs";
import { CommandError } from "../support/CommandError";
import { buildWithCargo } from "./buildWithCargo";
import { executableIn, findOnPath, hasVersion } from "./executable";
import { installWithManager } from "./installWithManager";
import type { Pin } from "./readPin";

function whatToInstall({ name, version, repository }: Pin): string {
	const ways = ["install Rust (https://rustup.rs), so that cargo can build it"];
	if (repository !== undefined) {
		ways.unshift(
			"install Rokit (https://github.com/rojo-rbx/rokit) or Aftman, which can download it",
			`put it on PATH (https://github.com/${repository}/releases)`,
		);
	}
	return [`${name} ${version} is missing. To get it, run this again after you:`, ways.join(", or\n  ")].join("\n  ");
}

/**
 * Puts a tool at its pinned version into `binFolder`, and returns its path there.
 * It comes from PATH, else from Aftman or Rokit, else from a build by cargo in the user's cache.
 */
export function ensureTool(pin: Pin, binFolder: string): string {
	const target = executableIn(binFolder, pin.name);
	// A tool without `--version`, like luaur-analyze, is always taken from the cache, whose folders name the version.
	if (hasVersion(target, pin.version)) return target;

	const source =
		findOnPath(pin.name).find((program) => hasVersion(program, pin.version)) ??
		installWithManager("aftman", pin) ??
		installWithManager("rokit", pin) ??
		buildWithCargo(pin);
	if (source === undefined) throw new CommandError(whatToInstall(pin));

	// Renamed into place, so that a command running beside this one never sees half a file.
	const staged = `${target}.${process.pid}`;
	mkdirSync(binFolder, { recursive: true });
	// Windows lets only administrators make symbolic links.
	(process.platform === "win32" ? copyFileSync : symlinkSync)(source, staged);
	renameSync(staged, target);
	return target;
}
