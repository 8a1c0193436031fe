import { mkdirSync } from "node:fs";
import path from "node:path";
import { fromRoot } from "../support/root";
import { run } from "../support/run";
import { tool } from "../support/tool";

/** Builds a Rojo project into a place or model file, and returns that file's path as it was given. */
export function rojoBuild(project: string, output: string): string {
	mkdirSync(path.dirname(fromRoot(output)), { recursive: true });
	run(tool("rojo"), ["build", project, "--output", output], { quiet: true });
	return output;
}
