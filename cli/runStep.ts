import { spawnSync } from "node:child_process";
import { CommandError } from "../scripts/support/CommandError";

/** Runs a program and returns its output. If it fails, raises `failure` with all that it printed. */
export function runStep(failure: string, program: string, args: string[], cwd?: string): string {
	const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: Infinity });
	if (status === 0) return stdout;
	throw new CommandError(`${failure}:\n${error?.message ?? `${stdout}${stderr}`.trimEnd()}`);
}
