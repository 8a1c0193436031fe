import { posix } from "node:path";
import { isScriptClass } from "../../shared/protocol";
import { childFolderOf, depthOf, foldersAbove, isInitSuffix } from "../disk/fileNames";
import { groupBy } from "../groupBy";
import type { FolderChanges, FoundFile } from "../mirror/compareFolder";
import type { Session } from "../mirror/Session";
import type { Entry } from "../state/stateFile";
import { findFolderMoves } from "./findFolderMoves";
import { asciiLinesOf, likeness, linesOf, MAX_COMPARISONS, MIN_LIKENESS } from "./likeness";

class MoveFinder {
	/** The missing and added files that have no partner yet. */
	private readonly gone: Map<string, Entry>;
	private readonly arrived: Map<string, FoundFile>;

	constructor(
		private readonly session: Session,
		private readonly changes: FolderChanges,
	) {
		const isScript = (entry: Entry) => isScriptClass(session.tree.get(entry.id)?.className ?? "");
		this.gone = new Map([...changes.missingFiles].filter(([, entry]) => isScript(entry)));
		this.arrived = new Map(changes.addedFiles);
	}

	run(): void {
		this.pairInPlace();
		this.pairReturns(true);
		// Copies of one script are common, so those whose paths end most alike go first.
		const deepest = [...this.gone.keys()].reduce((depth, path) => Math.max(depth, depthOf(path)), 0);
		for (let length = deepest; length > 0; length--) {
			this.pairEqualTexts((path) => path.split("/").slice(-length).join("/"));
		}
		this.pairEqualTexts(posix.dirname);
		this.pairEqualTexts(() => "");
		this.pairReturns(false);
		if (this.gone.size * this.arrived.size <= MAX_COMPARISONS) this.pairSimilarTexts();
		findFolderMoves(this.session, this.changes, (from, to) => this.pairFiles(from, to));
	}

	/** `Net.luau`, `Net.lua` and `Net/init.luau` are one script, whatever happened to its text. */
	private pairInPlace(): void {
		const targets = groupBy(this.arrived.values(), childFolderOf);
		for (const [path, entry] of this.gone) {
			if (this.changes.ousted.has(entry.id)) continue;
			const files = targets.get(this.session.ledger.folderOf(entry.id)) ?? [];
			const isInit = (file: FoundFile) => isInitSuffix(file.suffix) || isInitSuffix(entry.suffix);
			const target = files.find((file) => file.className === entry.className) ?? files.find(isInit);
			if (target) this.pairFiles(path, target.path);
		}
	}

	/**
	 * A file that is back at a path is the script that was there. If its text is new, that script may yet be found
	 * elsewhere by its own text, unless it is one of several copies.
	 */
	private pairReturns(isFirstLook: boolean): void {
		const { ledger, tree } = this.session;
		const copies = groupBy(this.gone.values(), (entry) => entry.hash ?? "");
		for (const [path, { reading }] of this.arrived) {
			const former = ledger.formers.at(path);
			if (!former) continue;
			const entry = ledger.get(former.id);
			const isUnchanged = former.hash === reading.hash;
			const isOwnText = isUnchanged || former.earlier?.includes(reading.hash);
			// One that had children has left a Folder with its id.
			const isRemoved = !entry && !isScriptClass(tree.get(former.id)?.className ?? "");
			// Its children wait for it, which counts for more than a text that is only like another script's.
			const isAwaited = !isFirstLook && tree.get(former.id) !== undefined;
			if (isRemoved && (isOwnText || isAwaited)) this.arrived.delete(path);
			const isCopy = (copies.get(entry?.hash ?? "")?.length ?? 0) > 1;
			if (entry && (isUnchanged || isCopy || !isFirstLook)) this.pairFiles(ledger.fileOf(entry) ?? "", path);
		}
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

	private isInDeletedFolder(path: string): boolean {
		return foldersAbove(path).some((folder) => {
			const entry = this.changes.keptFolders.get(folder);
			return entry !== undefined && !this.session.tree.get(entry.id);
		});
	}

	private pairFiles(from: string, to: string): boolean {
		const { ledger, folder } = this.session;
		const { keptFolders, movedFiles, missingFiles } = this.changes;
		const entry = this.gone.get(from);
		const file = this.arrived.get(to);
		if (!entry || !file) return false;
		// The move would wait for the folder to be cleared up, and that for the move.
		if (this.isInDeletedFolder(to) && this.isInDeletedFolder(from)) return false;
		const oldFolder = ledger.folderOf(entry.id);
		const newFolder = childFolderOf(file);
		// An `init` file in a folder that stands for something makes that a script.
		if (oldFolder !== newFolder && isInitSuffix(file.suffix) && keptFolders.has(newFolder)) return false;
		// A script's children follow it, which cannot work if the new name has a folder already.
		if (oldFolder !== newFolder && ledger.hasChildren(entry.id)) {
			// Unless Git has brought that folder back with the script.
			const isBack = ledger.formers.at(to)?.id === entry.id;
			const isBlocked = to.startsWith(`${oldFolder}/`) || !(isBack || folder.isFree(newFolder, oldFolder));
			if (keptFolders.has(newFolder) || (keptFolders.get(oldFolder) === entry && isBlocked)) return false;
		}
		movedFiles.set(to, entry);
		missingFiles.delete(from);
		this.gone.delete(from);
		this.arrived.delete(to);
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
