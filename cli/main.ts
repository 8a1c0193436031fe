#!/usr/bin/env node
import { compileOnce } from "./compileOnce";
import { explain } from "./explain";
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
	console.error(explain(error) ?? error);
	process.exitCode = 1;
});
