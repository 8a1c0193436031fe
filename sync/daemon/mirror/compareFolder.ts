import { isScriptClass, ROOT_ID } from "../../shared/protocol";
import { parseFileName, type ScriptFile } from "../disk/fileNames";
import type { Reading, Survey } from "../disk/FolderReader";
import type { Ledger } from "../state/Ledger";
import type { Entry } from "../state/stateFile";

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
}

export function compareFolder(ledger: Ledger, survey: Survey): FolderChanges {
	const changes: FolderChanges = {
		keptFiles: new Map(),
		keptFolders: new Map(),
		missingFiles: new Map(),
		missingFolders: new Map(),
		addedFiles: new Map(),
		movedFiles: new Map(),
		movedFolders: new Map(),
	};
	const visit = (parent: string, prefix: string) => {
		for (const entry of ledger.children(parent)) {
			const folder = prefix + entry.stem;
			if (entry.suffix !== undefined) {
				const path = folder + entry.suffix;
				const reading = survey.files.get(path);
				if (reading) changes.keptFiles.set(path, { entry, reading });
				else changes.missingFiles.set(path, entry);
			}
			if (survey.closed.has(folder) || (isScriptClass(entry.className) && !ledger.hasChildren(entry.id)))
				continue;
			(survey.folders.has(folder) ? changes.keptFolders : changes.missingFolders).set(folder, entry);
			visit(entry.id, `${folder}/`);
		}
	};
	if (survey.closed.has("")) return changes;
	visit(ROOT_ID, "");
	for (const [path, reading] of survey.files) {
		if (!changes.keptFiles.has(path)) changes.addedFiles.set(path, { ...parseFileName(path)!, reading });
	}
	return changes;
}
