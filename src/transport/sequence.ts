import type { Channel } from "./Channel";

export const SEQUENCE_SPAN = 2 ** 24;
/** Just short of the wrap, so that every game crosses it in its first seconds rather than after days. */
export const FIRST_SEQUENCE = SEQUENCE_SPAN - 256;

/** What one sender's sequenced batches have shown so far, as counts that do not wrap. */
export interface SequenceState {
	newest?: number;
	readonly delivered: Map<Channel, number>;
}

export function createSequenceState(): SequenceState {
	return { delivered: new Map() };
}

/** Records a batch's counter for a channel, and says whether its messages are no older than those delivered. */
export function isInSequence(state: SequenceState, channel: Channel, counter: number): boolean {
	const newest = state.newest ?? counter;
	const count = newest + ((counter - newest + SEQUENCE_SPAN / 2) % SEQUENCE_SPAN) - SEQUENCE_SPAN / 2;
	state.newest = math.max(newest, count);
	if (count < (state.delivered.get(channel) ?? count)) return false;
	state.delivered.set(channel, count);
	return true;
}
