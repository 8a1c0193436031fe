import { isScriptClass, type Operation } from "../../shared/protocol";
import type { Reading } from "../disk/FolderReader";
import type { Entry } from "../state/stateFile";
import type { StudioNode } from "../state/StudioTree";
import type { Step } from "./push";
import type { Session } from "./Session";

export function updateOf(node: StudioNode, changes: Partial<StudioNode>): Operation {
	const { id, parent, name, className, revision } = node;
	return { kind: "update", id, parent, name, className, revision, ...changes };
}

/** Puts Studio's text in the trash before a file replaces or deletes it, unless that file is where it came from. */
export function preserveStudioText(session: Session, node: StudioNode, path: string): void {
	if (session.lastWriter.get(node.id) !== "disk" && node.source) session.folder.trashText(path, node.source);
	session.lastWriter.set(node.id, "disk");
}

/**
 * The text that a file should give its script: none unless the file alone has changed. Where both have, writing
 * Studio's text to disk finds the conflict. `overwrite` makes the file win regardless.
 */
export function textToPush(
	session: Session,
	node: StudioNode,
	agreedHash: string | undefined,
	{ path, reading }: { path: string; reading: Reading },
	overwrite: boolean,
): string | undefined {
	if (reading.hash === node.hash || (reading.hash === agreedHash && !overwrite)) return undefined;
	const text = session.textOf(path, reading);
	if (node.hash === undefined) session.reportProblem(path, "Studio could not send this script's text");
	if (text === undefined || node.hash === undefined || (node.hash !== agreedHash && !overwrite)) return undefined;
	preserveStudioText(session, node, path);
	return text;
}

/** The step for a file that is where the ledger expects it, if it needs one. */
export function planEdit(session: Session, entry: Entry, path: string, reading: Reading, overwrite = false): Step[] {
	const { ledger, tree } = session;
	const node = tree.get(entry.id);
	if (!node || !isScriptClass(node.className)) return [];
	const source = textToPush(session, node, entry.hash, { path, reading }, overwrite);
	if (source === undefined && (reading.hash !== node.hash || reading.hash === entry.hash)) return [];
	const operation = source === undefined ? undefined : updateOf(node, { source });
	return [{ path, version: reading.hash, operation, commit: () => ledger.put({ ...entry, hash: reading.hash }) }];
}
