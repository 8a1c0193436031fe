import { LARGEST_UNRELIABLE_MESSAGE } from "../../../transport";
import type { Settings } from "../Settings";

// An owner's message has about ten bytes beside the cost of its remote call, so it is told against states that the server
// sent, and carries the acknowledgements that would otherwise take calls of their own.
//   bit       1 if it acknowledges: the low bits of a sequence, and a count whose bits stand for the sequences before it
//   and then for each move:
//   count     the entity's seat (values/Title.ts)
//   count     if the message acknowledges: 1 for no baseline, 0 for the tick of that sequence, or 1 more than the ticks before it
//   with a baseline   the reach in halves, and if that is not 0, count: the ticks back to the earlier state, less one
//   without           the low bits of the epoch
//   the low bits of its time, in beats; more of them without a baseline
//   bit       1 if the entity has moved for long, or else count: its run in beats
//   the owned groups, and for each owned blob a bit, and the blob if it is not the baseline's
// The last move before a rest is sent again reliably, with no baseline.

export const Move = {
	NoBaseline: 1,
	ReachBits: 4,
	EpochBits: 12,
	TimeBits: 12,
	LongTimeBits: 20,
	StampsPerBeat: 16,
	/** How many sequences before the first a message can acknowledge. */
	EarlierSequences: 16,
	/** The most bytes that an entity's owned fields may take. */
	LargestValue: 700,
} as const;

// An acknowledgement would have to be this late to be taken for a newer one.
const SEQUENCE_SECONDS = 20;

export function sequenceBitsOf({ rate, bytesPerSecond }: Settings): number {
	return math.ceil(math.log((rate + bytesPerSecond / LARGEST_UNRELIABLE_MESSAGE) * SEQUENCE_SECONDS + 16, 2));
}

/** The highest number up to `most` that has these low bits. */
export function unwrap(low: number, bits: number, most: number): number {
	return most - ((most - low) % 2 ** bits);
}
