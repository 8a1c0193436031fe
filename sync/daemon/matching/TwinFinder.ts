import { posix } from "node:path";
import { childFolderOf, commonStem, foldersAbove, isInitSuffix, nameFor } from "../disk/fileNames";
import { groupBy } from "../groupBy";
import type { FolderChanges, FoundFile } from "../mirror/compareFolder";
import { isDisplaced, type Session } from "../mirror/Session";
import type { Entry } from "../state/stateFile";
import type { StudioNode } from "../state/StudioTree";
import { type Contents, matchTwins } from "./matchTwins";
import { NameIndex } from "./NameIndex";

/** The instance that a new path stands for, nothing if Studio has none, or that it cannot be told. */
export type Match = StudioNode | "undecided" | undefined;

function nameKeyOf(folder: string): string {
	return `${posix.dirname(folder)}/${commonStem(posix.basename(folder))}`;
}

function fileKeyOf(file: FoundFile): string {
	return `${nameKeyOf(childFolderOf(file))} ${file.className}`;
}

/** Finds the instance that a new file or folder stands for, among those of its name and those that were removed. */
export class TwinFinder {
	private readonly names: NameIndex;
	private readonly matches = new Map<string, Match>();
	private readonly filesByName: Map<string, FoundFile[]>;
	private readonly foldersByName: Map<string, string[]>;
	/** The new files at any depth below each folder. */
	private readonly below = new Map<string, Contents>();
	private formersByText?: Map<string, { former: string; entry: Entry }[]>;

	/** `files` are in the order in which they will be asked for. `placed` and `owners` fill up meanwhile. */
	constructor(
		private readonly session: Session,
		private readonly changes: FolderChanges,
		files: FoundFile[],
		private readonly placed: ReadonlyMap<string, string>,
		private readonly owners: ReadonlyMap<string, string>,
	) {
		this.names = new NameIndex(session);
		for (const file of files) {
			for (const folder of foldersAbove(childFolderOf(file))) {
				if (!this.below.get(folder)?.push(file.reading)) this.below.set(folder, [file.reading]);
			}
		}
		this.filesByName = groupBy(
			files.filter(({ path }) => !changes.movedFiles.has(path)),
			fileKeyOf,
		);
		this.foldersByName = groupBy(this.below.keys(), nameKeyOf);
	}

	ofFile(file: FoundFile, parent: string): Match {
		const { ledger } = this.session;
		if (!this.matches.has(file.path)) {
			const named = this.free(parent, file.stem);
			let nodes = named.filter((node) => node.className === file.className);
			// Script Sync gives `.client` to a Script that runs on the client.
			if (nodes.length === 0 && file.suffix.includes(".client."))
				nodes = named.filter((node) => node.runsOnClient);
			const files = new Map(this.filesByName.get(fileKeyOf(file))!.map((other) => [other.path, other]));
			for (const { path, stem } of [...files.values()]) {
				const waiting = ledger.namesakes(parent, stem).find((entry) => entry.stem === stem && !entry.suffix);
				const node = waiting && nodes.find(({ id }) => id === waiting.id);
				if (node && files.delete(path)) this.matches.set(path, node);
			}
			this.match([...files.keys()], nodes, parent, (path) => {
				const other = files.get(path)!;
				return [other.reading, ...(this.below.get(childFolderOf(other)) ?? [])];
			});
		}
		return this.matchOf(file.path);
	}

	ofFolder(path: string, parent: string): Match {
		if (!this.matches.has(path)) {
			const folders = this.foldersByName.get(nameKeyOf(path))!.filter((folder) => !this.owners.has(folder));
			this.match(folders, this.free(parent, posix.basename(path)), parent, (folder) => this.below.get(folder)!);
		}
		return this.matchOf(path);
	}

	/** A new file with a Folder's name is the script that those children are nested in, whether they have files or not. */
	folderReplacedBy(file: FoundFile, parent: string): StudioNode | undefined {
		const { tree, ledger } = this.session;
		const beside = this.changes.keptFolders.get(childFolderOf(file));
		if (beside) {
			const node = this.placed.has(beside.id) ? undefined : tree.get(beside.id);
			return node?.className === "Folder" && !isDisplaced(beside, node) ? node : undefined;
		}
		const folders = this.free(parent, file.stem).filter(
			(node) => node.className === "Folder" && !ledger.get(node.id),
		);
		const fitting = folders.filter(
			(node) => isInitSuffix(file.suffix) || (tree.children(node.id).length > 0 && !tree.holdsScripts(node)),
		);
		const formerId = ledger.formers.at(file.path)?.id;
		return folders.find(({ id }) => id === formerId) ?? (fitting.length === 1 ? fitting[0] : undefined);
	}

	/** What was removed when this path went, or when a file of the same name and text went from elsewhere. */
	formerOf(path: string, file?: FoundFile): Entry | undefined {
		const { ledger, tree } = this.session;
		const isGone = ({ id }: Entry) => !tree.get(id) && !ledger.get(id) && !this.placed.has(id);
		const former = ledger.formers.at(path);
		if (former && isGone(former)) return former;
		if (!file) return undefined;
		this.formersByText ??= groupBy(
			ledger.formers.records().filter((record) => !this.changes.addedFiles.has(record.former)),
			({ entry }) => `${entry.hash} ${entry.name}`,
		);
		const alike = this.formersByText.get(`${file.reading.hash} ${nameFor(file.stem)}`) ?? [];
		const gone = alike.map(({ entry }) => entry).filter(isGone);
		return gone.every(({ id }) => id === gone[0].id) ? gone.at(-1) : undefined;
	}

	/**
	 * The instance that had this folder and these files, if it has since lost its scripts. Git may take them away, and
	 * only later bring them back under the name from before a renaming.
	 */
	strayOf(path: string): Entry | undefined {
		const { ledger, tree } = this.session;
		const former = ledger.formers.at(path);
		if (!former || tree.get(former.id)?.className !== former.className) return undefined;
		const last = ledger.formers.lastOf(former.id) ?? { former: path, entry: former };
		const isSpokenFor = this.placed.has(former.id) || (last.former !== path && this.below.has(last.former));
		const isReturning = (file: string) => file.startsWith(`${path}/`) && ledger.formers.at(file) !== undefined;
		if (ledger.get(former.id) || isSpokenFor || ![...this.changes.addedFiles.keys()].some(isReturning))
			return undefined;
		return last.entry;
	}

	private free(parent: string, stem: string): StudioNode[] {
		return this.names.named(parent, stem).filter((node) => !this.placed.has(node.id));
	}

	private matchOf(path: string): Match {
		const match = this.matches.get(path);
		return typeof match === "object" && this.placed.has(match.id) ? undefined : match;
	}

	private match(paths: string[], named: StudioNode[], parent: string, contentsOf: (path: string) => Contents): void {
		const { ledger, tree } = this.session;
		const nodes = new Map(named.filter(({ id }) => !ledger.get(id)).map((node) => [node.id, node]));
		const unknown = paths.filter((path) => {
			const id = ledger.formers.at(path)?.id ?? "";
			this.matches.set(path, nodes.get(id));
			return !nodes.delete(id);
		});
		const { pairs, undecided } = matchTwins(unknown, [...nodes.values()], contentsOf, (node) =>
			tree.scriptsIn(node).map(({ hash, source }) => ({ hash, text: source })),
		);
		for (const [path, node] of pairs) this.matches.set(path, node);
		for (const path of undecided) this.matches.set(path, "undecided");
		if (undecided.length > 0) this.session.undecided.add(`${parent} ${named[0].name}`);
	}
}
