import { existsSync } from "node:fs";
import { ROOT_ID } from "../../shared/protocol";
import { isHidden } from "../disk/fileNames";
import { isFileHeld } from "../disk/patiently";
import { messageOf } from "../errors";
import { rebind } from "../matching/rebind";
import { DELETION_DELAY_MS, FolderScanner } from "./FolderScanner";
import { FolderWriter } from "./FolderWriter";
import { push } from "./push";
import type { Session } from "./Session";
import { writeSourcemap } from "./writeSourcemap";

/** Lets an editor finish a save that takes several steps. */
const SAVE_DELAY_MS = 40;
/** Watchers drop events, on network drives above all, so the whole folder is also checked this often. */
const SWEEP_INTERVAL_MS = 5000;

/**
 * Keeps one connected place and the folder the same. Work happens in rounds that never overlap: changes on disk go to
 * Studio, then changes in Studio go to disk. Either step checks that what it replaces is what the ledger says.
 */
export class Mirror {
	private readonly scanner: FolderScanner;
	private touched = new Set<string>();
	private needsFullScan = true;
	private hasWork = false;
	private wake?: () => void;
	private saveTimer?: NodeJS.Timeout;
	private retryTimer?: NodeJS.Timeout;
	private sourcemapVersion?: number;

	constructor(
		private readonly session: Session,
		onFolderRecreated: () => void,
	) {
		this.scanner = new FolderScanner(session, onFolderRecreated);
	}

	/** Notes that a path has changed on disk, or with no path, that any may have. */
	noticeDisk(pathOnDisk?: string): void {
		const path = pathOnDisk && this.session.folder.packages.fromDisk(pathOnDisk);
		if (path === undefined) {
			this.needsFullScan = true;
		} else if (!path.split("/").some(isHidden)) {
			this.touched.add(path);
			this.scanner.notice(path);
			this.session.reader.forget(path);
			this.session.rejected.delete(path);
		}
		clearTimeout(this.saveTimer);
		this.saveTimer = setTimeout(() => this.requestRound(), SAVE_DELAY_MS);
	}

	/** Resolves once Studio has disconnected and all that it sent is on disk. */
	async run(): Promise<void> {
		const { link, ledger, tree, settings, log } = this.session;
		const sweep = setInterval(() => this.requestRound(true), SWEEP_INTERVAL_MS);
		link.onChanges = () => this.requestRound();
		void link.closed.then(() => this.requestRound());
		try {
			rebind(this.session);
			if (ledger.place) this.session.claimFolder();
			for (const entry of ledger.descendants(ROOT_ID)) tree.markChanged(entry.id);
			await this.round(true);
			ledger.save({ extension: settings.scriptExtension });
			const count = ledger.descendants(ROOT_ID).filter((entry) => entry.suffix !== undefined).length;
			log.info(`Syncing ${count} script(s).`);

			while (link.isOpen || this.hasWork) {
				if (!this.hasWork) await new Promise<void>((resolve) => (this.wake = resolve));
				await this.round(false).catch((error: unknown) => this.outlast(error));
			}
		} finally {
			for (const timer of [sweep, this.saveTimer, this.retryTimer]) clearTimeout(timer);
		}
	}

	private requestRound(isFullScan = false): void {
		this.needsFullScan ||= isFullScan;
		this.hasWork = true;
		this.wake?.();
	}

	private retrySoon(): void {
		this.retryTimer ??= setTimeout(() => {
			this.retryTimer = undefined;
			this.requestRound(true);
		}, DELETION_DELAY_MS);
	}

	/** A round that a held file cut short has left no more undone than a lost connection would. */
	private outlast(error: unknown): void {
		if (!isFileHeld(error)) throw error;
		this.session.reportProblem(
			"A change",
			`another program may be holding a file (${messageOf(error).split(",")[0]}). Still trying`,
		);
		this.retrySoon();
	}

	private async round(isConnecting: boolean): Promise<void> {
		const { session, scanner, touched } = this;
		const { link, ledger, tree, settings } = session;
		const needsFullScan = this.needsFullScan;
		this.hasWork = this.needsFullScan = false;
		this.touched = new Set();

		if (link.isOpen || isConnecting) {
			const steps = (needsFullScan ? undefined : scanner.planEdits(touched)) ?? scanner.planEverything();
			if (!(await push(session, steps)) || scanner.isUnsettled) this.retrySoon();
		}
		ledger.withFileOpen(() => new FolderWriter(session, isConnecting).run(tree.takeChanged()));

		const version = tree.shapeVersion + ledger.shapeVersion;
		const isCurrent = version === this.sourcemapVersion && existsSync(settings.sourcemapPath);
		if (!isCurrent && writeSourcemap(session)) this.sourcemapVersion = version;
	}
}
