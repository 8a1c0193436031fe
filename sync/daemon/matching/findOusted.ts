import { ROOT_ID } from "../../shared/protocol";
import { foldersAbove } from "../disk/fileNames";
import type { Survey } from "../disk/FolderReader";
import type { Session } from "../mirror/Session";
import { folderOfFormer } from "../state/FormerEntries";
import type { Ledger } from "../state/Ledger";
import type { Entry } from "../state/stateFile";
import { type Claims, TEXT_POINTS } from "./Claims";

/** The entries that had this one's path before it, and now have another name or parent. */
export function predecessorsOf(ledger: Ledger, entry: Entry): Entry[] {
	const others = ledger.formers.allAt(ledger.pathOf(entry)).flatMap((former) => ledger.get(former.entry.id) ?? []);
	return others.filter((other) => other.parent !== entry.parent || other.name !== entry.name);
}

/**
 * Git can take back a renaming whose old name another instance has since been given, as when two have swapped names.
 * Returns the ids of the entries whose paths are still there, but now hold the files of another.
 */
export function findOusted({ ledger, tree }: Session, survey: Survey, claims: Claims): Set<string> {
	let filled: Set<string> | undefined;
	const isFilled = (path: string) =>
		survey.files.has(path) ||
		(survey.folders.has(path) && (filled ??= new Set([...survey.files.keys()].flatMap(foldersAbove))).has(path));
	const isShared = (entry: Entry) =>
		isFilled(ledger.pathOf(entry)) &&
		ledger.formers.allAt(ledger.pathOf(entry)).some((other) => other.entry.id !== entry.id);
	/** With the predecessor that takes the path, or without for one that has gone back to a free path itself. */
	const ousted = new Map<string, { points: number; predecessor?: Entry }>();
	for (const former of claims.formers) {
		const [path, entry] = [former.former, ledger.get(former.entry.id)];
		if (!entry || !tree.get(entry.id) || !isFilled(path) || path === ledger.pathOf(entry)) continue;
		const holder = survey.files.has(path) ? ledger.atFile(path) : ledger.atFolder(path);
		if (holder ? !predecessorsOf(ledger, holder).includes(entry) : !isShared(entry)) continue;

		const loser = holder ?? entry;
		const own = claims.ofEntry(loser, ledger.folderOf(loser.id));
		const points = Math.max(claims.ofFormer(former), claims.ofEntry(entry, folderOfFormer(former)));
		const isUntouched = own === TEXT_POINTS * ledger.scriptsIn(loser).length;
		if (!isUntouched && points >= TEXT_POINTS && points > (ousted.get(loser.id)?.points ?? own))
			ousted.set(loser.id, { points, predecessor: holder && entry });
	}

	// A predecessor whose files are still at its own path has only been copied.
	const isOusted = (id: string): boolean => id !== ROOT_ID && (ousted.has(id) || isOusted(ledger.get(id)!.parent));
	for (let size = -1; size !== ousted.size;) {
		size = ousted.size;
		for (const [id, { predecessor }] of ousted) {
			if (predecessor && isFilled(ledger.pathOf(predecessor)) && !isOusted(predecessor.id)) ousted.delete(id);
		}
	}
	return new Set([...ousted.keys()].flatMap((id) => [id, ...ledger.descendants(id).map((entry) => entry.id)]));
}
