import path from "node:path";

/** A folder and all that hold it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
	const parent = path.dirname(folder);
	return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}
