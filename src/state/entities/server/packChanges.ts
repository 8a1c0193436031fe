//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import { createWriter } from "../../../codec/stream/Writer";
import { LARGEST_UNRELIABLE_MESSAGE } from "../../../transport";
import { stampOf } from "../values/Timeline";
import { beginMessage, endMessage, putCount, reserveBits } from "../wire/bits";
import { MESSAGE_OVERHEAD } from "../wire/messages";
import { putAges } from "../wire/writeRow";
import { ackedOf, Baselines, gapOf } from "./baselines";
import { Entry } from "./Directory";
import { createSteadyEncoder } from "./encodeRow";
import { isBehind } from "./findBehind";
import { lineUp } from "./interest";
import { claimShorts, keyOf, noteRow, notesFor } from "./noteRow";
import { costOf } from "./Purse";
import type { Round } from "./Round";
import { appendRow, Note } from "./RowCache";
import { Sent, Slot, type Viewer } from "./Viewer";

/** The bits that an unreliable message has for its rows. */
export const MESSAGE_ROOM = (LARGEST_UNRELIABLE_MESSAGE - MESSAGE_OVERHEAD) * 8;

const LONGEST_SKIP = 56;
const PIECE_BITS = 24;

/** Slots in order. With a choice between a list and all slots in it, the packing loop takes half as long again. */
interface Wanted {
	readonly slots: buffer;
	readonly count: number;
}

/** Unreliable messages for one player, ready to send. */
export interface Changes {
	readonly messages: { readonly sent: buffer; readonly encoded: Encoded }[];
	bytes: number;
}

const writer = createWriter();
const target = reserveBits(writer, LARGEST_UNRELIABLE_MESSAGE * 16);
// A row takes at least a bit.
const slotsPacked = buffer.create((MESSAGE_ROOM + 1) * 4);

let everySlot = buffer.create(0);

function wantAll(count: number): Wanted {
	if (buffer.len(everySlot) < count * 4) {
		everySlot = buffer.create(count * 8);
		for (const slot of $range(1, count * 2)) buffer.writeu32(everySlot, (slot - 1) * 4, slot);
	}
	return { slots: everySlot, count };
}

function wantListed(list: readonly number[]): Wanted {
	const slots = buffer.create(list.size() * 4);
	list.forEach((slot, index) => buffer.writeu32(slots, index * 4, slot));
	return { slots, count: list.size() };
}

function beginChanges(
	{ tick, changed, store }: Round,
	viewer: Viewer,
	sequence: number,
	age: number,
	gap: number,
): number {
	const tickCode = tick * 2 + (changed.isEmpty() ? 0 : 1);
	const bit = beginMessage(writer, [sequence, viewer.version, tickCode, stampOf(store.timeline, tick)]);
	const tooOld = store.layout.window + 1;
	return putAges(target, bit, math.min(age, tooOld), math.min(gap, tooOld));
}

// `putBits` for up to `PIECE_BITS`. Being in this module, it is inlined.
function putPiece(out: buffer, bit: number, value: number): void {
	buffer.writeu32(out, bit >>> 3, buffer.readu8(out, bit >>> 3) | (value << (bit & 7)));
}

function putSkip(out: buffer, bit: number, skipped: number, hasHeader: boolean): number {
	if (!hasHeader && skipped < 2) {
		putPiece(out, bit, skipped + 1);
		return bit + skipped + 1;
	}
	putPiece(out, bit, hasHeader ? 4 : 0);
	return putCount(out, bit + 3, hasHeader ? skipped : skipped - 2);
}

