import { posix } from "node:path";
import { isScriptClass } from "../../shared/protocol";
import { depthOf } from "../disk/fileNames";
import { groupBy } from "../groupBy";
import type { Entry } from "../state/stateFile";
import type { FolderChanges, FoundFile } from "./compareFolder";
import type { Session } from "./Session";

const MIN_LIKENESS = 0.5;
const MAX_COMPARISONS = 10_000;

/** Nearest first. */
function foldersAbove(path: string): string[] {
	const parent = posix.dirname(path);
	return parent === "." ? [] : [parent, ...foldersAbove(parent)];
}

function linesOf(text = ""): Set<string> {
	return new Set(text.split(/[\r\n]/).flatMap((line) => line.trim() || []));
}

/** What stays the same in any code page, in which a character that it lacks becomes a question mark. */
function asciiLinesOf(text = ""): Set<string> {
	return linesOf(text.replace(/[^ -~\r\n]|\?/g, ""));
}

function likeness(a: Set<string>, b: Set<string>): number {
	return [...a].filter((line) => b.has(line)).length / Math.max(a.size, b.size, 1);
}

class MoveFinder {
	/** The missing and added files that have no partner yet. */
	private readonly gone: Map<string, Entry>;
	private readonly arrived: Map<string, FoundFile>;
	private readonly pairedFolders = new Set<string>();
	/** The folders that hold an added file, and those that would hold an added script's children. */
	private readonly filledFolders: Set<string>;
	private readonly scriptFolders: Set<string>;

	constructor(
		private readonly session: Session,
		private readonly changes: FolderChanges,
	) {
		const isScript = (entry: Entry) => isScriptClass(session.tree.get(entry.id)?.className ?? "");
		this.gone = new Map([...changes.missingFiles].filter(([, entry]) => isScript(entry)));
		this.arrived = new Map(changes.addedFiles);
		this.filledFolders = new Set([...this.arrived.keys()].flatMap(foldersAbove));
		this.scriptFolders = new Set([...this.arrived.values()].map((file) => `${file.folder}/${file.stem}`));
	}

	run(): void {
		const { addedFiles, movedFiles, movedFolders } = this.changes;
		// Copies of one script are common, so those whose paths end most alike go first.
		const deepest = [...this.gone.keys()].reduce((depth, path) => Math.max(depth, depthOf(path)), 0);
		for (let length = deepest; length > 0; length--) {
			this.pairEqualTexts((path) => path.split("/").slice(-length).join("/"));
		}
		this.pairEqualTexts(posix.dirname);
		this.pairEqualTexts(() => "");
		if (this.gone.size * this.arrived.size <= MAX_COMPARISONS) this.pairSimilarTexts();

		for (const [to, entry] of movedFiles) this.followOutwards(entry, to);
		for (const [to, entry] of [...movedFolders]) this.followInwards(entry, to);
		for (const [to, entry] of [...movedFiles])
			this.followInwards(entry, to.slice(0, -addedFiles.get(to)!.suffix.length));
	}

	private pairEqualTexts(partOf: (path: string) => string): void {
		const targets = groupBy(this.arrived.values(), (file) => `${file.reading.hash} ${partOf(file.path)}`);
		for (const [path, entry] of this.gone) {
			const target = targets.get(`${entry.hash} ${partOf(path)}`)?.shift();
			if (target) this.pairFiles(path, target.path);
		}
	}

	private pairSimilarTexts(): void {
		const targets = [...this.arrived].map(([to, { reading }]) => {
			const isRough = reading.text === undefined;
			return { to, isRough, lines: isRough ? asciiLinesOf(reading.roughText) : linesOf(reading.text) };
		});
		const candidates = [...this.gone].flatMap(([from, entry]) => {
			const source = this.session.tree.get(entry.id)?.source;
			const [exact, rough] = [linesOf(source), asciiLinesOf(source)];
			return targets.map(({ to, isRough, lines }) => ({
				from,
				to,
				score: likeness(isRough ? rough : exact, lines),
			}));
		});
		const likely = candidates.filter(({ score }) => score >= MIN_LIKENESS);
		for (const { from, to } of likely.sort((a, b) => b.score - a.score)) this.pairFiles(from, to);
	}

	/** The folders that vanished around a moved file became the new ones around it. */
	private followOutwards(moved: Entry, path: string): void {
		let entry = this.session.ledger.get(moved.parent);
		for (const to of foldersAbove(path)) {
			if (!entry || !this.pairFolders(entry, to)) return;
			entry = this.session.ledger.get(entry.parent);
		}
	}

	/** Whatever kept its name inside a moved folder went with it, however much it was edited. */
	private followInwards(moved: Entry, folder: string): void {
		for (const child of this.session.ledger.children(moved.id)) {
			const to = `${folder}/${child.stem}`;
			const file = this.session.ledger.fileOf(child);
			if (file ? this.pairFiles(file, to + child.suffix) : this.pairFolders(child, to))
				this.followInwards(child, to);
		}
	}

	private pairFiles(from: string, to: string): boolean {
		const { ledger, folder } = this.session;
		const { keptFolders, movedFiles, missingFiles } = this.changes;
		const entry = this.gone.get(from);
		const file = this.arrived.get(to);
		if (!entry || !file) return false;
		const oldFolder = ledger.folderOf(entry.id);
		const newFolder = `${file.folder}/${file.stem}`;
		// A script's children follow it, which cannot work if the new name has a folder already.
		if (oldFolder !== newFolder && ledger.hasChildren(entry.id)) {
			const isBlocked = to.startsWith(`${oldFolder}/`) || !folder.isFree(newFolder, oldFolder);
			if (keptFolders.has(newFolder) || (keptFolders.get(oldFolder) === entry && isBlocked)) return false;
		}
		movedFiles.set(to, entry);
		missingFiles.delete(from);
		this.gone.delete(from);
		this.arrived.delete(to);
		return true;
	}

	private pairFolders(entry: Entry, to: string): boolean {
		const { ledger, tree } = this.session;
		const { missingFolders, movedFolders } = this.changes;
		const from = ledger.folderOf(entry.id);
		if (isScriptClass(entry.className) || depthOf(from) === 1 || depthOf(to) === 1) return false;
		if (!tree.get(entry.id) || !missingFolders.has(from) || this.pairedFolders.has(from)) return false;
		if (!this.filledFolders.has(to) || ledger.atFolder(to) || movedFolders.has(to) || this.scriptFolders.has(to))
			return false;
		movedFolders.set(to, entry);
		this.pairedFolders.add(from);
		return true;
	}
}

/**
 * Pairs missing files and folders with added ones, so that a rename keeps the instance with its properties and
 * children. It goes by content, as Git does, and so works the same for what happened while the daemon was off.
 */
export function findMoves(session: Session, changes: FolderChanges): void {
	if (changes.missingFiles.size > 0 && changes.addedFiles.size > 0) new MoveFinder(session, changes).run();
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
