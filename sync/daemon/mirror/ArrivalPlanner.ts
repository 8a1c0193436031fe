import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import { FIRST_REVISION, type Operation, ROOT_ID } from "../../shared/protocol";
import { depthOf, nameFor, stemFor } from "../disk/fileNames";
import { groupBy } from "../groupBy";
import type { Entry } from "../state/stateFile";
import type { StudioNode } from "../state/StudioTree";
import type { FolderChanges, FoundFile } from "./compareFolder";
import { evictRivals } from "./evictRivals";
import { textToPush, updateOf } from "./planEdit";
import type { Step } from "./push";
import { isDisplaced, type Session } from "./Session";

/** What a new file that matches no script becomes. `build` creates it too, and also lets files win conflicts. */
export type ArrivalMode = "create" | "orphan" | "build";

const naturalOrder = new Intl.Collator("en", { numeric: true });

/** Parents first, and `Name` before `Name~2` before `Name~10`. */
function inTreeOrder(files: Iterable<FoundFile>): FoundFile[] {
	const keyOf = (file: FoundFile) => `${file.folder}/${file.stem}`.replaceAll("/", "\t");
	return [...files].sort((a, b) => depthOf(a.path) - depthOf(b.path) || naturalOrder.compare(keyOf(a), keyOf(b)));
}

/** Plans what Studio must do about the files that are at a new path, and the folders around them. */
export class ArrivalPlanner {
	readonly steps: Step[] = [];
	readonly orphans: FoundFile[] = [];
	/** Every instance that has been given a path, with the parent it will have there. */
	readonly placed = new Map<string, string>();
	/** Whether a file lies in a folder that Studio has deleted, and can be planned once that is cleared up. */
	isWaiting = false;
	private readonly newParents = new Map<string, string>();
	/** The instance that each folder on disk stands for. */
	private readonly owners = new Map<string, string>([[".", ROOT_ID]]);
	private readonly childrenByStem = new Map<string, Map<string, StudioNode[]>>();
	private readonly addedHashes: Set<string | undefined>;

	constructor(
		private readonly session: Session,
		private readonly changes: FolderChanges,
		private readonly mode: ArrivalMode,
	) {
		this.addedHashes = new Set([...changes.addedFiles.values()].map((file) => file.reading.hash));
		for (const [path, entry] of changes.keptFolders) this.owners.set(path, entry.id);
		if (changes.addedFiles.size === 0) return;
		for (const [path, { entry }] of changes.keptFiles) {
			this.offerFolder(path.slice(0, -entry.suffix!.length), entry.id);
		}
		for (const file of inTreeOrder(changes.addedFiles.values())) this.planFile(file);
	}

	private offerFolder(path: string, id: string): void {
		if (!this.owners.has(path)) this.owners.set(path, id);
	}

	private planFile(file: FoundFile): void {
		const { session, mode } = this;
		const { path, reading, stem, className } = file;
		const moved = this.changes.movedFiles.get(path);
		if (moved) {
			const parent = this.ownerOf(file.folder, true);
			if (parent !== undefined) this.planMove(moved, parent, path, file);
			return;
		}

		const existing = this.ownerOf(file.folder, false);
		const twins = existing === undefined ? [] : this.unclaimed(existing, stem, className);
		const twin =
			twins.find((node) => node.hash === reading.hash) ??
			twins.find((node) => !this.addedHashes.has(node.hash)) ??
			twins.at(0);
		if (twin) {
			const source = textToPush(session, twin, undefined, file, mode === "build");
			const hash = source !== undefined || twin.hash === reading.hash ? reading.hash : undefined;
			const operation = source === undefined ? undefined : updateOf(twin, { source });
			return this.add(path, { ...twin, stem, suffix: file.suffix, hash }, operation, file);
		}

		const source = session.textOf(path, reading);
		if (source === undefined) return;
		if (mode === "orphan") return void this.orphans.push(file);
		if (mode === "create" && session.ledger.orphanHash(path) === reading.hash) {
			if (session.settings.deleteOrphansOnConnect) this.orphans.push(file);
			return;
		}
		const parent = this.ownerOf(file.folder, true);
		if (parent === undefined) return;

		const folder = mode === "create" ? this.folderReplacedBy(file, parent) : undefined;
		const state = { id: folder?.id ?? randomUUID(), parent, name: folder?.name ?? nameFor(stem), className };
		const operation: Operation = folder
			? updateOf(folder, { className, source })
			: { kind: "create", ...state, revision: FIRST_REVISION, source };
		this.add(path, { ...state, stem, suffix: file.suffix, hash: reading.hash }, operation, file);
	}

