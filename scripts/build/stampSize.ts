import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fromRoot } from "../support/root";

/** How many Instances Rojo makes of what is in a folder. An `init` file is its folder. */
function countInstances(folder: string): number {
	return readdirSync(folder, { withFileTypes: true }).reduce((sum, entry) => {
		if (!entry.isDirectory()) return sum + (entry.name.endsWith(".luau") && entry.name !== "init.luau" ? 1 : 0);
		return sum + 1 + countInstances(path.join(folder, entry.name));
	}, 0);
}

/** Tells a compiled library how many Instances it has, so that it can wait until all have replicated. */
export function stampSize(library: string): void {
	const file = fromRoot(library, "loading/loadLater.luau");
	const source = readFileSync(file, "utf8");
	const stamped = source.replace(
		/^local DESCENDANTS = .*/m,
		`local DESCENDANTS = ${countInstances(fromRoot(library))}`,
	);
	if (stamped !== source) writeFileSync(file, stamped);
}
