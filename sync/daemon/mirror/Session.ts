import { type Place, ROOT_ID } from "../../shared/protocol";
import { FolderReader, type Reading, type Survey } from "../disk/FolderReader";
import { nameFor } from "../disk/fileNames";
import type { SyncFolder } from "../disk/SyncFolder";
import type { Log } from "../log";
import type { StudioLink } from "../net/StudioLink";
import type { Settings } from "../settings";
import type { Ledger } from "../state/Ledger";
import type { Entry } from "../state/stateFile";
import type { StudioNode, StudioTree } from "../state/StudioTree";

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
	/** By script, the entry of a missing file that is about to be written again. */
	readonly restored = new Map<string, Entry>();
	/** Everything that was reported as not synced. */
	readonly problems = new Set<string>();
	/** By script, so that a change that has to wait does not fill the trash with one text. */
	private readonly trashedHashes = new Map<string, string | undefined>();

	constructor(
		readonly settings: Settings,
		readonly folder: SyncFolder,
		readonly ledger: Ledger,
		readonly link: StudioLink,
		readonly place: Place,
		readonly log: Log,
	) {
		this.tree = link.tree;
		this.reader = new FolderReader(folder.root);
	}

	/** Tells the user in the terminal and in Studio's output. */
	tell(text: string): void {
		this.log.warn(text);
		this.link.send({ type: "notice", text, isWarning: true });
	}

	/** Like `tell`, but only once for each `version` of a lasting problem. */
	reportProblem(path: string, reason: string, version = ""): void {
		const text = `${path} is not synced: ${reason}.`;
		if (this.problems.has(text + version)) return;
		this.problems.add(text + version);
		this.tell(text);
	}

	/** Returns the text, or reports why there is none. */
	textOf(path: string, reading: Reading): string | undefined {
		if (reading.problem !== undefined) this.reportProblem(path, reading.problem, reading.hash);
		return reading.text;
	}

	trashStudioText(node: StudioNode, path: string): void {
		if (node.source && this.trashedHashes.get(node.id) !== node.hash) this.folder.trashText(path, node.source);
		this.trashedHashes.set(node.id, node.hash);
	}

	survey(): Survey {
		const services = new Set(this.tree.children(ROOT_ID).map((service) => service.name));
		const survey = this.reader.survey((name) => services.has(nameFor(name)) || !!this.ledger.atFolder(name));
		for (const service of this.ledger.children(ROOT_ID)) {
			if (survey.folders.has(service.stem)) continue;
			// A service cannot be renamed, and trying to must not count as deleting all of its scripts.
			const renamed = survey.outside.find((path) => this.holdsFilesOf(service, path));
			if (renamed !== undefined) survey.closed.set(service.stem, `its folder is now ${renamed}; rename it back`);
		}
		for (const [path, reason] of survey.closed) this.reportProblem(path || ".", reason);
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
