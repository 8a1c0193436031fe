import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fromRoot } from "../../support/root";
import { runNpm } from "../../support/run";
import { temporaryFolder } from "./temporaryFolder";

/** Paths inside a game. */
export const installed = "node_modules/@rbxts/bytelane";
export const rbxtsc = "node_modules/roblox-ts/out/CLI/cli.js";

/** Builds and packs the checkout, and returns the tarball's path. */
export function packTarball(): string {
	const folder = temporaryFolder();
	runNpm(["pack", "--pack-destination", folder], { quiet: true });
	return path.join(folder, readdirSync(folder)[0]);
}

/** An environment in which the tool set-up finds nothing cached, and no installer that works. */
function withoutTools(): NodeJS.ProcessEnv {
	const folder = temporaryFolder();
	for (const name of ["cargo", "aftman", "rokit", "rojo", "lune"]) {
		writeFileSync(path.join(folder, name), "#!/bin/sh\nexit 1\n", { mode: 0o755 });
	}
	return { ...process.env, XDG_CACHE_HOME: folder, PATH: folder + path.delimiter + process.env.PATH };
}

/** Makes a new roblox-ts game outside the checkout, installs Bytelane into it from `source`, and returns its folder. */
export function installGame(source: string): string {
	const pins = JSON.parse(readFileSync(fromRoot("package.json"), "utf8")).devDependencies;
	const compiler = ["roblox-ts", "typescript", "@rbxts/types", "@rbxts/compiler-types"];
	const devDependencies = Object.fromEntries(compiler.map((name) => [name, pins[name]]));

	const game = temporaryFolder({ "package.json": JSON.stringify({ name: "game", private: true, devDependencies }) });
	cpSync(fromRoot("scripts/tests/fixtures/typeScriptGame"), game, { recursive: true });
	runNpm(["install", "--include=dev", "--prefer-offline", "--no-audit", source], {
		cwd: game,
		env: withoutTools(),
		quiet: true,
	});
	return game;
}
