import { posix } from "node:path";
import { isScriptClass } from "../../shared/protocol";
import { depthOf } from "../disk/fileNames";
import { groupBy } from "../groupBy";
import type { FolderChanges } from "./compareFolder";
import type { Session } from "./Session";

const MIN_LIKENESS = 0.5;
const MAX_COMPARISONS = 10_000;

function linesOf(text = ""): Set<string> {
	return new Set(text.split("\n").flatMap((line) => line.trim() || []));
}

function likeness(a: Set<string>, b: Set<string>): number {
	return [...a].filter((line) => b.has(line)).length / Math.max(a.size, b.size, 1);
}

/**
 * Pairs missing files and folders with added ones, so that a rename keeps the instance with its properties and
 * children. It goes by content, as Git does, and so works the same for what happened while the daemon was off.
 */
export function findMoves({ ledger, tree, folder }: Session, changes: FolderChanges): void {
	const { addedFiles, missingFiles, movedFiles, movedFolders } = changes;
	const gone = new Map([...missingFiles].filter(([, entry]) => isScriptClass(tree.get(entry.id)?.className ?? "")));
	const arrived = new Map(addedFiles);
	if (gone.size === 0 || arrived.size === 0) return;

	const pair = (from: string, to: string) => {
		const entry = gone.get(from)!;
		const file = arrived.get(to)!;
		const oldFolder = ledger.folderOf(entry.id);
		const newFolder = `${file.folder}/${file.stem}`;
		// A script's children follow it, which cannot work if their folder stayed and the new name has one too.
		const leftChildren = changes.keptFolders.get(oldFolder) === entry && oldFolder !== newFolder;
		if (leftChildren && (to.startsWith(`${oldFolder}/`) || !folder.isFree(newFolder, oldFolder))) return;
		if (changes.keptFolders.has(newFolder) && oldFolder !== newFolder && ledger.hasChildren(entry.id)) return;
		movedFiles.set(to, entry);
		missingFiles.delete(from);
		gone.delete(from);
		arrived.delete(to);
	};
	const pairEqualTexts = (partOf: (path: string) => string) => {
		const targets = groupBy(arrived.values(), (file) => `${file.reading.hash} ${partOf(file.path)}`);
		for (const [path, entry] of gone) {
			const target = targets.get(`${entry.hash} ${partOf(path)}`)?.shift();
			if (target) pair(path, target.path);
		}
	};

	// Copies of one script are common, so those whose paths end most alike go first.
	const deepest = [...gone.keys()].reduce((depth, path) => Math.max(depth, depthOf(path)), 0);
	for (let length = deepest; length > 0; length--) pairEqualTexts((path) => path.split("/").slice(-length).join("/"));
	pairEqualTexts(posix.dirname);
	pairEqualTexts(() => "");

	if (gone.size * arrived.size <= MAX_COMPARISONS) {
		const targets = [...arrived.values()].map((file) => ({ to: file.path, lines: linesOf(file.reading.text) }));
		const candidates = [...gone].flatMap(([from, entry]) => {
			const lines = linesOf(tree.get(entry.id)?.source);
			return targets.map((target) => ({ from, to: target.to, score: likeness(lines, target.lines) }));
		});
		for (const { from, to, score } of candidates.sort((a, b) => b.score - a.score)) {
			if (score >= MIN_LIKENESS && gone.has(from) && arrived.has(to)) pair(from, to);
		}
	}

	const scriptFolders = new Set([...addedFiles.values()].map((file) => `${file.folder}/${file.stem}`));
	const newFolders = new Map<string, string>();
	for (const [path, { parent }] of movedFiles) {
		let to = posix.dirname(path);
		for (let entry = ledger.get(parent); entry; entry = ledger.get(entry.parent), to = posix.dirname(to)) {
			if (isScriptClass(entry.className)) break;
			const from = ledger.folderOf(entry.id);
			if (depthOf(from) === 1 || depthOf(to) === 1 || !tree.get(entry.id)) break;
			if (!changes.missingFolders.has(from) || newFolders.has(from)) break;
			if (ledger.atFolder(to) || movedFolders.has(to) || scriptFolders.has(to)) break;
			movedFolders.set(to, entry);
			newFolders.set(from, to);
		}
	}

	// Whatever kept its name inside a renamed folder moved with it, however much it was edited.
	for (const from of gone.keys()) {
		const to = `${newFolders.get(posix.dirname(from))}/${posix.basename(from)}`;
		if (arrived.has(to)) pair(from, to);
	}
}

/** Moves the folder of a script's children after its file. Returns whether it did, which outdates `changes`. */
export function bringChildrenAlong({ ledger, folder }: Session, changes: FolderChanges): boolean {
	for (const [path, entry] of changes.movedFiles) {
		const file = changes.addedFiles.get(path)!;
		const from = ledger.folderOf(entry.id);
		const to = `${file.folder}/${file.stem}`;
		if (from === to || changes.keptFolders.get(from) !== entry) continue;
		folder.move(from, to);
		return true;
	}
	return false;
}
