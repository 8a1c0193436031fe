import { choose } from "../support/choose";
import { tool } from "../support/tool";
import { toolNames } from "../tools/readPin";

/** `npm run setup [-- tool...]`: sets up the named tools, or all of them, ahead of their first use. */
export default function setup(names: string[]): void {
	for (const name of choose("tool", names, toolNames)) console.log(tool(name));
}
