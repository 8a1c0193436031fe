import { type Dirent, existsSync, lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { hasCode, messageOf } from "../errors";
import { isHidden, parseFileName } from "./fileNames";
import { whyLeftOut } from "./leftOut";
import { type Knowledge, type Packages, PROJECT_FILES } from "./Packages";
import { IS_LINK, type Reading, readScript, statOf } from "./readScript";

export interface Survey {
	files: Map<string, Reading>;
	/** With the stamp of each. */
	folders: Map<string, string | undefined>;
	/** Links and unreadable folders, with the reason. What is behind them is unknown, not deleted. */
	closed: Map<string, string>;
	/** What lies at the top of the folder and is not a service. */
	outside: string[];
	/** What else is not synced, with the reason. */
	skipped: Map<string, string>;
}

/**
 * What a folder keeps when it is renamed, and what no folder made later has. File numbers alone will not do, since a
 * new folder often gets the number of the one just deleted. Nothing if the file system keeps no times of creation.
 */
export function folderStamp(folder: string): string | undefined {
	const stats = lstatSync(folder, { bigint: true, throwIfNoEntry: false });
	return stats?.birthtimeNs ? `${stats.ino} ${stats.birthtimeNs}` : undefined;
}

/** Lists the script files of a folder, reading only those that have changed since the last time. */
export class FolderReader {
	private known = new Map<string, { stamp: string; reading: Reading }>();

	constructor(
		private readonly root: string,
		private readonly packages: Packages,
	) {}

	/** A file's times can be too coarse to show a second save, so a reported change always forces a read. */
	forget(path: string): void {
		this.known.delete(path);
	}

	survey(isService: (name: string) => boolean, knowledge: Knowledge): Survey {
		const survey: Survey = {
			files: new Map(),
			folders: new Map(),
			closed: new Map(),
			outside: [],
			skipped: new Map(),
		};
		const before = this.known;
		this.known = new Map();
		this.packages.clear();

		const addFile = (path: string) => {
			const file = this.absolute(path);
			const stats = statOf(file);
			const stamp = `${stats?.ino} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
			const known = before.get(path);
			const reading = known?.stamp === stamp ? known.reading : readScript(file);
			if (!reading) return;
			survey.files.set(path, reading);
			if (reading.text !== undefined) this.known.set(path, { stamp, reading });
		};
		const leaveOut = (item: Dirent, path: string) => {
			const reason = whyLeftOut(item, path, this.absolute(path));
			if (reason !== undefined) survey.skipped.set(this.packages.toDisk(path), reason);
		};
		const addFolder = (folder: string) => {
			try {
				for (const item of this.list(folder, survey, knowledge)) {
					if (folder === "" && item.name.startsWith(".")) continue;
					const path = folder === "" ? item.name : `${folder}/${this.packages.aliasOf(folder, item.name)}`;
					if (folder === "" && !isService(path)) {
						if (item.isDirectory() || parseFileName(path)) survey.outside.push(path);
					} else if (isHidden(item.name)) {
						leaveOut(item, path);
					} else if (path.includes("\uFFFD") && !statOf(this.absolute(path))) {
						survey.skipped.set(path, "its name is not UTF-8");
					} else if (item.isDirectory()) addFolder(path);
					else if (parseFileName(path)) addFile(path);
					else if (item.isSymbolicLink()) survey.closed.set(path, IS_LINK);
					else leaveOut(item, path);
				}
				survey.folders.set(folder, folderStamp(this.absolute(folder)));
			} catch (error) {
				if (!hasCode(error, "ENOENT", "ENOTDIR")) survey.closed.set(folder, messageOf(error));
			}
		};
		addFolder("");
		return survey;
	}

	private absolute(path: string): string {
		return join(this.root, this.packages.toDisk(path));
	}

	private list(folder: string, survey: Survey, knowledge: Knowledge): Dirent[] {
		const items = readdirSync(this.absolute(folder), { withFileTypes: true });
		const names = items.map((item) => item.name);
		const selection = this.packages.open(folder, names, knowledge);
		if (!selection) return items;
		const { listed, others } = selection;
		for (const name of others) {
			survey.skipped.set(`${folder}/${name}`, "what a package's project adds from elsewhere is not read");
		}
		const code = this.absolute(`${folder}/`);
		if (!existsSync(code)) {
			survey.skipped.set(folder, `the "$path" in its project is not there`);
			return [];
		}
		return readdirSync(code, { withFileTypes: true }).filter(({ name }) => {
			if (!listed) return !PROJECT_FILES.includes(name);
			// The file of a script that was added in Studio must not seem to have been deleted.
			return listed.has(name) || knowledge.isInStudio(`${folder}/${parseFileName(name)?.stem ?? name}`);
		});
	}
}
