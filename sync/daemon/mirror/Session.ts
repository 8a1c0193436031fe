import { type Place, ROOT_ID } from "../../shared/protocol";
import { FolderReader, type Survey } from "../disk/FolderReader";
import { nameFor } from "../disk/fileNames";
import type { Reading } from "../disk/readScript";
import type { SyncFolder } from "../disk/SyncFolder";
import type { Log } from "../log";
import { NameIndex } from "../matching/NameIndex";
import type { StudioLink } from "../net/StudioLink";
import type { Settings } from "../settings";
import type { Ledger } from "../state/Ledger";
import type { Entry } from "../state/stateFile";
import type { StudioNode, StudioTree } from "../state/StudioTree";
import { StudioEdits } from "./StudioEdits";

/** Git makes them longer where a rename is part of the conflict. */
const MERGE_MARKS = /^<{7,} .*?^={7,}$.*?^>{7,} /ms;

/** Whether Studio has renamed, moved or replaced an instance since the two sides last agreed. */
export function isDisplaced(entry: Entry, node: StudioNode): boolean {
	return entry.parent !== node.parent || entry.name !== node.name || entry.className !== node.className;
}

/** What the steps of one connection share. */
export class Session {
	readonly tree: StudioTree;
	readonly reader: FolderReader;
	/**
	 * Which side last wrote each script. A side may replace its own text freely, but the other side's goes to the
	 * trash first: an undo, a stale editor tab or a place closed unsaved would otherwise erase it.
	 */
	readonly lastWriter = new Map<string, "disk" | "studio">();
	/** By path, the version that Studio turned down. It is not sent again until the file is next saved. */
	readonly rejected = new Map<string, string | undefined>();
	readonly studioEdits = new StudioEdits();
	/** The parents and names, as `parent name`, of instances that cannot be told apart. They get no files meanwhile. */
	readonly undecided = new Set<string>();
	/** The paths that the user knows to be waiting for Studio. */
	readonly waiting = new Set<string>();
	/** The Roblox packages that the user knows to be modified. */
	readonly changedPackages = new Set<string>();
	/** Everything that was reported as not synced. */
	readonly problems = new Set<string>();
	/** The folders of server packages that the user knows clients to receive. */
	readonly exposedFolders = new Set<string>();
	/** By script, so that a change that has to wait does not fill the trash with one text. */
	private readonly trashed = new Map<string, { hash?: string; copy: string }>();

	constructor(
		readonly settings: Settings,
		readonly folder: SyncFolder,
		readonly ledger: Ledger,
		readonly link: StudioLink,
		readonly place: Place,
		readonly log: Log,
	) {
		this.tree = link.tree;
		this.reader = new FolderReader(folder.root, folder.packages);
	}

	/** Tells the user in the terminal and in Studio's output. */
	tell(text: string): void {
		this.log.warn(text);
		this.link.send({ type: "notice", text, isWarning: true });
	}

	inform(text: string): void {
		this.log.info(text);
		this.link.send({ type: "notice", text, isWarning: false });
	}

	/** Like `tell`, but only once for each `version` of a lasting problem. */
	reportProblem(path: string, reason: string, version = ""): void {
		const text = `${path} is not synced: ${reason}.`;
		if (this.problems.has(text + version)) return;
		this.problems.add(text + version);
		this.tell(text);
	}

	/** Returns the text, or reports why there is none that Studio should have. */
	textOf(path: string, reading: Reading): string | undefined {
		const isHalfMerged = MERGE_MARKS.test(reading.text ?? "");
		const problem = isHalfMerged ? "it has the marks of an unfinished merge" : reading.problem;
		if (problem === undefined) return reading.text;
		this.reportProblem(path, problem, reading.hash);
		return undefined;
	}

	/** Returns where the text is, unless there is none. */
	trashStudioText({ id, source, hash }: StudioNode, path: string): string | undefined {
		if (!source) return undefined;
		if (this.trashed.get(id)?.hash !== hash)
			this.trashed.set(id, { hash, copy: this.folder.trash.keep(path, source) });
		return this.trashed.get(id)?.copy;
	}

	survey(): Survey {
		const services = new Set(this.tree.children(ROOT_ID).map((service) => service.name));
		const names = new NameIndex(this);
		const survey = this.reader.survey((name) => services.has(nameFor(name)) || !!this.ledger.atFolder(name), {
			// What Studio has just renamed or deleted still has its files.
			isInStudio: (folder) => names.atFolder(folder).length > 0 || !!this.ledger.atFolder(folder),
			isSynced: (path) => !!(this.ledger.atFile(path) ?? this.ledger.atFolder(path)),
		});
		for (const service of this.ledger.children(ROOT_ID)) {
			if (survey.folders.has(service.stem)) continue;
			// A service cannot be renamed, and trying to must not count as deleting all of its scripts.
			const renamed = survey.outside.find((path) => this.holdsFilesOf(service, path));
			if (renamed !== undefined) survey.closed.set(service.stem, `its folder is now ${renamed}; rename it back`);
		}
		for (const [path, reason] of [...survey.closed, ...survey.skipped]) this.reportProblem(path || ".", reason);
		for (const path of survey.outside) this.reportProblem(path, "only the folders of synced services are");
		return survey;
	}

	/** Gives the folder to this place. A local copy of a published place does not erase the place id. */
	claimFolder(): void {
		this.ledger.save({
			place: { ...this.place, placeId: this.place.placeId || (this.ledger.place?.placeId ?? 0) },
		});
	}

	private holdsFilesOf(service: Entry, folder: string): boolean {
		const files = this.ledger.descendants(service.id).flatMap((entry) => this.ledger.fileOf(entry) ?? []);
		return files.some((file) => this.folder.read(folder + file.slice(service.stem.length)));
	}
}
