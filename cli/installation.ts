import path from "node:path";
import { userCache } from "../scripts/tools/buildWithCargo";
import { ensureTool } from "../scripts/tools/ensureTool";
import { readPin } from "../scripts/tools/readPin";

/** Resolves a path against the installed package, in which this file runs from `dist/node/cli`. */
export function fromPackage(file: string): string {
	return path.resolve(__dirname, "../../..", file);
}

/** Sets a tool up in the user's cache if it is missing, so that nothing is added to their project. */
export function toolPath(name: "lune" | "rojo"): string {
	const pin = readPin(name, fromPackage("dist/node/aftman.toml"));
	return ensureTool(pin, path.join(userCache(), "bytelane", "bin", `${name}-${pin.version}`));
}
