// Moves on disk what belongs with a file that has moved. Each returns whether it did, which outdates `changes`.
import { childFolderOf, foldersAbove } from "../disk/fileNames";
import type { FolderChanges } from "../mirror/compareFolder";
import type { Session } from "../mirror/Session";
import { NameIndex } from "./NameIndex";

/** Moves the script files of one folder into another that has files already, unless any would replace one. */
function merge(session: Session, { keptFiles, addedFiles }: FolderChanges, from: string, to: string): boolean {
	const { folder } = session;
	const isInside = (path: string) => path.startsWith(`${from}/`);
	const files = [...keptFiles.keys(), ...addedFiles.keys()].filter(isInside);
	const targetOf = (file: string) => to + file.slice(from.length);
	const isFree = (file: string) => folder.isFree(targetOf(file)) && !folder.obstacleTo(targetOf(file));
	if (files.length === 0 || isInside(to) || !files.every(isFree)) return false;
	for (const file of files) {
		folder.move(file, targetOf(file));
		for (const emptied of [...foldersAbove(file).filter(isInside), from]) folder.removeIfEmpty(emptied);
	}
	session.tell(`${from} is ${to} again, so the ${files.length} file(s) left in it have moved there too.`);
	return true;
}

/** Moves the folder of a script's children after its file. */
export function bringChildrenAlong(session: Session, changes: FolderChanges): boolean {
	const { ledger, folder } = session;
	for (const [path, entry] of changes.movedFiles) {
		const from = ledger.folderOf(entry.id);
		const to = childFolderOf(changes.addedFiles.get(path)!);
		if (from === to || changes.keptFolders.get(from) !== entry) continue;
		if (folder.isFree(to, from)) folder.move(from, to);
		else if (!merge(session, changes, from, to)) continue;
		return true;
	}
	return false;
}

/**
 * When Git takes back the renaming of a Tool, the files that it does not track stay under the newer name. They follow
 * the others, or some of the scripts would have to leave the Tool.
 */
export function bringLeftoversAlong(session: Session, changes: FolderChanges): boolean {
	const { ledger, tree } = session;
	const { movedFiles, keptFolders } = changes;
	const names = new NameIndex(session);
	const seen = new Set<string>();
	for (const [path, moved] of movedFiles) {
		for (const to of foldersAbove(path)) {
			const node = tree.get(ledger.formers.at(to)?.id ?? "");
			if (!node || keptFolders.has(to) || seen.has(to)) continue;
			const from = ledger.folderOf(node.id);
			if (!keptFolders.has(from) || !ledger.fileOf(moved)!.startsWith(`${from}/`)) continue;
			seen.add(to);
			if (!tree.isOnlyCode(node) && names.atFolder(to).length === 0 && merge(session, changes, from, to))
				return true;
		}
	}
	return false;
}
