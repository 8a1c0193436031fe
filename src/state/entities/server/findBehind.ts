//!native
//!optimize 2
import { Baselines } from "./baselines";
import { Entry } from "./Directory";
import type { Round } from "./Round";
import { Slot, type Viewer } from "./Viewer";

// Up to one in this many is few enough to sort.
const FEW = 8;

/** Whether a slot has an entity that has changed, by `tick`, since the state that the player is known to have. */
export function isBehind(slots: buffer, slot: number, entries: buffer, tick: number): boolean {
	// An empty slot names entry 0, which never changes.
	const entry = buffer.readu32(slots, slot * Slot.Size + Slot.Number) * Entry.Size;
	let changedAt = buffer.readu32(entries, entry + Entry.ChangedAt);
	if (changedAt > tick) changedAt = buffer.readu32(entries, entry + Entry.ChangedBefore);
	return changedAt * Baselines.Tick > buffer.readf64(slots, slot * Slot.Size + Slot.Baselines);
}

/** The slots that are behind, in order. */
export function listBehind({ tick, store }: Round, { slots, slotCount }: Viewer): number[] {
	const entries = store.directory.entries;
	const behind = new Array<number>();
	for (const slot of $range(1, slotCount)) if (isBehind(slots, slot, entries, tick)) behind.push(slot);
	return behind;
}

function updateBehind(round: Round, viewer: Viewer): number[] | undefined {
	const { tick, changed, store } = round;
	const { slots, slotCount, behind } = viewer;
	if (changed.size() * FEW > slotCount) return undefined;
	// A round that had no turn may have had changes.
	if (behind === undefined || viewer.behindAt < round.lastTick) return listBehind(round, viewer);
	for (const record of changed) {
		const slot = viewer.slotOf.get(record);
		if (slot !== undefined) behind.push(slot);
	}
	if (!changed.isEmpty()) table.sort(behind);
	const entries = store.directory.entries;
	return behind.filter((slot, index) => slot !== behind[index + 1] && isBehind(slots, slot, entries, tick));
}

/** Finds `viewer.behind` without a look at what rests. It is nil when so much moves that trying all is quicker. */
export function findBehind(round: Round, viewer: Viewer): void {
	viewer.behind = updateBehind(round, viewer);
	viewer.behindAt = round.tick;
}
