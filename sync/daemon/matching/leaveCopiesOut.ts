import { childFolderOf, foldersAbove, meaningsOf, PESDE_FOLDER, stemFor } from "../disk/fileNames";
import type { Survey } from "../disk/FolderReader";
import type { Reading } from "../disk/readScript";
import type { FolderChanges, FoundFile } from "../mirror/compareFolder";
import type { Session } from "../mirror/Session";
import { likeness, linesOf, MIN_LIKENESS } from "./likeness";
import { NameIndex } from "./NameIndex";

/** What `git mergetool` puts before the extension of its working copies. The number is its process id. */
const MERGE_TOOL_MARK = /_(?:BACKUP|BASE|LOCAL|REMOTE)(?=_\d+\.luau?$)/;

/**
 * A user may have a `Data_BACKUP_2.luau` too, but Git's come as a set. The backup is made first, when its conflict marks
 * hold it back, and then the base. The other three may outlast the backup.
 */
function isMergeCopy(path: string, { files }: Survey): boolean {
	const has = (mark: string) => files.has(path.replace(MERGE_TOOL_MARK, mark));
	return MERGE_TOOL_MARK.test(path) && has("_BASE") && (has("_BACKUP") || (has("_LOCAL") && has("_REMOTE")));
}

function isAlike(a: Reading | undefined, b: Reading): boolean {
	return a !== undefined && (a.hash === b.hash || likeness(linesOf(a.text), linesOf(b.text)) >= MIN_LIKENESS);
}

/**
 * The synced file that has the same script under another suffix. In Team Create a teammate's `Net.luau` first arrives
 * through Studio, as `Net.module.luau`, and later through Git.
 */
function originalOf({ ledger }: Session, { keptFiles }: FolderChanges, file: FoundFile): string | undefined {
	const [meaning] = meaningsOf(file.path);
	const entry = ledger.atFolder(childFolderOf(meaning));
	const path = entry?.className === meaning.className ? ledger.fileOf(entry) : undefined;
	return isAlike(keptFiles.get(path ?? "")?.reading, file.reading) ? path : undefined;
}

/**
 * The new paths that repeat the one that their instance has now, with that one. `git restore` brings back the old
 * folder of a renamed Tool and leaves the new one. As a Folder, the copy would have the scripts without their Tool.
 */
function findRepeatedPaths(
	session: Session,
	{ addedFiles, keptFiles, keptFolders }: FolderChanges,
): [string, string][] {
	const { ledger, tree } = session;
	const names = new NameIndex(session);
	const cannotBeCopied = (id: string, folder: string) => {
		const node = tree.get(id);
		return node !== undefined && !tree.isOnlyCode(node) && names.atFolder(folder).length === 0;
	};
	return [...addedFiles].flatMap(([path, file]): [string, string][] => {
		const former = ledger.formers.at(path);
		const script = former && ledger.get(former.id);
		const original = (script && ledger.fileOf(script)) ?? "";
		const kept = keptFiles.get(original)?.reading;
		if (!former || !kept || !(former.hash === file.reading.hash || isAlike(kept, file.reading))) return [];
		for (const folder of foldersAbove(path).reverse()) {
			const id = ledger.formers.at(folder)?.id ?? "";
			const isAround = !keptFolders.has(folder) && original.startsWith(`${ledger.folderOf(id)}/`);
			if (isAround && cannotBeCopied(id, folder)) return [[folder, ledger.folderOf(id)]];
		}
		if (!cannotBeCopied(former.id, childFolderOf(file))) return [];
		return [path, childFolderOf(file)].map((copy) => [copy, original]);
	});
}

/** Earlier states wrote pesde's folder as `%2Epesde`, and `pesde install` then makes its own beside that. */
function findRespelledFolders({ keptFolders }: FolderChanges, { files, folders }: Survey): [string, string][] {
	return [...folders.keys()].flatMap((plain): [string, string][] => {
		if (!plain.endsWith(`/${PESDE_FOLDER}`)) return [];
		const escaped = plain.slice(0, -PESDE_FOLDER.length) + stemFor(PESDE_FOLDER);
		if (!folders.has(escaped) || ![...files.keys()].some((file) => file.startsWith(`${escaped}/`))) return [];
		if (!keptFolders.has(plain)) return [[plain, escaped]];
		return keptFolders.has(escaped) ? [] : [[escaped, plain]];
	});
}

/** Takes the new files that only repeat another out of `changes`, since each would become a second script. */
export function leaveCopiesOut(session: Session, changes: FolderChanges, survey: Survey): void {
	const repeated = new Map([...findRepeatedPaths(session, changes), ...findRespelledFolders(changes, survey)]);
	for (const [path, file] of changes.addedFiles) {
		const original = originalOf(session, changes, file);
		const copy = [path, ...foldersAbove(path)].findLast((other) => repeated.has(other));
		if (copy !== undefined) {
			session.reportProblem(copy, `its instance is already at ${repeated.get(copy)}. Delete one of the two`);
		} else if (original !== undefined) {
			session.reportProblem(path, `its script already has the file ${original}. Delete one of the two`);
		} else if (isMergeCopy(path, survey)) {
			session.reportProblem(path, "it is named like a merge tool's copy");
		} else {
			continue;
		}
		changes.addedFiles.delete(path);
	}
}
