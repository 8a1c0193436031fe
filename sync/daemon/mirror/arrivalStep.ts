import { posix } from "node:path";
import { type Operation, ROOT_ID } from "../../shared/protocol";
import type { Entry } from "../state/stateFile";
import type { FoundFile } from "./compareFolder";
import type { Step } from "./push";
import type { Session } from "./Session";

/**
 * Clears the way for an entry. A moved folder takes its entries along, even those whose files did not come, and one
 * may land on the path of a new arrival. That entry is forgotten, so its scripts are written afresh under a free name.
 */
function evictRivals({ ledger, tree }: Session, arrival: Entry): void {
	for (const other of ledger.namesakes(arrival.parent, arrival.stem)) {
		if (other.id === arrival.id || other.stem !== arrival.stem) continue;
		const sharesFile = other.className === arrival.className && (other.suffix ?? arrival.suffix) === arrival.suffix;
		if (!sharesFile && !(ledger.hasFolder(other) && ledger.hasFolder(arrival))) continue;
		for (const { id } of [other, ...ledger.descendants(other.id)]) tree.markChanged(id);
		ledger.noteFormers(other);
		ledger.drop(other.id);
	}
}

/** The step that gives an instance a new path. `file` is absent if that is a folder. */
export function arrivalStep(
	session: Session,
	path: string,
	place: Entry,
	operation?: Operation,
	file?: FoundFile,
): Step {
	const { ledger, tree, lastWriter, log } = session;
	const { id, parent, name, className, stem, suffix, hash, stamp } = place;
	const commit = () => {
		// The step for its folder may have failed, and then it is planned again.
		if (parent !== ROOT_ID && ledger.folderOf(parent) !== (file?.folder ?? posix.dirname(path))) return;
		const before = ledger.get(id);
		if (operation && before && (before.parent !== parent || before.name !== name)) {
			log.info(`Moved to ${path}, so ${before.name} is now ${tree.fullName(tree.get(id) ?? place)}.`);
		}
		if (before && (before.parent !== parent || before.stem !== stem)) ledger.noteFormers(before);
		evictRivals(session, place);
		const givesText = operation && "source" in operation && operation.source !== undefined;
		ledger.put({
			id,
			parent,
			name,
			className,
			stem,
			suffix,
			hash,
			isFromDisk: givesText || place.isFromDisk,
			stamp,
			earlier: (before ?? ledger.formers.of(id))?.earlier,
		});
		ledger.setOrphan(path, undefined);
		if (givesText) lastWriter.set(id, "disk");
		tree.markChanged(id);
	};
	return { path, version: file?.reading.hash, operation, commit };
}
