//!native
//!optimize 2
import { createWriter } from "../../../codec/stream/Writer";
import { stampOf } from "../values/Timeline";
import { countBits, endMessage } from "../wire/bits";
import { blobCost } from "../wire/blobs";
import { MESSAGE_OVERHEAD } from "../wire/messages";
import type { Known } from "../wire/writeRow";
import { numberOf } from "./Directory";
import { encodeRow } from "./encodeRow";
import { encodeFirstState, encodeLastState, type Piece, putPiece } from "./ends";
import type { Entity } from "./Entity";
import { isWanted, wasHidden } from "./interest";
import { continueParcel, startParcel } from "./parcels";
import { isBehind } from "./findBehind";
import { fallShort } from "./Purse";
import { addToHeap, type Heap, takeMostUrgent } from "./ranking";
import { beginEntry, beginRoster, type Removal, sendPart } from "./rosterParts";
import type { Round } from "./Round";
import { appendRow, Note } from "./RowCache";
import { stampNow } from "./Store";
import { fillSlot, hasRoster, takeSlot, type Viewer } from "./Viewer";

const NOTHING_KNOWN: Known = { acked: 0, earlier: 0, hasUsualAges: false, isWhole: true, lag: 0 };

// A count holds this many stamps, which are three days.
const LONGEST_TIME = 2 ** 30;

const writer = createWriter();

/** Leaves an entity's whole row in its first note, and returns its cost. */
function noteWholeRow(round: Round, record: buffer): number {
	const [notes, note] = [round.store.directory.notes, numberOf(record) * Note.Size];
	// The keys of other rows are above zero.
	if (buffer.readf64(notes, note + Note.Key) !== -round.number) {
		encodeRow(round, record, note, NOTHING_KNOWN);
		buffer.writef64(notes, note + Note.Key, -round.number);
	}
	return buffer.readu16(notes, note + Note.Cost);
}

/** Whether a waiting entity still has to go reliably. */
function isOwed(round: Round, viewer: Viewer, record: buffer): boolean {
	const slot = viewer.slotOf.get(record);
	if (slot === undefined) return isWanted(round, viewer, record, 1);
	return isBehind(viewer.slots, slot, round.store.directory.entries, round.tick);
}

function isReady(round: Round, viewer: Viewer, { record, bornAt, bornInFrame }: Entity): boolean {
	// Scripts that run later in the frame that added an entity may yet give it an audience.
	if (bornAt > round.tick || bornInFrame >= round.store.frame - 1) return false;
	if (viewer.waiting.get(record) === round.number || record === viewer.parcel?.record) return false;
	return !wasHidden(round, viewer, record);
}

/** Shows `take` the entities of a line that may go now, until it returns false. Returns whether it took them all. */
function takeReady(
	round: Round,
	viewer: Viewer,
	line: Heap<buffer>,
	take: (entity: Entity, urgency: number) => boolean,
): boolean {
	const early = new Map<buffer, number>();
	takeMostUrgent(line, (record, urgency) => {
		if (!viewer.waiting.has(record)) return true;
		const entity = round.store.entities.get(record);
		if (entity === undefined || !isOwed(round, viewer, record)) viewer.waiting.delete(record);
		else if (isReady(round, viewer, entity)) return take(entity, urgency);
		else early.set(record, urgency);
		return true;
	});
	const hasTakenAll = line.count === 0;
	for (const [record, urgency] of early) addToHeap(line, record, urgency);
	return hasTakenAll;
}

/** Sends the removals and additions that fit in `room` bits, and returns whether all did. */
function sendSmallChanges(round: Round, viewer: Viewer, room: number): boolean {
	const { vacated, freeSlots } = viewer;
	const [removals, additions, firsts] = [
		new Array<Removal>(),
		new Array<Entity>(),
		new Map<Entity, Piece | undefined>(),
	];
	const stamp = stampOf(round.store.timeline, round.tick);
	const sinceTick = vacated.isEmpty() ? 0 : math.clamp(stampNow(round.store) - stamp, 0, LONGEST_TIME);
	while (!vacated.isEmpty()) {
		const departure = vacated[vacated.size() - 1];
		const [slot, age] = [departure.slot, math.clamp(stamp + sinceTick - departure.stamp, 0, LONGEST_TIME)];
		const last = encodeLastState(round, departure, stamp + sinceTick - age);
		room -= countBits(slot) + countBits(age) + 1 + (last?.cost ?? 0);
		if (room < 0) break;
		removals.push({ slot, age, last });
		freeSlots.push(vacated.pop()!.slot);
	}
	const add = (entity: Entity, urgency: number): boolean => {
		const record = entity.record;
		const cost = viewer.slotOf.has(record) ? math.huge : noteWholeRow(round, record) + blobCost(entity.encodedId);
		if (cost > round.budget.largestRow) {
			addToHeap(viewer.parcelLine, record, urgency);
			return true;
		}
		room -= cost + countBits(viewer.slotCount + additions.size() + 1) + 3;
		if (room < 0) return false;
		const first = encodeFirstState(round, viewer, entity);
		if (first !== undefined && first.cost <= room) {
			room -= first.cost;
			firsts.set(entity, first);
		}
		additions.push(entity);
		viewer.waiting.delete(record);
		return true;
	};
	// Removals go first, since one of them may have the id of an addition.
	const hasSentAll = vacated.isEmpty() && takeReady(round, viewer, viewer.line, add);
	if (removals.isEmpty() && additions.isEmpty()) return hasSentAll;

	const notes = round.store.directory.notes;
	let bit = beginRoster(writer, round, removals, sinceTick);
	const slots = additions.map((entity) => {
		const slot = takeSlot(viewer);
		bit = appendRow(
			writer,
			beginEntry(writer, bit, slot, entity, true),
			round.rows,
			notes,
			numberOf(entity.record) * Note.Size,
		);
		bit = putPiece(writer, bit, firsts.get(entity));
		return slot;
	});
	const roster = endMessage(writer, bit);
	sendPart(round, viewer, roster, [0, buffer.len(roster.bytes)], [0, roster.referenceCount]);
	additions.forEach((entity, index) => fillSlot(viewer, slots[index], entity.record, round.tick, round.number));
	return hasSentAll;
}

/** Returns whether all have gone. */
function sendParcels(round: Round, viewer: Viewer, reserved: number): boolean {
	if (viewer.parcel !== undefined && !continueParcel(round, viewer, reserved)) return false;
	if (!viewer.vacated.isEmpty()) return false;
	takeReady(round, viewer, viewer.parcelLine, (entity) => {
		startParcel(round, viewer, entity);
		return continueParcel(round, viewer, reserved);
	});
	return viewer.parcel === undefined;
}

/** Sends what must go reliably, as far as that leaves the player `reserved` tokens. */
export function sendRoster(round: Round, viewer: Viewer, reserved: number): void {
	if (!hasRoster(viewer)) return;
	// A parcel and the small changes take turns to go first, so that neither can keep the other waiting.
	viewer.isParcelsTurn = !viewer.isParcelsTurn;
	if (viewer.parcel !== undefined && viewer.isParcelsTurn) continueParcel(round, viewer, reserved);
	const hasSentSmall = sendSmallChanges(round, viewer, (viewer.purse.tokens - reserved - MESSAGE_OVERHEAD) * 8);
	const hasSentLarge = sendParcels(round, viewer, reserved);
	// An emptied table keeps its size.
	if (!hasRoster(viewer)) viewer.waiting = new Map();
	if (!hasSentSmall || !hasSentLarge) fallShort(viewer.purse, 1);
}
