import { ROOT_ID } from "../../shared/protocol";
import { childFolderOf, depthOf, foldersAbove, meaningsOf } from "../disk/fileNames";
import type { Survey } from "../disk/FolderReader";
import { groupBy } from "../groupBy";
import type { FolderChanges } from "../mirror/compareFolder";
import type { Session } from "../mirror/Session";
import type { Ledger } from "../state/Ledger";
import type { Entry } from "../state/stateFile";
import { predecessorsOf } from "./findOusted";

type Hashes = [path: string, hash: string | undefined][];

/** Equal for two paths that have the same texts under the same names. */
function signatureOf(folder: string, files: Hashes): string {
	return JSON.stringify(files.map(([path, hash]) => `${path.slice(folder.length)} ${hash}`).sort());
}

/** The siblings of one name whose files have changed, outermost first. */
function changedTwins(ledger: Ledger, { keptFiles, missingFiles }: FolderChanges): Entry[][] {
	const edited = [...keptFiles.values()].flatMap(({ entry, reading }) => (reading.hash === entry.hash ? [] : entry));
	const changed = new Set([...edited, ...missingFiles.values()]);
	for (const { parent } of changed) if (parent !== ROOT_ID) changed.add(ledger.get(parent)!);
	const levelOf = ([first]: Entry[]) => depthOf(ledger.folderOf(first.id));
	return [...groupBy(changed, ({ parent, name }) => `${parent} ${name}`).values()]
		.filter((twins) => twins.length > 1)
		.sort((a, b) => levelOf(a) - levelOf(b));
}

/** The files of each script and each folder, at any depth. */
function filesByFolder({ files }: Survey): Map<string, Hashes> {
	const found = new Map<string, Hashes>();
	for (const [path, { hash }] of files) {
		for (const folder of new Set([childFolderOf(meaningsOf(path)[0]), ...foldersAbove(path)])) {
			if (!found.get(folder)?.push([path, hash])) found.set(folder, [[path, hash]]);
		}
	}
	return found;
}

/** For each twin whose files are now at another's path, that other. Only whole rings count, where no text is new. */
function findTrades(ledger: Ledger, twins: Entry[], onDisk: Map<string, Hashes>): Map<Entry, Entry> {
	const holders = groupBy(twins, ({ id }) => signatureOf(ledger.folderOf(id), onDisk.get(ledger.folderOf(id)) ?? []));
	const trades = new Map<Entry, Entry>();
	for (const twin of twins) {
		const agreed: Hashes = ledger.scriptsIn(twin).map((entry) => [ledger.fileOf(entry)!, entry.hash]);
		const holder = holders.get(signatureOf(ledger.folderOf(twin.id), agreed))?.shift();
		if (holder && holder.stem !== twin.stem) trades.set(twin, holder);
	}
	for (let size = -1; size !== trades.size;) {
		size = trades.size;
		for (const [twin, holder] of trades) if (!trades.has(holder)) trades.delete(twin);
	}
	return trades;
}

/** Whether a file's new text is that of a script in a twin or a predecessor, so that all of their files need a look. */
export function mayBeTraded(ledger: Ledger, entry: Entry, hash: string): boolean {
	if (hash === entry.hash) return false;
	for (let at: Entry | undefined = entry; at; at = ledger.get(at.parent)) {
		const { id, name } = at;
		const twins = ledger.children(at.parent).filter((other) => other.name === name && other.id !== id);
		const rivals = [...twins, ...predecessorsOf(ledger, at)];
		if (rivals.some((rival) => ledger.scriptsIn(rival).some((other) => other.hash === hash))) return true;
	}
	return false;
}

/**
 * A teammate's `Door` may be this folder's `Door~2`. Taken for edits, their commit would give each door the other's
 * code, so the ledger takes their numbers instead. Returns whether it did, which outdates `changes`.
 */
export function followTradedNumbers(session: Session, changes: FolderChanges, survey: Survey): boolean {
	const { ledger } = session;
	let onDisk: Map<string, Hashes> | undefined;
	for (const twins of changedTwins(ledger, changes)) {
		const trades = findTrades(ledger, twins, (onDisk ??= filesByFolder(survey)));
		if (trades.size === 0) continue;
		const paths = [...trades.keys()].map(({ id }) => ledger.folderOf(id)).sort();
		session.tell(`${paths.join(" and ")} have traded their scripts on disk. In Studio each keeps its own.`);
		const renumber = (entry: Entry) => ({ ...entry, stem: (trades.get(entry) ?? entry).stem });
		ledger.replaceEntries(ledger.descendants(ROOT_ID).map(renumber));
		return true;
	}
	return false;
}
