import { existsSync } from "node:fs";
import path from "node:path";
import { CommandError } from "../../scripts/support/CommandError";
import { hasByteOrderMark, moduleKey, shown } from "../files";
import { toolPath } from "../installation";
import type { Command } from "../parseCommand";
import { runStep } from "../runStep";
import { withAliasFiles } from "./Aliases";
import { findConvertedCopy } from "./findConvertedCopy";
import type { Project } from "./Project";
import { resolveRequires } from "./resolveRequires";
import { Sourcemap, type SourcemapNode } from "./Sourcemap";

/** Rojo names such a file but not its fault, and no editor shows the mark. */
export function mustLackMark(file: string | undefined): void {
	if (file === undefined || !existsSync(file) || !hasByteOrderMark(file)) return;
	throw new CommandError(
		`${shown(file)} starts with a byte-order mark, which Rojo refuses. Save it as UTF-8 without one.`,
	);
}

/** A game that Rojo builds from a project file. With a command, the project may list converted copies of its files. */
export function rojoProject(file: string, command?: Command): Project {
	const folder = path.dirname(file);
	const rojo = (action: string, ...args: string[]): string => {
		const program = toolPath("rojo");
		try {
			return runStep(`Rojo could not build ${shown(file)}`, program, [action, file, ...args], folder);
		} catch (error) {
			const named = (error as Error).message.matchAll(/(?<= )(?:[A-Z]:|[\\/]).*?\.\w+(?=: |\r?$)/gm);
			for (const [blamed] of named) mustLackMark(blamed);
			throw error;
		}
	};
	const readSourcemap = (): Sourcemap =>
		new Sourcemap(JSON.parse(rojo("sourcemap", "--include-non-scripts")) as SourcemapNode, folder);

	return {
		file,
		needsDeclaration: false,
		needsPlaceholders: true,
		inputs: () => withAliasFiles(readSourcemap().files),
		build: (scratch) => {
			const sourcemap = readSourcemap();
			const { root, modules } = sourcemap;
			if (root.className !== "DataModel") {
				throw new CommandError(
					`${shown(file)} builds a ${root.className}. Name a place's project with --project.`,
				);
			}
			const place = path.join(scratch, "place.rbxl");
			rojo("build", "--output", place);
			const locate = (source: string) =>
				modules.get(moduleKey(source)) ??
				(source === command?.out ? findConvertedCopy(source, command.modules, sourcemap) : undefined);
			return { file: place, requires: resolveRequires(sourcemap, file), locate };
		},
	};
}
