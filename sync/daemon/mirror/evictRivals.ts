import { isScriptClass } from "../../shared/protocol";
import type { Entry } from "../state/stateFile";
import type { Session } from "./Session";

/**
 * Clears the way for an entry. A moved folder takes its entries along, even those whose files did not come, and one
 * may land on the path of a new arrival. That entry is forgotten, so its scripts are written afresh under a free name.
 */
export function evictRivals({ ledger, tree }: Session, arrival: Entry): void {
	const hasFolder = (entry: Entry) => !isScriptClass(entry.className) || ledger.hasChildren(entry.id);
	for (const other of ledger.namesakes(arrival.parent, arrival.stem)) {
		if (other.id === arrival.id || other.stem !== arrival.stem) continue;
		const sharesFile = other.className === arrival.className && (other.suffix ?? arrival.suffix) === arrival.suffix;
		if (!sharesFile && !(hasFolder(other) && hasFolder(arrival))) continue;
		for (const { id } of [other, ...ledger.descendants(other.id)]) tree.markChanged(id);
		ledger.drop(other.id);
	}
}