/** Packs as many rows as fit in a message, from byte `first` of `wanted`. Returns the byte after them. */
function packMessage(round: Round, viewer: Viewer, wanted: Wanted, first: number, changes: Changes): number {
	const { tick, rows: cache } = round;
	const slots = viewer.slots;
	const directory = round.store.directory;
	const { entries, notes, shorts, records } = directory;
	const baselines = buffer.readf64(slots, Slot.Baselines);
	const [acked, gap] = [ackedOf(baselines), gapOf(baselines)];
	const age = tick - acked;
	const usualKey = keyOf(round, age, gap, true);
	const usualNotes = notesFor(round, age, gap);
	// A slot whose two ticks differ has been acknowledged, and so has its version: its row needs no lag.
	const usual = gap > 0 ? baselines : -1;
	const usualShorts = gap > 0 ? claimShorts(directory, usualKey, age, gap) : 0;
	const encodeSteady = createSteadyEncoder(round, acked, acked - gap);
	const [out, packed, order] = [target, slotsPacked, wanted.slots];
	let bit = beginChanges(round, viewer, viewer.sequence + changes.messages.size() + 1, age, gap);
	let [lastBit, packedBytes, lastSlot, after] = [bit + MESSAGE_ROOM, 0, 0, math.huge];
	for (const position of $range(first, wanted.count * 4 - 4, 4)) {
		const slot = buffer.readu32(order, position);
		const at = slot * Slot.Size;
		const entityNumber = buffer.readu32(slots, at + Slot.Number);
		const known = buffer.readf64(slots, at + Slot.Baselines);
		let short = known === usual ? buffer.readu32(shorts, usualShorts + entityNumber * 4) : 0;
		let note = 0;
		// Most rows are another player's too, and are found without a call. Nor does what rests need one.
		if (short === 0) {
			const entry = entityNumber * Entry.Size;
			if (buffer.readu32(entries, entry + Entry.ChangedAt) * Baselines.Tick <= known) continue;
			const isUsual = known === usual;
			note = usualNotes + entityNumber * Note.Size;
			if (!isUsual || buffer.readf64(notes, note + Note.Key) !== usualKey) {
				const mayBeSteady = isUsual && buffer.readu32(entries, entry + Entry.BlobChangedAt) <= acked;
				if (
					mayBeSteady &&
					encodeSteady?.(records[entityNumber] as buffer, buffer.readu32(entries, entry + Entry.Newest), note)
				) {
					buffer.writef64(notes, note + Note.Key, usualKey);
				} else if (isBehind(slots, slot, entries, tick)) {
					note = noteRow(round, viewer, slot);
				} else {
					continue;
				}
			}
			short = buffer.readu32(notes, note + Note.Short);
			if (isUsual) buffer.writeu32(shorts, usualShorts + entityNumber * 4, short);
		}
		const skipped = slot - lastSlot - 1;
		if (short > 0) {
			if (bit > lastBit - (Note.ShortBits + LONGEST_SKIP)) {
				after = position;
				break;
			}
			if (skipped < 2) {
				// The skip is a zero or nothing, and then the one that a short row starts with.
				putPiece(out, bit, (short >>> 5) << skipped);
				bit += (short & 31) + skipped;
			} else {
				bit = putSkip(out, bit, skipped, false);
				putPiece(out, bit, short >>> 6);
				bit += (short & 31) - 1;
			}
		} else {
			const cost = buffer.readu16(notes, note + Note.Cost);
			if (cost === Note.TooLarge) {
				lineUp(round, viewer, records[entityNumber] as buffer, round.number - 1);
				continue;
			}
			const place = buffer.readu32(notes, note + Note.Place);
			if (bit + cost + LONGEST_SKIP > lastBit) {
				after = position;
				break;
			}
			const bits = buffer.readu16(notes, note + Note.Bits);
			// References take room too.
			lastBit -= cost - bits;
			bit = putSkip(out, bit, skipped, (place & 1) === 1);
			if (bits === cost) {
				const [rows, from] = [cache.buffer, place >>> 1];
				for (const done of $range(0, bits - 1, PIECE_BITS)) {
					const width = math.min(PIECE_BITS, bits - done);
					putPiece(out, bit + done, buffer.readu32(rows, from + done / 8) & ((1 << width) - 1));
				}
				bit += bits;
			} else {
				bit = appendRow(writer, bit, cache, notes, note);
			}
		}
		buffer.writeu32(packed, packedBytes, slot);
		packedBytes += 4;
		lastSlot = slot;
	}
	if (packedBytes === 0) return after;
	const [sent, encoded] = [buffer.create(Sent.Slots + packedBytes), endMessage(writer, bit)];
	buffer.writeu32(sent, Sent.Tick, tick);
	buffer.writeu32(sent, Sent.Version, viewer.version);
	buffer.copy(sent, Sent.Slots, packed, 0, packedBytes);
	changes.messages.push({ sent, encoded });
	changes.bytes += costOf(encoded);
	return after;
}

/**
 * Packs the rows of the listed slots, or of all, that are behind. It gives up once they cost more than the player can be sent. A row
 * that is too large is left to go reliably.
 */
export function packChanges(round: Round, viewer: Viewer, list: readonly number[] | undefined): Changes {
	const changes: Changes = { messages: [], bytes: 0 };
	if (list?.isEmpty()) return changes;
	const wanted = list !== undefined ? wantListed(list) : wantAll(viewer.slotCount);
	let position = 0;
	while (position < math.huge && changes.bytes <= viewer.purse.tokens) {
		position = packMessage(round, viewer, wanted, position, changes);
	}
	return changes;
}