	/** A new file with a Folder's name is the script that those children are nested in, whether they have files or not. */
	private folderReplacedBy({ folder, stem }: FoundFile, parent: string): StudioNode | undefined {
		const { tree } = this.session;
		const beside = this.changes.keptFolders.get(`${folder}/${stem}`);
		if (beside) {
			const node = this.placed.has(beside.id) ? undefined : tree.get(beside.id);
			return node?.className === "Folder" && !isDisplaced(beside, node) ? node : undefined;
		}
		return this.unclaimed(parent, stem).find(
			(node) => node.className === "Folder" && tree.children(node.id).length > 0 && !tree.holdsScripts(node),
		);
	}

	private planMove(entry: Entry, parent: string, path: string, file?: FoundFile): void {
		const node = this.session.tree.get(entry.id)!;
		const stem = file?.stem ?? posix.basename(path);
		const name = stem.normalize() === entry.stem.normalize() ? entry.name : nameFor(stem);
		const target = { parent, name, className: file?.className ?? entry.className };
		const source = file && textToPush(this.session, node, entry.hash, file, false);
		const hash = source === undefined ? entry.hash : file?.reading.hash;
		const moved = { ...entry, ...target, stem, suffix: file?.suffix, hash };
		// If Studio moved it too, or put its new parent inside it, Studio wins: the ledger only notes where the file is.
		const isOverruled = isDisplaced(entry, node) || this.willBeInside(parent, entry.id);
		const movesInStudio = !isOverruled && isDisplaced(moved, node);
		const needsOperation = movesInStudio || source !== undefined;
		const operation = needsOperation ? updateOf(node, { ...(movesInStudio ? target : {}), source }) : undefined;
		if (isOverruled && isDisplaced(moved, node) && (name !== entry.name || parent !== entry.parent)) {
			this.session.tell(`${path} was also moved in Studio, so it follows ${this.session.tree.fullName(node)}.`);
		}
		this.add(path, moved, operation, file);
	}

	private willBeInside(id: string, ancestor: string): boolean {
		const parent = this.newParents.get(id) ?? this.session.tree.get(id)?.parent;
		return id === ancestor || (parent !== undefined && this.willBeInside(parent, ancestor));
	}

	/** The instance that a folder stands for. Nothing if Studio has deleted it, or lacks it and `create` is false. */
	private ownerOf(path: string, create: boolean): string | undefined {
		const { tree } = this.session;
		const known = this.owners.get(path);
		if (known !== undefined) {
			if (known === ROOT_ID || this.placed.has(known) || tree.get(known)) return known;
			this.isWaiting = true;
			return undefined;
		}
		const parent = this.ownerOf(posix.dirname(path), create);
		if (parent === undefined) return undefined;

		const stem = posix.basename(path);
		const twins = this.unclaimed(parent, stem);
		const twin = twins.find((node) => tree.holdsScripts(node)) ?? twins.at(0);
		const moved = this.changes.movedFolders.get(path);
		if (twin) {
			this.add(path, { ...twin, stem, hash: undefined });
		} else if (moved) {
			this.planMove(moved, parent, path);
		} else if (create && parent !== ROOT_ID) {
			const state = { id: randomUUID(), parent, name: nameFor(stem), className: "Folder" };
			this.add(path, { ...state, stem }, { kind: "create", ...state, revision: FIRST_REVISION });
		}
		return this.owners.get(path);
	}

	/** The children of `parent` that this stem could name and that have no file, or no folder, yet. */
	private unclaimed(parent: string, stem: string, scriptClass?: string): StudioNode[] {
		const { ledger, tree } = this.session;
		const byStem = this.childrenByStem.get(parent) ?? groupBy(tree.children(parent), (node) => stemFor(node.name));
		this.childrenByStem.set(parent, byStem);
		return (byStem.get(stemFor(nameFor(stem))) ?? []).filter((node) => {
			const entry = ledger.get(node.id);
			if (this.placed.has(node.id)) return false;
			if (scriptClass === undefined) return !entry;
			const lacksFile = !entry || (entry.suffix === undefined && entry.parent === parent && entry.stem === stem);
			return node.className === scriptClass && lacksFile;
		});
	}

	private add(path: string, place: Entry, operation?: Operation, file?: FoundFile): void {
		const { ledger, tree, lastWriter } = this.session;
		const { id, parent, name, className, stem, suffix, hash } = place;
		this.placed.set(id, parent);
		if (operation && "parent" in operation) this.newParents.set(id, operation.parent);
		this.offerFolder(file ? `${file.folder}/${stem}` : path, id);
		const commit = () => {
			// The step for its folder may have failed, and then it is planned again.
			if (parent !== ROOT_ID && ledger.folderOf(parent) !== posix.dirname(path)) return;
			evictRivals(this.session, place);
			const givesText = operation && "source" in operation && operation.source !== undefined;
			ledger.put({ id, parent, name, className, stem, suffix, hash, isFromDisk: givesText || place.isFromDisk });
			ledger.setOrphan(path, undefined);
			if (givesText) lastWriter.set(id, "disk");
			tree.markChanged(id);
		};
		this.steps.push({ path, version: file?.reading.hash, operation, commit });
	}
}
