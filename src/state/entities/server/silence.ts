import { chargeDemand, mayDemand } from "../../demand";
import type { Round } from "./Round";
import type { Viewer } from "./Viewer";

// What a client does not acknowledge is sent again, in rows that no other player shares. So one that answers less than a
// quarter of its changes in time counts as silent: it gets fewer turns, and those are charged to its demands.
const TURNS_PAID_BY_AN_ANSWER = 4;
const SILENT_AFTER_SECONDS = 1.5;
const SLOW_SECONDS = 0.4;
const ROWS_PER_ROUND = 16;
const LONGEST_WAIT_SECONDS = 0.5;
// A look at a slot that is not behind is this much of a step.
const SLOT_STEPS = 1 / 32;

function patienceOf({ store }: Round): number {
	return math.max(store.layout.rate * SILENT_AFTER_SECONDS, TURNS_PAID_BY_AN_ANSWER);
}

export function isSilent(round: Round, viewer: Viewer): boolean {
	return viewer.unanswered > patienceOf(round);
}

/** Whether this turn may send changes. Additions and removals need no answer, and always may. */
export function maySendChanges(round: Round, viewer: Viewer): boolean {
	if (!isSilent(round, viewer)) return true;
	return round.number >= viewer.nextTry && mayDemand(viewer.player, round.store.layout.name);
}

/** Counts a turn that sent `bytes` of changes. */
export function noteUnanswered(round: Round, viewer: Viewer, bytes: number): void {
	// One answer ends any silence.
	viewer.unanswered = math.min(viewer.unanswered + 1, patienceOf(round) + 1);
	if (!isSilent(round, viewer)) return;
	const steps = (viewer.behind?.size() ?? viewer.slotCount) + viewer.slotCount * SLOT_STEPS;
	chargeDemand(viewer.player, bytes, steps);
	viewer.nextTry = round.number + math.min(steps / ROWS_PER_ROUND, round.store.layout.rate * LONGEST_WAIT_SECONDS);
}

/** Counts the acknowledgement of a message of round `sentIn`, which was `share` of its turn's bytes. */
export function noteAnswer(round: Round, viewer: Viewer, sentIn: number, share: number): void {
	const rate = round.store.layout.rate;
	if (round.number - sentIn > rate * SLOW_SECONDS + 1) viewer.slowUntil = round.number + rate;
	// A later one names a baseline that is forgotten.
	if (round.number - sentIn > round.store.layout.window) return;
	viewer.unanswered = math.max(0, viewer.unanswered - share * TURNS_PAID_BY_AN_ANSWER);
}
