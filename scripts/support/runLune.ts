import { run, type RunOptions } from "./run";
import { tool } from "./tool";

/** Runs a Luau launcher under Lune, and raises unless it succeeds. */
export function runLune(launcher: string, args: string[], options?: RunOptions): string {
	return run(tool("lune"), ["run", launcher, ...args], options);
}
