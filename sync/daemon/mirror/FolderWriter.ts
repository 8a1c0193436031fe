import { isScriptClass, ROOT_ID } from "../../shared/protocol";
import { isInitSuffix, stemFor, suffixFor } from "../disk/fileNames";
import { folderStamp } from "../disk/FolderReader";
import { isInstalled } from "../disk/Packages";
import { messageOf } from "../errors";
import type { Entry } from "../state/stateFile";
import type { StudioNode } from "../state/StudioTree";
import { NameChooser } from "./NameChooser";
import { retireFile, writeScript } from "./scriptFiles";
import { isDisplaced, type Session } from "./Session";

/** The disk has changed under an entry. The scanner decides what that means before anything is written there. */
class Postponed extends Error {}

/** One pass that makes the folder follow the instances that changed in Studio. */
export class FolderWriter {
	private readonly settled = new Set<string>();
	private names: NameChooser;
	private readonly numbered: StudioNode[] = [];
	private readonly vacated: string[] = [];

	constructor(
		private readonly session: Session,
		private readonly isConnecting: boolean,
	) {
		this.names = new NameChooser(session);
	}

	run(ids: Set<string>): void {
		const { ledger, tree } = this.session;
		// Deletions go first, to free their names.
		for (const id of ids) this.attempt(id, () => this.retire(id));
		this.prune();
		for (const id of ids) {
			const node = tree.get(id);
			if (node && (node.source !== undefined || ledger.get(id))) this.attempt(id, () => this.settle(node));
		}
		this.prune();
		// A name may have been freed later in the pass, as when two scripts swap names.
		this.names = new NameChooser(this.session);
		for (const node of this.numbered.splice(0))
			this.attempt(node.id, () => this.relocate(node, ledger.get(node.id)));
	}

	private attempt(id: string, action: () => void): void {
		const { tree, ledger } = this.session;
		try {
			action();
		} catch (error) {
			tree.markChanged(id);
			if (error instanceof Postponed) return;
			const node = tree.get(id);
			this.session.reportProblem(node ? tree.fullName(node) : ledger.folderOf(id), messageOf(error));
		}
	}

	private retire(id: string): void {
		const entry = this.session.ledger.get(id);
		const node = this.session.tree.get(id);
		if (!entry || (node && (entry.suffix === undefined || isScriptClass(node.className)))) return;
		if (entry.suffix !== undefined) retireFile(this.session, entry, this.isConnecting);
		this.vacated.push(id);
	}

	/** Forgets the folders that Studio has left without scripts, and removes them unless they hold other files. */
	private prune(): void {
		const { ledger, folder, tree } = this.session;
		for (const id of this.vacated.splice(0)) {
			this.attempt(id, () => {
				for (
					let entry = ledger.get(id);
					entry && !ledger.hasChildren(entry.id);
					entry = ledger.get(entry.parent)
				) {
					const path = ledger.folderOf(entry.id);
					const isScript = entry.suffix !== undefined || tree.get(entry.id)?.source !== undefined;
					if (!isScript) {
						if (!isScriptClass(entry.className)) ledger.formers.set(path, entry);
						ledger.drop(entry.id);
					}
					folder.removeIfEmpty(path);
					if (isScript) break;
				}
			});
		}
	}

	private settle(node: StudioNode): void {
		if (this.settled.has(node.id)) return;
		const { ledger, tree, undecided } = this.session;
		const parent = tree.get(node.parent);
		const before = ledger.get(node.id);
		if (!before && undecided.has(`${node.parent} ${node.name}`)) throw new Postponed();
		if (parent) this.settle(parent);
		const isInPlace = before && !isDisplaced(before, node) && this.suffixAfter(before, node) === before.suffix;
		const entry = isInPlace ? before : this.relocate(node, before);

		if (node.source !== undefined && (entry.suffix === undefined || entry.hash !== node.hash)) {
			// Relocating has just looked.
			if (isInPlace) this.mustExist(ledger.fileOf(entry) ?? ledger.folderOf(entry.parent));
			writeScript(this.session, entry, node, this.isConnecting);
		}
		this.settled.add(node.id);
	}

