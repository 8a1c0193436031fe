import { CommandError } from "../support/CommandError";
import { tool } from "../support/tool";
import { toolNames } from "../tools/readPin";

/** `npm run setup [-- tool...]`: sets up the named tools, or all of them, ahead of their first use. */
export default function setup(names: string[]): void {
	const tools = (names.length > 0 ? names : toolNames).map((name) => {
		const known = toolNames.find((candidate) => candidate === name);
		if (known === undefined) throw new CommandError(`Unknown tool "${name}". The tools: ${toolNames.join(", ")}.`);
		return known;
	});
	for (const name of tools) console.log(tool(name));
}
