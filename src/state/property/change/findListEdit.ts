//!native
//!optimize 2
import type { Schema } from "../../../codec/schema/Schema";
import { agrees, comparerOf, isSame } from "../value/isSame";
import type { Entries } from "../value/tables";

/** At `position`, `removed` items give way to the new list's next `added`. */
interface Run {
	readonly position: number;
	readonly removed: number;
	readonly added: number;
}

export interface ListEdit {
	/** The positions whose items change where they are. */
	readonly changed: readonly number[];
	/** Applied after those, in order. */
	readonly runs: readonly Run[];
}

const LONGEST_SLIDE = 16;

/** Recognises a rolling list, such as a chat log, in which every item has moved although few are new. */
function findSlide(
	item: Schema,
	old: Entries,
	oldLength: number,
	fresh: Entries,
	newLength: number,
): Run[] | undefined {
	const attempt = (removed: number, added: number): Run[] | undefined => {
		const kept = math.min(oldLength - removed, newLength - added);
		for (const offset of $range(1, kept)) {
			if (!isSame(item, old.get(removed + offset), fresh.get(added + offset))) return undefined;
		}
		return [
			{ position: 1, removed, added },
			{ position: added + kept + 1, removed: oldLength - removed - kept, added: newLength - added - kept },
		];
	};
	for (const distance of $range(1, math.min(LONGEST_SLIDE, oldLength / 2, newLength / 2))) {
		const runs = attempt(distance, 0) ?? attempt(0, distance);
		if (runs !== undefined) return runs;
	}
}

/** Pairs the items of two lists. Unless it `comparesTables`, any two that are not the same table may have changed. */
export function findListEdit(
	item: Schema,
	old: Entries,
	oldLength: number,
	fresh: Entries,
	newLength: number,
	comparesTables: boolean,
): ListEdit {
	let [oldEnd, newEnd] = [oldLength, newLength];
	// Matching from the end as well makes one insertion or removal one run, wherever it is.
	while (oldEnd !== newEnd && math.min(oldEnd, newEnd) > 0 && isSame(item, old.get(oldEnd), fresh.get(newEnd))) {
		oldEnd -= 1;
		newEnd -= 1;
	}
	const compare = comparerOf(item);
	const paired = math.min(oldEnd, newEnd);
	const changed = new Array<number>();
	for (const position of $range(1, paired)) {
		const kept = old.get(position);
		const value = fresh.get(position);
		if (kept === value) continue;
		const isTable = typeIs(kept, "table") && value !== undefined;
		if (!(isTable ? comparesTables && compare(kept, value) : agrees(compare, old, position, value)))
			changed.push(position);
	}
	const slide = changed.size() > 2 ? findSlide(item, old, oldLength, fresh, newLength) : undefined;
	if (slide !== undefined) return { changed: [], runs: slide };
	return { changed, runs: [{ position: paired + 1, removed: oldEnd - paired, added: newEnd - paired }] };
}
