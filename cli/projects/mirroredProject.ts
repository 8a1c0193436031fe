import { existsSync } from "node:fs";
import path from "node:path";
import { CommandError } from "../../scripts/support/CommandError";
import { explain } from "../explain";
import { canonical, moduleKey, readJson, readText, shown } from "../files";
import { withAliasFiles } from "./Aliases";
import { foldersUpFrom } from "./foldersUpFrom";
import type { InstancePath, InstanceSpec, Project } from "./Project";
import { resolveRequires } from "./resolveRequires";
import { isSourcemapNode, Sourcemap, type SourcemapNode } from "./Sourcemap";

const SAMPLED_FILES = 100;

function filesOf({ filePaths = [], children = [] }: SourcemapNode): string[] {
	return [...filePaths, ...children.flatMap(filesOf)];
}

/** Rojo and the sync tool start a sourcemap's paths at the project's root, and older sync tools at its own folder. */
function findBase(file: string, root: SourcemapNode): string {
	const [own, ...above] = foldersUpFrom(path.dirname(file));
	const folders = [own, canonical("."), ...above];
	const sample = filesOf(root).slice(-SAMPLED_FILES);
	const found = folders.map((folder) => sample.filter((item) => existsSync(path.resolve(folder, item))).length);
	return folders[found.indexOf(Math.max(...found))];
}

function readSourcemap(file: string): Sourcemap {
	const root = readJson(file);
	if (!isSourcemapNode(root) || root.className !== "DataModel")
		throw new CommandError(`${shown(file)} is not the sourcemap of a place.`);
	return new Sourcemap(root, findBase(file, root));
}

/** A file that cannot be read is a fault only if something requires its module. */
function sourceOf(script: string | undefined): string {
	try {
		const absent = `error(script:GetFullName() .. " is in the sourcemap, but has no Luau file", 0)`;
		return (script && readText(script)) ?? absent;
	} catch (error) {
		const problem = explain(error);
		if (problem === undefined) throw error;
		return `error("${[...Buffer.from(problem)].map((byte) => `\\${byte}`).join("")}", 0)`;
	}
}

function describe(node: SourcemapNode, sourcemap: Sourcemap): InstanceSpec {
	const { name, className, children = [] } = node;
	const spec = { name, className, children: children.map((child) => describe(child, sourcemap)) };
	return className === "ModuleScript" ? { ...spec, source: sourceOf(sourcemap.scriptOf(node)) } : spec;
}

function addModule(siblings: InstanceSpec[], [name, ...below]: string[]): void {
	let spec = siblings.find((sibling) => sibling.name === name);
	if (spec === undefined) siblings.push((spec = { name, className: "Folder", children: [] }));
	if (below.length > 0) addModule(spec.children, below);
	else spec.className = "ModuleScript";
}

/** `Codecs.luau` beside `Codecs.module.luau` would be a second module, while the game went on requiring the first. */
function mustBeFree(place: InstancePath, out: string, sourcemap: Sourcemap): void {
	const holder = sourcemap.scriptAt(place);
	if (holder === undefined || holder === out || !existsSync(holder)) return;
	throw new CommandError(`${place.join(".")} is already ${shown(holder)}. Name that file with --out, or delete it.`);
}

/** A game that is mirrored into a folder, with a sourcemap that says where each file belongs. */
export function mirroredProject(file: string, out: string): Project {
	return {
		file,
		needsDeclaration: false,
		// The sync tool would carry one into the place.
		needsPlaceholders: false,
		inputs: () => withAliasFiles(readSourcemap(file).files),
		build: () => {
			const sourcemap = readSourcemap(file);
			const services = describe(sourcemap.root, sourcemap).children;
			// The game may require the written module before the sync tool has seen it.
			const outPlace = sourcemap.modules.get(moduleKey(out)) ?? sourcemap.predict(out);
			if (outPlace !== undefined && outPlace.length > 1) {
				mustBeFree(outPlace, out, sourcemap);
				addModule(services, outPlace);
				sourcemap.modules.set(moduleKey(out), outPlace);
			}
			return {
				services,
				requires: resolveRequires(sourcemap, file),
				locate: (source) => sourcemap.modules.get(moduleKey(source)),
			};
		},
	};
}
