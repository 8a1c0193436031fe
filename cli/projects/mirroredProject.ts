import path from "node:path";
import { CommandError } from "../../scripts/support/CommandError";
import { moduleKey, readJson, readText, shown } from "../files";
import type { InstanceSpec, Project } from "./Project";
import { Sourcemap, type SourcemapNode } from "./Sourcemap";

function readSourcemap(file: string): Sourcemap {
	const root = readJson(file) as SourcemapNode | null;
	if (root?.className !== "DataModel") throw new CommandError(`${shown(file)} is not the sourcemap of a place.`);
	return new Sourcemap(root, path.dirname(file));
}

function describe(node: SourcemapNode, sourcemap: Sourcemap): InstanceSpec {
	const { name, className, children = [] } = node;
	const spec = { name, className, children: children.map((child) => describe(child, sourcemap)) };
	if (className !== "ModuleScript") return spec;
	const script = sourcemap.scriptOf(node);
	// It is a fault only if something requires the module.
	const absent = `error(script:GetFullName() .. " is in the sourcemap, but has no Luau file", 0)`;
	return { ...spec, source: (script && readText(script)) ?? absent };
}

function addModule(siblings: InstanceSpec[], [name, ...below]: string[]): void {
	let spec = siblings.find((sibling) => sibling.name === name);
	if (spec === undefined) siblings.push((spec = { name, className: "Folder", children: [] }));
	if (below.length > 0) addModule(spec.children, below);
	else spec.className = "ModuleScript";
}

/** A game that is mirrored into a folder, with a sourcemap that says where each file belongs. */
export function mirroredProject(file: string, out: string): Project {
	return {
		file,
		needsDeclaration: false,
		// The sync tool would carry one into the place.
		needsPlaceholders: false,
		inputs: () => readSourcemap(file).files,
		build: () => {
			const sourcemap = readSourcemap(file);
			const services = describe(sourcemap.root, sourcemap).children;
			// The game may require the written module before the sync tool has seen it.
			const outPlace = sourcemap.modules.get(moduleKey(out)) ?? sourcemap.predict(out);
			if (outPlace !== undefined && outPlace.length > 1) {
				addModule(services, outPlace);
				sourcemap.modules.set(moduleKey(out), outPlace);
			}
			return { services, locate: (source) => sourcemap.modules.get(moduleKey(source)) };
		},
	};
}
