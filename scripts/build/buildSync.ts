import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { CommandError } from "../support/CommandError";
import { fromRoot } from "../support/root";
import { run } from "../support/run";
import { tool } from "../support/tool";
import { rojoBuild } from "./rojoBuild";

interface Manifest {
	version?: string;
	dependencies?: Record<string, string>;
	devDependencies?: Record<string, string>;
}

function readManifest(folder: string): Manifest {
	const file = fromRoot("sync", folder, "package.json");
	return existsSync(file) ? (JSON.parse(readFileSync(file, "utf8")) as Manifest) : {};
}

/** Installs the packages of `sync/`, which has its own, unless they are there. */
export function installSync(): void {
	const { dependencies, devDependencies } = readManifest(".");
	const pins = Object.entries({ ...dependencies, ...devDependencies });
	if (pins.every(([name, version]) => readManifest(`node_modules/${name}`).version === version)) return;

	console.log("Installing the sync tool's npm packages");
	const command = "npm ci --include=dev --ignore-scripts";
	const { status } = spawnSync(command, { cwd: fromRoot("sync"), shell: true, stdio: "inherit" });
	if (status !== 0) throw new CommandError(`Failed in sync/: ${command}`);
}

function buildProject(name: "plugin" | "studio", output: string): string {
	installSync();
	const args = ["--project", `tsconfig.${name}.json`, "--type", "model", "--rojo", `${name}.project.json`];
	const compiler = "node_modules/roblox-ts/out/CLI/cli.js";
	run(process.execPath, [compiler, ...args, "--includePath", "build/include"], { cwd: fromRoot("sync") });
	return rojoBuild(`sync/${name}.project.json`, output);
}

/** Builds the Studio plugin. Returns its path. */
export function buildSyncPlugin(): string {
	return buildProject("plugin", "dist/BytelaneSync.rbxm");
}

/** Builds all that the sync tool's tests and benchmark run: the plugin, and the simulated Studio around it. */
export function buildSyncStudio(): void {
	tool("lune");
	buildSyncPlugin();
	buildProject("studio", "sync/build/studio.rbxl");
}
