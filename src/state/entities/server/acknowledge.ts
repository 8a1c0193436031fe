//!native
//!optimize 2
import { takeVarint } from "../../../codec/stream/varint";
import { advance } from "./baselines";
import type { Round } from "./Round";
import { noteAnswer } from "./silence";
import { Sent, Slot, type Viewer } from "./Viewer";

function readAcknowledgement(bytes: buffer): LuaTuple<[sequence: number, version: number, finish: number]> {
	const [sequence, cursor] = takeVarint(bytes, 0);
	const [version, finish] = takeVarint(bytes, cursor);
	return $tuple(sequence, version, finish);
}

/** Takes a client's word that a message arrived, and says what is wrong with it if no honest client would send it. */
export function acknowledge(round: Round, viewer: Viewer, bytes: buffer): string | undefined {
	const [ok, sequence, version, finish] = pcall(readAcknowledgement, bytes) as unknown as LuaTuple<
		[boolean, number, number, number]
	>;
	if (!ok || finish !== buffer.len(bytes)) return "it is no acknowledgement";
	if (sequence > viewer.sequence || version > viewer.version) return "it acknowledges what was never sent";
	applyAcknowledgement(round, viewer, sequence, version);
}

/**
 * A false one only moves its sender's own baselines, to ticks that it was sent. `version` is what the client had when the
 * message came, and by default all that the message relied on.
 */
export function applyAcknowledgement(round: Round, viewer: Viewer, sequence: number, version?: number): void {
	const sent = viewer.unacknowledged.get(sequence);
	if (sent === undefined) return;
	version ??= buffer.readu32(sent, Sent.Version);
	viewer.unacknowledged.delete(sequence);
	viewer.confirmed = math.max(viewer.confirmed, version);

	const slots = viewer.slots;
	const tick = buffer.readu32(sent, Sent.Tick);
	// The client skipped the rows of entities that it did not have yet, and a slot may have another entity by now.
	const shared = math.min(version, buffer.readu32(sent, Sent.Version));
	const before = buffer.readf64(slots, Slot.Baselines);
	let skipped = 0;
	const after = advance(before, tick);
	buffer.writef64(slots, Slot.Baselines, after);
	for (const position of $range(Sent.Slots, buffer.len(sent) - 4, 4)) {
		const at = buffer.readu32(sent, position) * Slot.Size;
		if (buffer.readu32(slots, at + Slot.Version) > shared) {
			skipped += 4;
			continue;
		}
		const baselines = buffer.readf64(slots, at + Slot.Baselines);
		buffer.writef64(slots, at + Slot.Baselines, baselines === before ? after : advance(baselines, tick));
	}
	const share = buffer.readf32(sent, Sent.Share) * (1 - skipped / (buffer.len(sent) - Sent.Slots));
	noteAnswer(round, viewer, buffer.readu32(sent, Sent.Round), share);
}
