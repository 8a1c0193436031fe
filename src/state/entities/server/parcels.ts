import { createWriter } from "../../../codec/stream/Writer";
import { referenceBytes } from "../../../transport";
import { blobsAt, findState } from "../values/History";
import { stampOf } from "../values/Timeline";
import { endMessage } from "../wire/bits";
import { MESSAGE_OVERHEAD } from "../wire/messages";
import { writeRow } from "../wire/writeRow";
import { putPiece } from "./ends";
import type { Entity } from "./Entity";
import { beginEntry, beginRoster, sendPart } from "./rosterParts";
import type { Round } from "./Round";
import { ackedIn, fillSlot, type Parcel, takeSlot, type Viewer } from "./Viewer";

/** Starts to send an entity, or a change to it, that is too large for a row. */
export function startParcel(round: Round, viewer: Viewer, entity: Entity): void {
	const { tick, store } = round;
	const record = entity.record;
	const isNew = !viewer.slotOf.has(record);
	const slot = viewer.slotOf.get(record) ?? takeSlot(viewer);
	const known = { acked: isNew ? 0 : ackedIn(viewer, slot), earlier: 0, hasUsualAges: false, isWhole: true, lag: 0 };
	const writer = createWriter();
	const bit = beginEntry(writer, beginRoster(writer, round, [], 0), slot, entity, isNew);
	const blobs = blobsAt(entity, findState(store.layout, record, tick)!);
	const [finish] = writeRow(
		writer,
		bit,
		store.layout,
		store.timeline,
		record,
		blobs,
		tick,
		stampOf(store.timeline, tick),
		known,
	);
	const roster = endMessage(writer, putPiece(writer, finish, undefined));
	viewer.parcel = { record, slot, isNew, tick, roster, bytesSent: 0, referencesSent: 0 };
}

/** How many of a parcel's references will have gone, once those that fit in `room` bytes have. */
function fitReferences(round: Round, viewer: Viewer, parcel: Parcel, room: number, isAlone: boolean): number {
	const { references, referenceCount } = parcel.roster;
	for (const position of $range(parcel.referencesSent + 1, referenceCount)) {
		const size = referenceBytes(references, position, position, math.huge);
		room -= size;
		if (room >= 0) continue;
		if (!isAlone || position > parcel.referencesSent + 1 || size * 8 <= round.budget.largestRow)
			return position - 1;
		// It may never fit in a turn, so all else pauses until the last second has room for it.
		const { purse } = viewer;
		const needed = math.min(size + MESSAGE_OVERHEAD, round.budget.bytesPerSecond);
		if (round.budget.bytesPerSecond - purse.spent >= needed) return position;
		purse.savesFor = needed;
		return position - 1;
	}
	return referenceCount;
}

/** Sends as much of the player's parcel as leaves them `reserved` tokens. Returns whether all of it has gone. */
export function continueParcel(round: Round, viewer: Viewer, reserved: number): boolean {
	const parcel = viewer.parcel!;
	const { roster, bytesSent, referencesSent } = parcel;
	const room = math.floor(viewer.purse.tokens - reserved - MESSAGE_OVERHEAD);
	if (room <= 0) return false;
	const length = buffer.len(roster.bytes);
	parcel.bytesSent = math.min(length, bytesSent + room);
	const roomLeft = room - (parcel.bytesSent - bytesSent);
	parcel.referencesSent = fitReferences(round, viewer, parcel, roomLeft, bytesSent === length);
	if (parcel.bytesSent === bytesSent && parcel.referencesSent === referencesSent) return false;
	sendPart(round, viewer, roster, [bytesSent, parcel.bytesSent], [referencesSent, parcel.referencesSent]);
	if (parcel.bytesSent < length || parcel.referencesSent < roster.referenceCount) return false;

	fillSlot(viewer, parcel.slot, parcel.record, parcel.tick, round.number);
	viewer.parcel = undefined;
	// The entity may have changed while the parcel was on its way.
	viewer.behind = undefined;
	return true;
}
