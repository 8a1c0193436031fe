import { readFileSync } from "node:fs";
import { CommandError } from "../support/CommandError";

export const toolNames = ["lune", "rojo", "selene", "wally", "luaur-analyze"] as const;

export type ToolName = (typeof toolNames)[number];

/** One version of one tool, and where to get it. */
export interface Pin {
	name: string;
	version: string;
	crate: string;
	/** `owner/name` on GitHub. Absent for a tool that exists only as a crate. */
	repository?: string;
}

// Aftman installs GitHub releases only, so this one cannot be listed in aftman.toml.
const luaurAnalyze: Pin = { name: "luaur-analyze", version: "0.1.8", crate: "luaur-analyze-cli" };

/** Reads the pin of a tool from an `aftman.toml`. */
export function readPin(name: ToolName, manifest: string): Pin {
	if (name === "luaur-analyze") return luaurAnalyze;

	const match = new RegExp(`^${name}\\s*=\\s*"([^"@]+)@([^"]+)"`, "m").exec(readFileSync(manifest, "utf8"));
	if (!match) throw new CommandError(`${manifest} needs a line like ${name} = "owner/${name}@1.2.3".`);
	return { name, version: match[2], crate: name, repository: match[1] };
}
