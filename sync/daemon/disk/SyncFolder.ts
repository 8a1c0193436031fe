import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { hasCode, UserError } from "../errors";
import { foldersAbove } from "./fileNames";
import { Packages } from "./Packages";
import { patiently } from "./patiently";
import { IS_LINK, type Reading, readScript, statOf } from "./readScript";
import type { Trash } from "./Trash";
import { writeAtomically } from "./writeAtomically";

export const STATE_FOLDER = ".bytelane-sync";
const DRAFT = `${STATE_FOLDER}/draft`;
/** A second name for a file while it is being replaced. */
const DISPLACED = `${STATE_FOLDER}/displaced`;
/** The longest file name that has room for a conflict mark, within the 255 bytes of file systems. */
const MAX_MARKED_BYTES = 240;

/** Every change to the sync folder. Paths start at its root, and nothing is written through a link. */
export class SyncFolder {
	readonly root: string;
	readonly packages: Packages;

	constructor(
		root: string,
		mayCreate: boolean,
		readonly trash: Trash,
	) {
		if (!fs.existsSync(root) && mayCreate) fs.mkdirSync(root, { recursive: true });
		if (!fs.statSync(root, { throwIfNoEntry: false })?.isDirectory()) {
			throw new UserError(`${root} is not a folder. Name the one that holds the scripts with --dir.`);
		}
		this.root = fs.realpathSync.native(root);
		this.packages = new Packages(this.root);
		this.prepare();
	}

	prepare(): void {
		fs.mkdirSync(this.root, { recursive: true });
		this.makeFolder(STATE_FOLDER);
		writeAtomically(this.statePath(".gitignore"), "*\n");
	}

	/** Tidies up after a daemon that was killed while it replaced a file. */
	rescueLeftovers(): void {
		this.remove(DRAFT);
		this.rescueDisplaced();
	}

	statePath(name: string): string {
		return join(this.root, STATE_FOLDER, name);
	}

	absolute(path: string): string {
		return join(this.root, this.packages.toDisk(path));
	}

	stat(path: string): fs.Stats | undefined {
		return statOf(this.absolute(path));
	}

	list(folder: string): string[] {
		return fs.readdirSync(this.absolute(`${folder}/`));
	}

	/** The link or file that stands where one of the path's folders should be. */
	obstacleTo(path: string): string | undefined {
		for (let end = path.indexOf("/"); end !== -1; end = path.indexOf("/", end + 1)) {
			if (this.stat(path.slice(0, end))?.isDirectory() === false) return path.slice(0, end);
		}
		return undefined;
	}

	read(path: string): Reading | undefined {
		return this.obstacleTo(path) === undefined ? readScript(this.absolute(path)) : undefined;
	}

	makeFolder(path: string): void {
		const folder = this.packages.toDisk(`${path}/`).slice(0, -1);
		if ([folder, ...foldersAbove(folder)].every((name) => statOf(join(this.root, name))?.isDirectory())) return;
		this.mustBeClear(`${path}/`);
		patiently(() => fs.mkdirSync(this.absolute(`${path}/`), { recursive: true }));
	}

	removeIfEmpty(folder: string): void {
		try {
			if (this.obstacleTo(`${folder}/`) === undefined) patiently(() => fs.rmdirSync(this.absolute(folder)));
		} catch (error) {
			if (!hasCode(error, "ENOENT", "ENOTEMPTY", "EEXIST")) throw error;
		}
	}

	/** Whether moving `from` to `to` would replace nothing. They are one file when only the case changes. */
	isFree(to: string, from?: string): boolean {
		const identityOf = (path: string) => fs.lstatSync(this.absolute(path), { bigint: true }).ino;
		if (!this.stat(to)) return true;
		return from !== undefined && this.stat(from) !== undefined && identityOf(to) === identityOf(from);
	}

	move(from: string, to: string): void {
		if (from === to) return;
		this.mustBeClear(from);
		this.makeFolder(dirname(to));
		if (!this.isFree(to, from)) throw new Error(`${to} is in the way`);
		patiently(() => fs.renameSync(this.absolute(from), this.absolute(to)));
		this.packages.move(from, to);
	}

	/**
	 * Writes a script in one step. A file that was there is judged only after it has been swapped out, so that an edit
	 * saved at the last moment is still seen. Returns where that file went, if it was kept.
	 */
	write(path: string, text: string, judge: (old: Reading) => "discard" | "trash" | "conflict"): string | undefined {
		this.makeFolder(dirname(path));
		this.writeDraft(text);
		if (this.tryLink(DRAFT, path)) return void this.remove(DRAFT);

		this.rescueDisplaced();
		const stats = this.stat(path);
		if (stats?.isDirectory()) throw new Error(`the folder ${path} is in the way`);
		if (stats?.isFile()) fs.chmodSync(this.absolute(DRAFT), stats.mode);
		if (stats && !(stats.isFile() && this.tryLink(path, DISPLACED))) this.move(path, DISPLACED);
		try {
			patiently(() => fs.renameSync(this.absolute(DRAFT), this.absolute(path)));
		} catch (error) {
			// Windows refuses while another program holds the file, and each retry would add a copy to the trash.
			if (stats && this.stat(path)) this.remove(DISPLACED);
			throw error;
		}

		const old = this.read(DISPLACED);
		if (!old) return undefined;
		const verdict = judge(old);
		if (verdict === "discard") return void this.remove(DISPLACED);
		return verdict === "trash" ? this.discard(DISPLACED, path) : this.setAside(DISPLACED, path);
	}

	/** Moves a file to a name beside `path` that is not a script's, or failing that to the trash. Returns where. */
	setAside(from: string, path = from): string {
		if (Buffer.byteLength(basename(path)) > MAX_MARKED_BYTES) return this.discard(from, path);
		// Git does not track the copy beside it, so `git clean` deletes that.
		if (this.stat(from)?.isFile())
			this.trash.keep(
				path,
				patiently(() => fs.readFileSync(this.absolute(from))),
			);
		let target = `${path}.conflict`;
		for (let copy = 2; this.stat(target); copy++) target = `${path}.conflict-${copy}`;
		this.move(from, target);
		return this.packages.toDisk(target);
	}

	/** Moves a file into the trash, filed under `path`. Returns where it is. */
	discard(from: string, path = from): string {
		this.mustBeClear(from);
		return this.trash.take(this.absolute(from), path);
	}

	private rescueDisplaced(): void {
		if (this.stat(DISPLACED)) this.discard(DISPLACED, "interrupted-write.luau");
	}

	/** A leftover draft may be a link to another file, so it is never written to. */
	private writeDraft(text: string): void {
		const create = () => patiently(() => fs.writeFileSync(this.absolute(DRAFT), text, { flag: "wx" }));
		try {
			create();
		} catch (error) {
			if (!hasCode(error, "EEXIST")) throw error;
			this.remove(DRAFT);
			create();
		}
	}

	private remove(path: string): void {
		try {
			patiently(() => fs.unlinkSync(this.absolute(path)));
		} catch (error) {
			if (!hasCode(error, "ENOENT")) throw error;
		}
	}

	/** Unlike a rename, a hard link never replaces a file. Some file systems have none. */
	private tryLink(from: string, to: string): boolean {
		try {
			fs.linkSync(this.absolute(from), this.absolute(to));
			return true;
		} catch {
			return false;
		}
	}

	private mustBeClear(path: string): void {
		const obstacle = this.obstacleTo(path);
		if (obstacle === undefined) return;
		throw new Error(
			`${obstacle} is in the way: ${this.stat(obstacle)?.isSymbolicLink() ? IS_LINK : "it is a file"}`,
		);
	}
}
