//!native
//!optimize 2
import { isProfiling } from "../../../transport";
import { tallyChanges } from "../tally/tallyMessages";
import { MESSAGE_OVERHEAD } from "../wire/messages";
import { Entry } from "./Directory";
import { listBehind } from "./findBehind";
import { remotenessOf } from "./interest";
import { noteRow } from "./noteRow";
import { type Changes, MESSAGE_ROOM, packChanges } from "./packChanges";
import { costOf, fallShort, spend } from "./Purse";
import { createHeap, takeMostUrgent } from "./ranking";
import type { Round } from "./Round";
import { Note } from "./RowCache";
import { noteUnanswered } from "./silence";
import { numberIn, Sent, type Viewer } from "./Viewer";

// A row that is sent again has most likely arrived already.
const REPEAT_URGENCY = 1 / 4;
// Rows grow a little while they wait.
const GROWTH = 1.02;

/** The most bytes that `count` rows of this many bits can cost. Skips cost most when the slots are evenly spread. */
function mostBytes(viewer: Viewer, count: number, rowBits: number): number {
	const bits = rowBits + count * (4 + 2 * math.log(viewer.slotCount / count, 2));
	// Any two messages in a row hold more than one could.
	return bits / 8 + math.ceil((bits <= MESSAGE_ROOM ? bits : 2 * bits) / MESSAGE_ROOM) * MESSAGE_OVERHEAD;
}

/** The most urgent of the slots that are behind, as many as the player's tokens pay for, in order. */
function chooseUrgent(round: Round, viewer: Viewer): number[] {
	const { slots, sentIn, sentAt, caughtUpIn, purse } = viewer;
	const { entries, notes } = round.store.directory;
	const [candidates, urgencies] = [new Array<number>(), new Array<number>()];
	for (const slot of viewer.behind ?? listBehind(round, viewer)) {
		const waited = round.number - math.max(sentIn[slot], caughtUpIn);
		// What has just gone reliably is no longer behind.
		if (waited === 0) continue;
		const entityNumber = numberIn(slots, slot);
		const isNews = buffer.readu32(entries, entityNumber * Entry.Size + Entry.ChangedAt) > sentAt[slot];
		candidates.push(slot);
		urgencies.push((waited * (isNews ? 1 : REPEAT_URGENCY)) / remotenessOf(round, viewer, entityNumber));
	}
	const chosen = new Array<number>();
	let bits = 0;
	takeMostUrgent(createHeap(candidates, urgencies), (slot) => {
		const cost = buffer.readu16(notes, noteRow(round, viewer, slot) + Note.Cost);
		if (cost !== Note.TooLarge) bits += cost;
		if (mostBytes(viewer, chosen.size() + 1, bits) > purse.tokens) return false;
		chosen.push(slot);
		sentIn[slot] = round.number;
		sentAt[slot] = round.tick;
		return true;
	});
	table.sort(chosen);
	return chosen;
}

function tallySent({ reliable, store }: Round, { slots }: Viewer, messages: Changes["messages"]): void {
	const entityIn = (slot: number) => store.entities.get(store.directory.records[numberIn(slots, slot)] as buffer);
	for (const { encoded } of messages) tallyChanges(reliable, store, encoded, entityIn);
}

/** Sends `all`, the rows that the player is behind on, or as many of those as the budget allows. */
export function sendChanges(round: Round, viewer: Viewer, all: Changes): void {
	const purse = viewer.purse;
	const fits = all.bytes === 0 || all.bytes <= purse.tokens;
	// A slow client's rows are its own, and too dear to pack again and again for the last of its budget.
	const isSlow = round.number < viewer.slowUntil;
	if (fits) viewer.caughtUpIn = round.number;
	else fallShort(purse, isSlow || purse.hasWaited || purse.isSavedUp ? math.huge : all.bytes * GROWTH);
	if (!fits && !purse.isSavedUp) {
		// The bytes may be there in a later frame of this round.
		if (!isSlow) viewer.turnIn = 0;
		return;
	}
	const { messages, bytes } = fits ? all : packChanges(round, viewer, chooseUrgent(round, viewer));
	for (const { sent, encoded } of messages) {
		buffer.writeu32(sent, Sent.Round, round.number);
		buffer.writef32(sent, Sent.Share, costOf(encoded) / bytes);
		viewer.sequence += 1;
		viewer.unacknowledged.set(viewer.sequence, sent);
		viewer.unacknowledged.delete(viewer.sequence - round.budget.memory);
		if (round.store.layout.owned !== undefined) {
			viewer.ticksSent.set(viewer.sequence, round.tick);
			viewer.ticksSent.delete(viewer.sequence - round.budget.memory);
		}
		spend(purse, round.unreliable, encoded);
	}
	if (bytes > 0) noteUnanswered(round, viewer, bytes);
	if (isProfiling()) tallySent(round, viewer, messages);
}
