import { isScriptClass, ROOT_ID } from "../../shared/protocol";
import { isInitSuffix, type ScriptFile } from "../disk/fileNames";
import { isInstalled } from "../disk/Packages";
import type { Reading } from "../disk/readScript";
import { Claims } from "../matching/Claims";
import { findOusted } from "../matching/findOusted";
import { followTradedNumbers } from "../matching/followTradedNumbers";
import { leaveCopiesOut } from "../matching/leaveCopiesOut";
import { MeaningChooser } from "../matching/MeaningChooser";
import type { Entry } from "../state/stateFile";
import type { Session } from "./Session";
import { warnOfServerPackages } from "./warnOfServerPackages";

export interface FoundFile extends ScriptFile {
	reading: Reading;
}

/** How the folder differs from the ledger. Everything is keyed by path. */
export interface FolderChanges {
	keptFiles: Map<string, { entry: Entry; reading: Reading }>;
	keptFolders: Map<string, Entry>;
	missingFiles: Map<string, Entry>;
	missingFolders: Map<string, Entry>;
	addedFiles: Map<string, FoundFile>;
	/** New paths, with the entries that were moved there. Filled by `findMoves`. */
	movedFiles: Map<string, Entry>;
	movedFolders: Map<string, Entry>;
	/** The ids of the entries that count as missing because another has come back to their path. */
	ousted: Set<string>;
	/** The `folderStamp` of every folder. */
	stamps: Map<string, string | undefined>;
}

export function compareFolder(session: Session): FolderChanges {
	const { ledger } = session;
	const survey = session.survey();
	warnOfServerPackages(session, survey);
	const claims = new Claims(ledger, survey);
	claims.preferBestFormers();
	const changes: FolderChanges = {
		keptFiles: new Map(),
		keptFolders: new Map(),
		missingFiles: new Map(),
		missingFolders: new Map(),
		addedFiles: new Map(),
		movedFiles: new Map(),
		movedFolders: new Map(),
		ousted: findOusted(session, survey, claims),
		stamps: survey.folders,
	};
	const meanings = new MeaningChooser(session, survey, changes.missingFiles);
	const visit = (parent: string, prefix: string) => {
		for (const entry of ledger.children(parent)) {
			const folder = prefix + entry.stem;
			const isOusted = changes.ousted.has(entry.id);
			if (entry.suffix !== undefined && !(isInitSuffix(entry.suffix) && survey.closed.has(folder))) {
				const path = folder + entry.suffix;
				const reading = survey.files.get(path);
				// State 1 took a Wally package's `init` file for a child, so nothing could require the package.
				const isMisread =
					reading && entry.stem === "init" && isInstalled(path) && meanings.choose(path).stem !== "init";
				if (reading && !isMisread && !isOusted) changes.keptFiles.set(path, { entry, reading });
				else changes.missingFiles.set(path, entry);
			}
			if (survey.closed.has(folder) || (isScriptClass(entry.className) && !ledger.hasChildren(entry.id)))
				continue;
			(survey.folders.has(folder) && !isOusted ? changes.keptFolders : changes.missingFolders).set(folder, entry);
			visit(entry.id, `${folder}/`);
		}
	};
	if (survey.closed.has("")) return changes;
	visit(ROOT_ID, "");
	if (followTradedNumbers(session, changes, survey)) return compareFolder(session);
	for (const [path, reading] of survey.files) {
		if (!changes.keptFiles.has(path)) changes.addedFiles.set(path, { ...meanings.choose(path), reading });
	}
	leaveCopiesOut(session, changes, survey);
	return changes;
}