	/** A file keeps the suffix that the user gave it, until its class or the extension setting changes. */
	private suffixAfter(entry: Entry, { className }: StudioNode): string | undefined {
		const { ledger, settings } = this.session;
		const { suffix } = entry;
		const [from, to] = [ledger.extension, settings.scriptExtension];
		if (suffix !== undefined && entry.className !== className) {
			return isInitSuffix(suffix)
				? `/init${suffixFor(className, to).replace(".module", "")}`
				: suffixFor(className, to);
		}
		const follows =
			from !== undefined && from !== to && suffix?.endsWith(from) && !isInstalled(ledger.fileOf(entry)!);
		return follows ? suffix!.slice(0, -from.length) + to : suffix;
	}

	/** Gives an instance a free name in its parent's folder, and moves its file and folder there. */
	private relocate(node: StudioNode, before: Entry | undefined): Entry {
		const { ledger, folder } = this.session;
		const { id, parent, name, className } = node;
		const oldFile = before && ledger.fileOf(before);
		const oldFolder = before && ledger.hasFolder(before) ? ledger.folderOf(id) : undefined;
		for (const path of [oldFile, oldFolder]) if (path !== undefined) this.mustExist(path);
		this.openFolder(parent);

		const suffix = before && this.suffixAfter(before, node);
		const belongings = { file: oldFile, folder: oldFolder, suffix };
		const stem = this.names.choose(
			node,
			belongings,
			this.settled.has(id) ? undefined : (before ?? ledger.formers.of(id)),
		);
		if (before && stem !== before.stem && stem !== stemFor(name)) this.numbered.push(node);

		const path = ledger.pathIn(parent, stem);
		// Files move before the ledger says so: after a crash in between, that reads as a move that Studio also made.
		// An `init` file goes along with its folder.
		const newFile = isInitSuffix(suffix) ? oldFolder! + suffix : path + suffix;
		if (oldFile !== undefined) folder.move(oldFile, newFile);
		try {
			if (oldFolder !== undefined) folder.move(oldFolder, path);
			else if (!isScriptClass(className)) folder.makeFolder(path);
		} catch (error) {
			if (oldFile !== undefined) folder.move(newFile, oldFile);
			throw error;
		}
		const stamp = isScriptClass(className) ? undefined : folderStamp(folder.absolute(path));
		const entry = { ...before, id, parent, name, className, stem, suffix, stamp };
		if (before && ledger.folderOf(id) !== path) ledger.noteFormers(before);
		ledger.put(entry);
		if (before && before.parent !== parent) this.vacated.push(before.parent);
		if (before) this.session.log.debug(`From Studio: move to ${path}${suffix ?? ""}`);
		return entry;
	}

	/** Makes sure that an instance has a folder of its own for its children. */
	private openFolder(id: string): void {
		const { ledger, tree, folder } = this.session;
		const entry = ledger.get(id);
		if (id === ROOT_ID || !entry) return this.mustExist("");
		if (ledger.hasFolder(entry)) return this.mustExist(ledger.folderOf(id));
		this.mustExist(ledger.fileOf(entry) ?? ledger.folderOf(entry.parent));
		// Files made by hand can share a stem, like `Gun.server.luau` and `Gun.client.luau`, but not a folder.
		if (ledger.namesakes(entry.parent, entry.stem).some((other) => ledger.hasFolder(other)))
			this.relocate(tree.get(id)!, entry);
		folder.makeFolder(ledger.folderOf(id));
	}

	private mustExist(path: string): void {
		if (!this.session.folder.stat(path) || !this.session.ledger.isOnDisk) throw new Postponed();
	}
}
