import { posix } from "node:path";
import { isScriptClass } from "../../shared/protocol";
import { childFolderOf, depthOf, foldersAbove, nameFor } from "../disk/fileNames";
import type { FolderChanges } from "../mirror/compareFolder";
import type { Session } from "../mirror/Session";
import type { Entry } from "../state/stateFile";
import type { StudioNode } from "../state/StudioTree";

/**
 * Pairs missing folders with new ones, going by the files that moved. `pairFiles` is offered the files that kept their
 * names inside them.
 */
export function findFolderMoves(
	{ ledger, tree }: Session,
	changes: FolderChanges,
	pairFiles: (from: string, to: string) => boolean,
): void {
	const { addedFiles, keptFiles, movedFiles, missingFolders, movedFolders, ousted } = changes;
	// The folders that would hold an added script's children, and those that hold an added script.
	const scriptFolders = new Set([...addedFiles.values()].map(childFolderOf));
	const filledFolders = new Set([...scriptFolders].flatMap(foldersAbove));
	const stillFilled = new Set([...keptFiles.keys()].flatMap(foldersAbove));
	const paired = new Set<string>();
	const movedIds = new Set([...movedFiles.values()].map(({ id }) => id));

	/** Git leaves a folder that still holds a file of another kind, such as `.DS_Store`. */
	function isVacated(folder: string): boolean {
		return (
			missingFolders.has(folder) ||
			(changes.keptFolders.has(folder) && !stillFilled.has(folder) && !filledFolders.has(folder))
		);
	}

	function isTaken(folder: string): boolean {
		const holder = ledger.atFolder(folder);
		return (
			(holder !== undefined && !ousted.has(holder.id)) || movedFolders.has(folder) || scriptFolders.has(folder)
		);
	}

	function pairFolders(entry: Entry, to: string): boolean {
		const from = ledger.folderOf(entry.id);
		if (isScriptClass(entry.className) || depthOf(from) === 1 || depthOf(to) === 1) return false;
		if (!tree.get(entry.id) || !isVacated(from) || paired.has(from)) return false;
		if (!filledFolders.has(to) || isTaken(to)) return false;
		movedFolders.set(to, entry);
		paired.add(from);
		return true;
	}

	/** Whether all in it is scripts and Folders of scripts. A script that moves takes along what it holds in any case. */
	function holdsOnlyCode(node: StudioNode): boolean {
		if (tree.mayHoldExcluded(node)) return false;
		return tree
			.children(node.id)
			.every((child) => movedIds.has(child.id) || (isCode(child) && holdsOnlyCode(child)));
	}

	function isCode({ id, className }: StudioNode): boolean {
		return isScriptClass(className) || (className === "Folder" && tree.children(id).length > 0);
	}

	/**
	 * Git moves files one by one and drops the folders that it empties, which says nothing about the Model that such a
	 * folder stood for. That moves only if the folder itself was renamed, or is back at a path that it has had.
	 */
	function mayMove(entry: Entry, to: string): boolean {
		const node = tree.get(entry.id);
		const former = ledger.formers.at(to);
		const isRenumbered =
			ledger.folderOf(entry.parent) === posix.dirname(to) && nameFor(posix.basename(to)) === entry.name;
		const isTakenBack = former?.id === entry.id;
		if (isRenumbered || isTakenBack || (entry.stamp !== undefined && entry.stamp === changes.stamps.get(to)))
			return true;
		return former === undefined && node !== undefined && isCode(node) && holdsOnlyCode(node);
	}

	/** The folders that vanished around a moved file became the new ones around it. */
	function followOutwards(moved: Entry, folder: string): void {
		let entry = ledger.get(moved.parent);
		for (const to of foldersAbove(folder)) {
			if (!entry || !missingFolders.has(ledger.folderOf(entry.id))) return;
			const isPaired = movedFolders.has(to)
				? movedFolders.get(to) === entry
				: mayMove(entry, to) && pairFolders(entry, to);
			if (!isPaired) return;
			entry = ledger.get(entry.parent);
		}
	}

	/** Whatever kept its name inside a moved folder went with it, however much it was edited. */
	function followInwards(moved: Entry, folder: string): void {
		for (const child of ledger.children(moved.id)) {
			const to = `${folder}/${child.stem}`;
			const file = ledger.fileOf(child);
			if (file ? pairFiles(file, to + child.suffix) : pairFolders(child, to)) followInwards(child, to);
		}
	}

	for (const to of filledFolders) {
		const returning = ledger.get(ledger.formers.at(to)?.id ?? "");
		if (returning) pairFolders(returning, to);
	}
	const folderAt = (path: string) => childFolderOf(addedFiles.get(path)!);
	for (const [to, entry] of movedFiles) followOutwards(entry, folderAt(to));
	for (const [to, entry] of [...movedFolders]) followInwards(entry, to);
	for (const [to, entry] of [...movedFiles]) followInwards(entry, folderAt(to));
}
