import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { CommandError } from "../../scripts/support/CommandError";
import { canonical, shown } from "../files";
import type { Command } from "../parseCommand";
import { foldersUpFrom } from "./foldersUpFrom";
import { mirroredProject } from "./mirroredProject";
import type { Project } from "./Project";
import { robloxTsProject } from "./robloxTsProject";
import { rojoProject } from "./rojoProject";

function findUpwards(start: string, name: string): string | undefined {
	return foldersUpFrom(start)
		.map((folder) => path.join(folder, name))
		.find(existsSync);
}

function ifPresent(file: string): string | undefined {
	return existsSync(file) ? canonical(file) : undefined;
}

function findRojoFile(named: string | undefined): string | undefined {
	if (named !== undefined && !statSync(named).isDirectory()) return named;
	const file = path.join(named ?? ".", "default.project.json");
	const found = ifPresent(file) ?? ifPresent(`${file}c`);
	if (found !== undefined || named === undefined) return found;
	throw new CommandError(`The folder ${shown(named)} has no default.project.json. Name the file with --project.`);
}

function isTypeScript(module: string): boolean {
	return /\.tsx?$/.test(module) || existsSync(path.join(module, "index.ts"));
}

/** Works out how the game is kept: with roblox-ts, with Rojo alone, or in a mirrored folder. */
export function openProject(command: Command): Project {
	const { modules, out, project, sourcemap } = command;
	const rojoFile = sourcemap === undefined ? findRojoFile(project) : undefined;
	const typescript = modules.find(isTypeScript);
	if (typescript !== undefined) {
		const tsconfig = findUpwards(typescript, "tsconfig.json");
		if (tsconfig === undefined) throw new CommandError(`There is no tsconfig.json above ${shown(typescript)}.`);
		if (rojoFile === undefined) throw new CommandError("roblox-ts needs a Rojo project. Name it with --project.");
		return robloxTsProject(tsconfig, rojoFile, out);
	}
	if (rojoFile !== undefined) return rojoProject(rojoFile, command);

	const sourcemapFile = sourcemap ?? ifPresent("sourcemap.json");
	if (sourcemapFile !== undefined) return mirroredProject(sourcemapFile, out);
	throw new CommandError(
		"This folder has no default.project.json and no sourcemap.json. Name one with --project or --sourcemap.",
	);
}
