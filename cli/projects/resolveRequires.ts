import path from "node:path";
import { explain } from "../explain";
import { moduleKey, readText, shown } from "../files";
import { Aliases } from "./Aliases";
import type { InstancePath, Requires } from "./Project";
import type { Sourcemap } from "./Sourcemap";

/** darklua too follows only a path that is written out in the call. */
const STRING_REQUIRE = /\brequire\s*\(?\s*(["'`])([^"'`\\\n]+)\1/g;

/** A module that cannot be read is a fault only if something requires it, and is reported then. */
function requiredIn(script: string): string[] {
	try {
		return [...(readText(script) ?? "").matchAll(STRING_REQUIRE)].map(([, , written]) => written);
	} catch (error) {
		if (explain(error) === undefined) throw error;
		return [];
	}
}

/** Where Roblox itself looks for `./Sibling` or `../Uncle`. */
function placeBeside(place: InstancePath, written: string): InstancePath {
	const step = (at: InstancePath, name: string) =>
		name === ".." ? at.slice(0, -1) : name === "." ? at : [...at, name];
	return written.split("/").reduce(step, place.slice(0, -1));
}

/** Finds the modules that are required by a path on disk, which darklua would turn into Instances and Roblox cannot. */
export function resolveRequires(sourcemap: Sourcemap, projectFile: string): Requires {
	const aliases = new Aliases();
	const resolve = (written: string, script: string, place: InstancePath): InstancePath | string | undefined => {
		if (/^@(self|game)(\/|$)/.test(written)) return undefined;
		if (/^\.\.?\//.test(written)) {
			if (sourcemap.nodeAt(placeBeside(place, written))?.className === "ModuleScript") return undefined;
			// From an `init` file, darklua starts in its folder or beside that, according to its settings.
			const starts = [path.dirname(script), path.dirname(moduleKey(script))];
			return starts.map((start) => sourcemap.moduleOf(path.join(start, written))).find(Boolean);
		}
		const failure = `${shown(script)} cannot require "${written}".`;
		try {
			const target = aliases.resolve(written, path.dirname(script));
			const absence = `${failure} That is ${shown(target)}, which is not a ModuleScript of ${shown(projectFile)}.`;
			return sourcemap.moduleOf(target) ?? absence;
		} catch (error) {
			if (explain(error) === undefined) throw error;
			return `${failure} ${explain(error)}`;
		}
	};

	const requires: Requires = {};
	for (const [script, place] of sourcemap.scripts) {
		for (const written of requiredIn(script)) {
			const target = resolve(written, script, place);
			if (target !== undefined) (requires[place.join(".")] ??= {})[written] = target;
		}
	}
	return requires;
}
