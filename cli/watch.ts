import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { compileOnce, declarationOf } from "./compileOnce";
import { explain } from "./explain";
import type { Command } from "./parseCommand";
import type { Project } from "./projects/Project";

// Polling, because the work is synchronous and a change made while it runs must not be missed.
const POLL_MILLISECONDS = 300;

/** Something that differs once a file has changed, or once a folder has gained or lost an entry. */
function stamp(entry: string, ignored: string[]): string {
	try {
		const stats = statSync(entry);
		if (!stats.isDirectory()) return `${stats.mtimeMs} ${stats.size}`;
		return readdirSync(entry)
			.filter((name) => !ignored.includes(path.join(entry, name)))
			.join("/");
	} catch {
		return "missing";
	}
}

/** Compiles now and after every change, until the process is stopped. A failure is printed and waited out. */
export async function watch(project: Project, command: Command): Promise<never> {
	const written = [command.out, declarationOf(command.out)];
	let inputs: string[] = [];
	const stampInputs = (): [string, string][] => {
		try {
			inputs = project.inputs().filter((file) => !written.includes(file));
		} catch (error) {
			// The last list serves until the project is mended; compiling reports the fault.
			if (explain(error) === undefined) throw error;
		}
		const files = [project.file, ...command.modules, ...inputs];
		const entries = new Set([...files, ...files.map((file) => path.dirname(file))]);
		return [...entries].map((entry) => [entry, stamp(entry, written)]);
	};

	for (;;) {
		const before = stampInputs();
		try {
			console.log(compileOnce(project, command));
		} catch (error) {
			const problem = explain(error);
			if (problem === undefined) throw error;
			console.error(problem);
		}
		const outputs = written.map((file): [string, string] => [file, stamp(file, written)]);
		const seen = [...new Map([...stampInputs(), ...before, ...outputs])];
		console.log("Watching for changes.");
		do await sleep(POLL_MILLISECONDS);
		while (seen.every(([entry, last]) => stamp(entry, written) === last));
	}
}
