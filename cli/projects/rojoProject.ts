import path from "node:path";
import { CommandError } from "../../scripts/support/CommandError";
import { moduleKey, shown } from "../files";
import { toolPath } from "../installation";
import { runStep } from "../runStep";
import type { Project } from "./Project";
import { Sourcemap, type SourcemapNode } from "./Sourcemap";

/** A game that Rojo builds from a project file. */
export function rojoProject(file: string): Project {
	const folder = path.dirname(file);
	const rojo = (command: string, ...args: string[]): string =>
		runStep(`Rojo could not build ${shown(file)}`, toolPath("rojo"), [command, file, ...args], folder);
	const readSourcemap = (): Sourcemap =>
		new Sourcemap(JSON.parse(rojo("sourcemap", "--include-non-scripts")) as SourcemapNode, folder);

	return {
		file,
		needsDeclaration: false,
		needsPlaceholders: true,
		inputs: () => readSourcemap().files,
		build: (scratch) => {
			const { root, modules } = readSourcemap();
			if (root.className !== "DataModel") {
				throw new CommandError(
					`${shown(file)} builds a ${root.className}. Name a place's project with --project.`,
				);
			}
			const place = path.join(scratch, "place.rbxl");
			rojo("build", "--output", place);
			return { file: place, locate: (source) => modules.get(moduleKey(source)) };
		},
	};
}
