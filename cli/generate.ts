import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { CommandError } from "../scripts/support/CommandError";
import { shown } from "./files";
import { fromPackage, toolPath } from "./installation";
import type { Command } from "./parseCommand";
import type { InstancePath, Project } from "./projects/Project";
import { runStep } from "./runStep";

export interface Generated {
	source: string;
	namespaces: number;
	/** Whether the written module is part of the game. */
	isInProject: boolean;
}

/** Builds the game, loads the command's modules in it under Lune, and returns what `compile()` gave. */
export function generate(project: Project, { modules, out }: Command): Generated {
	const scratch = mkdtempSync(path.join(tmpdir(), "bytelane-"));
	try {
		const { file, services, requires, locate } = project.build(scratch);
		const mustLocate = (module: string): InstancePath => {
			const found = locate(module);
			if (found !== undefined) return found;
			throw new CommandError(`${shown(module)} is not a ModuleScript of ${shown(project.file)}.`);
		};
		const [requestFile, resultFile] = ["request.json", "result.luau"].map((name) => path.join(scratch, name));
		const request = {
			place: file,
			services,
			requires,
			modules: modules.map(mustLocate),
			out: locate(out),
			resultFile,
		};
		writeFileSync(requestFile, JSON.stringify(request));

		const args = ["run", fromPackage("dist/node/load.luau"), requestFile];
		const namespaces = Number(runStep("Could not load the namespaces", toolPath("lune"), args));
		return { source: readFileSync(resultFile, "utf8"), namespaces, isInProject: request.out !== undefined };
	} finally {
		rmSync(scratch, { recursive: true, force: true });
	}
}
