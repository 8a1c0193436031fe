import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import { FIRST_REVISION, type Operation, ROOT_ID } from "../../shared/protocol";
import { childFolderOf, depthOf, isInitSuffix, nameFor, parseFileName } from "../disk/fileNames";
import { TwinFinder } from "../matching/TwinFinder";
import type { Entry } from "../state/stateFile";
import { arrivalStep } from "./arrivalStep";
import type { FolderChanges, FoundFile } from "./compareFolder";
import { textToPush, updateOf } from "./planEdit";
import type { Step } from "./push";
import { isDisplaced, type Session } from "./Session";

/** What a new file that matches no script becomes. `build` creates it too, and also lets files win conflicts. */
export type ArrivalMode = "create" | "orphan" | "build";

const naturalOrder = new Intl.Collator("en", { numeric: true });

/** Parents first, and `Name` before `Name~2` before `Name~10`. */
function inTreeOrder(files: Iterable<FoundFile>): FoundFile[] {
	const keyOf = (file: FoundFile) => childFolderOf(file).replaceAll("/", "\t");
	return [...files].sort((a, b) => depthOf(a.folder) - depthOf(b.folder) || naturalOrder.compare(keyOf(a), keyOf(b)));
}

/** The name and class of an entry at a new path. They change only if its stem, or the class that its suffix says, does. */
function identityAt(entry: Entry | undefined, stem: string, file?: FoundFile): { name: string; className: string } {
	const keepsClass = entry && (!file || parseFileName(`_${entry.suffix}`)?.className === file.className);
	return {
		name: entry && stem.normalize() === entry.stem.normalize() ? entry.name : nameFor(stem),
		className: keepsClass ? entry.className : (file?.className ?? "Folder"),
	};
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
	/** The folders of instances that cannot be told from their namesakes. */
	private readonly undecided = new Set<string>();
	private readonly twins: TwinFinder;

	constructor(
		private readonly session: Session,
		private readonly changes: FolderChanges,
		private readonly mode: ArrivalMode,
	) {
		const files = inTreeOrder(changes.addedFiles.values());
		this.twins = new TwinFinder(session, changes, files, this.placed, this.owners);
		session.undecided.clear();
		for (const [path, entry] of changes.keptFolders) this.owners.set(path, entry.id);
		if (changes.addedFiles.size === 0) return;
		for (const [path, { entry }] of changes.keptFiles) {
			this.offerFolder(path.slice(0, -entry.suffix!.length), entry.id);
		}
		for (const file of files) this.planFile(file);
	}

	private offerFolder(path: string, id: string): void {
		if (!this.owners.has(path)) this.owners.set(path, id);
	}

	private planFile(file: FoundFile): void {
		const { session, mode } = this;
		const { path, reading, stem } = file;
		const moved = this.changes.movedFiles.get(path);
		if (moved) {
			const parent = this.ownerOf(file.folder, true);
			if (parent !== undefined) this.planMove(moved, parent, path, file);
			return;
		}

		const existing = this.ownerOf(file.folder, false);
		const twin = existing === undefined ? undefined : this.twins.ofFile(file, existing);
		if (twin === "undecided") return this.leaveUndecided(path, childFolderOf(file));
		if (existing === undefined && this.undecided.has(file.folder)) return;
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

		const mayReplace = mode === "create" || isInitSuffix(file.suffix);
		const folder = mayReplace ? this.twins.folderReplacedBy(file, parent) : undefined;
		const former = folder ? session.ledger.formers.at(path) : this.twins.formerOf(path, file);
		const { name, className } = identityAt(former, stem, file);
		const state = { id: (folder ?? former)?.id ?? randomUUID(), parent, name: folder?.name ?? name, className };
		const operation: Operation = folder
			? updateOf(folder, { className, source })
			: { kind: "create", ...state, revision: FIRST_REVISION, source };
		this.add(path, { ...state, stem, suffix: file.suffix, hash: reading.hash }, operation, file);
	}

	private leaveUndecided(path: string, folder: string): void {
		const name = nameFor(posix.basename(folder));
		this.undecided.add(folder);
		this.session.reportProblem(
			path,
			`it cannot be told which of the instances named ${name} it is, if any, so both sides stay as they are. ` +
				"Give them names of their own, in Studio and on disk",
		);
	}

	private planMove(entry: Entry, parent: string, path: string, file?: FoundFile): void {
		const node = this.session.tree.get(entry.id)!;
		const stem = file?.stem ?? posix.basename(path);
		const former = this.session.ledger.formers.at(path);
		// A stem that had to be shortened does not say the name.
		const { name } = identityAt(former?.id === entry.id ? former : entry, stem);
		const target = { parent, name, className: identityAt(entry, stem, file).className };
		const source = file && textToPush(this.session, node, entry.hash, file, false);
		const hash = source === undefined ? entry.hash : file?.reading.hash;
		const moved = { ...entry, ...target, stem, suffix: file?.suffix, hash };
		// If Studio moved it too, or put its new parent inside it, Studio wins: the ledger only notes where the file is.
		const isOverruled = isDisplaced(entry, node) || this.willBeInside(parent, entry.id);
		const movesInStudio = !isOverruled && isDisplaced(moved, node);
		const needsOperation = movesInStudio || source !== undefined;
		const operation = needsOperation ? updateOf(node, { ...(movesInStudio ? target : {}), source }) : undefined;
		if (isOverruled && isDisplaced(moved, node) && (target.name !== entry.name || parent !== entry.parent)) {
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
		const { tree, ledger } = this.session;
		const known = this.owners.get(path);
		if (known !== undefined) {
			if (known === ROOT_ID || this.placed.has(known) || tree.get(known)) return known;
			this.isWaiting = true;
			return undefined;
		}
		const parent = this.undecided.has(path) ? undefined : this.ownerOf(posix.dirname(path), create);
		if (this.undecided.has(posix.dirname(path))) this.undecided.add(path);
		if (parent === undefined) return undefined;

		const stem = posix.basename(path);
		const moved = this.changes.movedFolders.get(path);
		const isRenumbered = moved?.parent === parent && moved.name === nameFor(stem);
		const isTakenBack = moved !== undefined && moved.id === ledger.formers.at(path)?.id;
		const twin = isRenumbered || isTakenBack ? undefined : this.twins.ofFolder(path, parent);
		const arriving = moved ?? (twin === undefined && this.mode === "create" ? this.twins.strayOf(path) : undefined);
		if (typeof twin === "object") {
			this.add(path, { ...twin, stem, hash: undefined });
		} else if (arriving) {
			this.planMove(arriving, parent, path);
		} else if (twin === "undecided") {
			this.leaveUndecided(path, path);
		} else if (create && parent !== ROOT_ID) {
			const former = this.twins.formerOf(path);
			const { name } = identityAt(former, stem);
			const state = { id: former?.id ?? randomUUID(), parent, name, className: "Folder" };
			this.add(path, { ...state, stem }, { kind: "create", ...state, revision: FIRST_REVISION });
		}
		return this.owners.get(path);
	}

	private add(path: string, place: Entry, operation?: Operation, file?: FoundFile): void {
		const { id, parent } = place;
		this.placed.set(id, parent);
		if (operation && "parent" in operation) this.newParents.set(id, operation.parent);
		this.offerFolder(file ? childFolderOf(file) : path, id);
		const stamp = this.changes.stamps.get(path);
		this.steps.push(arrivalStep(this.session, path, { ...place, stamp }, operation, file));
	}
}
