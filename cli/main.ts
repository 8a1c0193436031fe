#!/usr/bin/env node
import { CommandError } from "../scripts/support/CommandError";
import { compileOnce } from "./compileOnce";
import { parseCommand } from "./parseCommand";
import { openProject } from "./projects/openProject";
import { watch } from "./watch";

async function main(): Promise<void> {
	const command = parseCommand(process.argv.slice(2));
	if (typeof command === "string") return console.log(command);
	const project = openProject(command);
	if (command.watch) await watch(project, command);
	else console.log(compileOnce(project, command));
}

main().catch((error: unknown) => {
	console.error(error instanceof CommandError ? error.message : error);
	process.exitCode = 1;
});
