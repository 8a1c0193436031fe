import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { root } from "./root";

/** Lists the files below `folder` that end in `suffix`, sorted, as paths from `base` with forward slashes. */
export function listFiles(folder: string, suffix = "", base = root): string[] {
	const absolute = path.resolve(base, folder);
	if (!existsSync(absolute)) return [];

	return readdirSync(absolute, { withFileTypes: true })
		.flatMap((entry) => {
			const child = path.posix.join(folder, entry.name);
			if (entry.isDirectory()) return entry.name === "node_modules" ? [] : listFiles(child, suffix, base);
			return child.endsWith(suffix) ? [child] : [];
		})
		.sort();
}
