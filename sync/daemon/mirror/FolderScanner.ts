import { isScriptClass, ROOT_ID } from "../../shared/protocol";
import { parseFileName } from "../disk/fileNames";
import { bringChildrenAlong, bringLeftoversAlong } from "../matching/bringAlong";
import { findMoves } from "../matching/findMoves";
import { mayBeTraded } from "../matching/followTradedNumbers";
import type { Entry } from "../state/stateFile";
import { ArrivalPlanner } from "./ArrivalPlanner";
import { compareFolder, type FolderChanges, type FoundFile } from "./compareFolder";
import { planDeletions, restoreFile } from "./planDeletions";
import { planEdit } from "./planEdit";
import type { Step } from "./push";
import type { Session } from "./Session";

/** How long files must stay gone to count as deleted. Editors and Git remove files that they are about to rewrite. */
export const DELETION_DELAY_MS = 400;

/** Turns what happened on disk into steps for Studio. */
export class FolderScanner {
	/** Whether the last plan left something that needs another look soon. */
	isUnsettled = false;
	private missing = new Set<string>();
	private lastLossTime = 0;

	constructor(
		private readonly session: Session,
		private readonly onFolderRecreated: () => void,
	) {}

	/** A missing file that was touched may have come back and gone again, so its wait starts over. */
	notice(path: string): void {
		this.missing.delete(path);
	}

	/** Looks at these paths alone. Returns nothing unless all that happened to them is edits. */
	planEdits(paths: Iterable<string>): Step[] | undefined {
		const { ledger, folder } = this.session;
		const steps: Step[] = [];
		for (const path of paths) {
			const entry = ledger.atFile(path);
			const reading = parseFileName(path) && folder.read(path);
			if (entry && reading && !mayBeTraded(ledger, entry, reading.hash))
				steps.push(...planEdit(this.session, entry, path, reading));
			else if (entry || reading || path === "" || ledger.atFolder(path)) return undefined;
		}
		return steps;
	}

	/** Looks at the whole folder. */
	planEverything(): Step[] {
		const { session } = this;
		const { ledger } = session;
		let changes: FolderChanges;
		do {
			changes = compareFolder(session);
			findMoves(session, changes);
		} while (bringChildrenAlong(session, changes) || bringLeftoversAlong(session, changes));

		this.noteStamps(changes);
		this.noteFormers(changes);

		const isFirstConnection = ledger.place === undefined;
		const arrivals = new ArrivalPlanner(session, changes, isFirstConnection ? "orphan" : "create");
		for (const path of ledger.orphanPaths()) if (!session.folder.stat(path)) ledger.setOrphan(path, undefined);
		this.setOrphansAside(arrivals.orphans);
		if (isFirstConnection) session.claimFolder();
		const edits = [...changes.keptFiles].flatMap(([path, file]) =>
			planEdit(session, file.entry, path, file.reading),
		);
		const steps = [...edits, ...arrivals.steps];

		// A folder that Studio deleted lingers while it holds an entry, which may since have left.
		for (const { id } of [...changes.keptFolders.values(), ...changes.missingFolders.values()]) {
			if (!session.tree.get(id)) session.tree.markChanged(id);
		}

		const haveLossesSettled = this.haveLossesSettled(changes);
		this.isUnsettled = !haveLossesSettled || arrivals.isWaiting;
		// A folder that moved before its deletions were certain could take a deleted script onto the path of a new one.
		const isMoving = (entry?: Entry): boolean =>
			!!entry &&
			(arrivals.placed.has(entry.id) || changes.ousted.has(entry.id) || isMoving(ledger.get(entry.parent)));
		if (!haveLossesSettled) return [...changes.missingFiles.values()].some(isMoving) ? edits : steps;
		const isEmptied = changes.keptFolders.size + changes.addedFiles.size === 0 && ledger.hasChildren(ROOT_ID);
		if (ledger.isOnDisk && !(isEmptied && changes.missingFiles.size > 0)) {
			return [...steps, ...planDeletions(session, changes, arrivals.placed)];
		}
		this.restore(changes);
		return steps;
	}

	/** Git makes folders anew, and a later rename must still be known for one. */
	private noteStamps({ keptFolders, stamps }: FolderChanges): void {
		for (const [path, entry] of keptFolders) {
			const stamp = stamps.get(path);
			if (stamp !== entry.stamp && !isScriptClass(entry.className)) this.session.ledger.put({ ...entry, stamp });
		}
	}

	/** A switch of branches may bring them back. An ousted entry is noted only once it has given way. */
	private noteFormers({ missingFiles, movedFiles, missingFolders, ousted }: FolderChanges): void {
		const { ledger } = this.session;
		const containers = [...missingFolders.values()].filter((entry) => !isScriptClass(entry.className));
		for (const entry of [...missingFiles.values(), ...movedFiles.values(), ...containers]) {
			if (!ousted.has(entry.id)) ledger.formers.set(ledger.pathOf(entry), entry);
		}
	}

	private haveLossesSettled({ missingFiles, missingFolders }: FolderChanges): boolean {
		const missing = new Set([...missingFiles.keys(), ...missingFolders.keys()]);
		if ([...missing].some((path) => !this.missing.has(path))) this.lastLossTime = performance.now();
		this.missing = missing;
		return missing.size === 0 || performance.now() - this.lastLossTime >= DELETION_DELAY_MS;
	}

	/** Someone who deletes the whole folder wants a fresh copy, not an empty game. */
	private restore({ missingFiles }: FolderChanges): void {
		const { session } = this;
		session.folder.prepare();
		session.ledger.save();
		for (const [path, entry] of missingFiles) restoreFile(session, path, entry);
		if (missingFiles.size > 0)
			session.tell("The sync folder was cleared, so it is being filled again from Studio.");
		this.missing.clear();
		this.onFolderRecreated();
	}

	private setOrphansAside(orphans: FoundFile[]): void {
		const { ledger, folder, settings } = this.session;
		if (orphans.length === 0) return;
		for (const { path, reading } of orphans) {
			if (settings.deleteOrphansOnConnect) folder.discard(path);
			ledger.setOrphan(path, settings.deleteOrphansOnConnect ? undefined : reading.hash);
		}
		const fate = settings.deleteOrphansOnConnect ? `went to ${folder.trash.root}` : "stay unsynced until edited";
		this.session.tell(
			`${orphans.length} file(s) with no script in Studio, such as ${orphans[0].path}, ${fate}. ` +
				"To put a folder's files into a place, use `bytelane-sync build`.",
		);
	}
}
