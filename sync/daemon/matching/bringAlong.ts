// Moves on disk what belongs with a file that has moved. Each returns whether it did, which outdates `changes`.
import { isScriptClass } from "../../shared/protocol";
import { childFolderOf, foldersAbove } from "../disk/fileNames";
import type { FolderChanges } from "../mirror/compareFolder";
import type { Session } from "../mirror/Session";
import { NameIndex } from "./NameIndex";

/** Moves the folder of a script's children after its file. */
export function bringChildrenAlong({ ledger, folder }: Session, changes: FolderChanges): boolean {
	for (const [path, entry] of changes.movedFiles) {
		const file = changes.addedFiles.get(path)!;
		const from = ledger.folderOf(entry.id);
		const to = childFolderOf(file);
		if (from === to || changes.keptFolders.get(from) !== entry) continue;
		folder.move(from, to);
		return true;
	}
	return false;
}

/**
 * When Git takes back the renaming of a Tool, the files that it does not track stay under the newer name. They follow
 * the others, or one half of the scripts would have to leave the Tool.
 */
export function bringLeftoversAlong(session: Session, changes: FolderChanges): boolean {
	const { ledger, tree, folder } = session;
	const { movedFiles, keptFolders, keptFiles, addedFiles } = changes;
	const names = new NameIndex(session);
	const seen = new Set<string>();
	for (const [path, moved] of movedFiles) {
		for (const to of foldersAbove(path)) {
			const node = tree.get(ledger.formers.at(to)?.id ?? "");
			if (!node || isScriptClass(node.className) || keptFolders.has(to) || seen.has(to)) continue;
			const from = ledger.folderOf(node.id);
			const isInside = (other: string) => other.startsWith(`${from}/`);
			if (!keptFolders.has(from) || !isInside(ledger.fileOf(moved)!) || isInside(to)) continue;
			seen.add(to);
			if (tree.isOnlyCode(node) || names.atFolder(to).length > 0) continue;

			const leftovers = [...keptFiles.keys(), ...addedFiles.keys()].filter(isInside);
			const targetOf = (file: string) => to + file.slice(from.length);
			const isFree = (file: string) => folder.isFree(targetOf(file)) && !folder.obstacleTo(targetOf(file));
			if (leftovers.length === 0 || !leftovers.every(isFree)) continue;
			for (const file of leftovers) folder.move(file, targetOf(file));
			for (const file of leftovers) foldersAbove(file).filter(isInside).forEach(folder.removeIfEmpty, folder);
			folder.removeIfEmpty(from);
			session.tell(`${from} is ${to} again, so the ${leftovers.length} file(s) left in it have moved there too.`);
			return true;
		}
	}
	return false;
}
