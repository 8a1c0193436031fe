import { posix } from "node:path";
import { isInitSuffix, suffixFor } from "../disk/fileNames";
import type { Entry } from "../state/stateFile";
import type { StudioNode } from "../state/StudioTree";
import type { Session } from "./Session";

/** An edit in Studio looks the same as a place that never saved what it was sent, so the user must judge. */
function warnOfUnsavedPlace(session: Session, change: string, copy: string): void {
	session.tell(`${change}. If the place was closed without saving, your text is in ${copy}.`);
}

/** The suffix that its file last had, or else one in the style of its parent's. */
export function newSuffixOf({ ledger, settings }: Session, { id, parent, className }: StudioNode): string {
	const former = ledger.formers.of(id);
	if (former?.suffix !== undefined && former.className === className) return former.suffix;
	const parentSuffix = ledger.get(parent)?.suffix;
	if (!isInitSuffix(parentSuffix)) return suffixFor(className, settings.scriptExtension);
	return suffixFor(className, posix.extname(parentSuffix!)).replace(".module", "");
}

/** Writes Studio's text to a script's file. Text that only the file had is kept beside it. */
export function writeScript(session: Session, entry: Entry, node: StudioNode, isConnecting: boolean): void {
	const { ledger, folder, lastWriter } = session;
	const suffix = entry.suffix ?? newSuffixOf(session, node);
	const path = ledger.pathIn(entry.parent, entry.stem + suffix);
	// A file that already has the text keeps its encoding and line endings.
	if (!folder.stat(path) || folder.read(path)?.hash !== node.hash) {
		let isConflict = false;
		const copy = folder.write(path, node.source!, ({ hash, text }) => {
			if (text !== undefined) session.studioEdits.note(node.id, text);
			isConflict = hash !== entry.hash && hash !== node.hash;
			if (isConflict) return "conflict";
			return lastWriter.get(node.id) === "studio" ? "discard" : "trash";
		});
		lastWriter.set(node.id, "studio");
		session.log.debug(`From Studio: write ${path}`);
		if (isConflict) session.tell(`${path} changed on both sides. It has Studio's text, and yours is in ${copy}.`);
		else if (copy && isConnecting && entry.isFromDisk)
			warnOfUnsavedPlace(session, `${path} had changed in Studio`, copy);
		else if (copy && isConnecting)
			session.log.info(`${path} had changed in Studio. The earlier text is in ${copy}.`);
	}
	ledger.put({ ...entry, suffix, hash: node.hash, isFromDisk: undefined });
	ledger.setOrphan(path, undefined);
}

/** Takes away the file of a script that Studio no longer has. */
export function retireFile(session: Session, entry: Entry, isConnecting: boolean): void {
	const { ledger, folder } = session;
	const path = ledger.fileOf(entry)!;
	const reading = folder.read(path);
	const isEdited = reading !== undefined && reading.hash !== entry.hash;
	const stays = isConnecting && !session.settings.deleteOrphansOnConnect && !isEdited;
	if (reading && stays) ledger.setOrphan(path, reading.hash);
	ledger.formers.set(path, entry);
	// The ledger goes first: after a crash in between, a file too many is harmless, and one too few is a deletion.
	ledger.put({ ...entry, suffix: undefined, hash: undefined });
	if (!reading || stays) return;
	try {
		if (isEdited) {
			session.tell(`${path} was edited but Studio deleted its script. Your text is in ${folder.setAside(path)}.`);
		} else if (isConnecting && entry.isFromDisk) {
			warnOfUnsavedPlace(session, `${path} has no script in Studio any more`, folder.discard(path));
		} else {
			const text = `${path} has no script in Studio any more, and went to ${folder.discard(path)}.`;
			session.log[isConnecting ? "warn" : "info"](text);
		}
	} catch (error) {
		ledger.put(entry);
		throw error;
	}
}
