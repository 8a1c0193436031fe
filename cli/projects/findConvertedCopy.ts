import { existsSync } from "node:fs";
import path from "node:path";
import { moduleKey } from "../files";
import { foldersUpFrom } from "./foldersUpFrom";
import type { InstancePath } from "./Project";
import type { Sourcemap } from "./Sourcemap";

/** Each way of cutting a path in two, from the longest tail to the shortest. */
function cutsOf(file: string): [head: string, tail: string][] {
	return foldersUpFrom(path.dirname(file))
		.reverse()
		.map((head) => [head, path.relative(head, file)]);
}

/**
 * darklua converts `src` into a folder such as `dist`, which is all that the project lists. A file among the sources
 * still reaches the game then. Returns where its copy is or will be, going by where a named module has its own source.
 */
export function findConvertedCopy(out: string, modules: string[], sourcemap: Sourcemap): InstancePath | undefined {
	const listedFolders = new Set(sourcemap.files.map((file) => path.dirname(file)));
	const isSource = (file: string) => existsSync(file) && !sourcemap.modules.has(moduleKey(file));
	for (const [converted, tail] of modules.flatMap(cutsOf)) {
		const sources = foldersUpFrom(path.dirname(out)).find((folder) => isSource(path.join(folder, tail)));
		if (sources === undefined) continue;
		const copy = path.join(converted, path.relative(sources, out));
		const isListed = listedFolders.has(path.dirname(moduleKey(copy)));
		const place = sourcemap.modules.get(moduleKey(copy)) ?? (isListed ? sourcemap.predict(copy) : undefined);
		if (place !== undefined) return place;
	}
	return undefined;
}
