import { fs, roblox } from "../lune";
import { ClassTable } from "./ClassTable";
import { SavedProperties } from "./SavedProperties";
import type { Snapshot } from "./snapshot";

const reflection = new ClassTable([]);
const referenceNames = new Map<string, Array<string>>();

/** By the file's contents, so that a file that was built again is read again. */
const places = new Map<string, ReadonlyArray<Snapshot>>();

function referencesOf(source: Instance): Map<string, object> | undefined {
	let names = referenceNames.get(source.ClassName);
	if (names === undefined) {
		names = [];
		for (const [name, property] of reflection.get(source.ClassName).properties) {
			if (property.Datatype === "Ref" && property.Scriptability !== "None" && name !== "Parent") names.push(name);
		}
		referenceNames.set(source.ClassName, names);
	}
	const references = new Map<string, object>();
	for (const name of names) {
		const [found, target] = pcall(() => (source as unknown as Record<string, object | undefined>)[name]);
		if (found && target !== undefined) references.set(name, target);
	}
	return references.isEmpty() ? undefined : references;
}

function record(source: Instance): Snapshot {
	const attributes = source.GetAttributes();
	const tags = source.GetTags();
	return {
		source,
		className: source.ClassName,
		name: source.Name,
		saved: new SavedProperties(source),
		references: referencesOf(source),
		attributes: attributes.isEmpty() ? undefined : attributes,
		tags: tags.isEmpty() ? undefined : new Set(tags),
		children: source.GetChildren().map((child) => record(child)),
	};
}

export function readContents(path: string): string {
	if (!fs.isFile(path)) error(`There is no file at "${path}"`, 0);
	return fs.readFile(path);
}

function parse(path: string, kind: string, deserialize: () => Array<Instance>): Array<Snapshot> {
	const [parsed, roots] = pcall(deserialize);
	if (!parsed) error(`"${path}" is not a ${kind} file: ${tostring(roots).split("\n")[0]}`, 0);
	return roots.map((root) => record(root));
}

/** Reads the services of an .rbxl or .rbxlx file. */
export function loadPlace(path: string): ReadonlyArray<Snapshot> {
	const contents = readContents(path);
	const place = places.get(contents) ?? parse(path, "place", () => roblox.deserializePlace(contents).GetChildren());
	places.set(contents, place);
	return place;
}

/** Reads the roots of an .rbxm or .rbxmx file. */
export function loadModel(path: string): ReadonlyArray<Snapshot> {
	const contents = readContents(path);
	return parse(path, "model", () => roblox.deserializeModel(contents));
}
