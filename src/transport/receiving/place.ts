//!native
//!optimize 2
import { newList } from "../../codec/stream/lists";

// A switch of threads costs as much as a small batch does, so listeners are called on the remote event's own thread. One
// that yields, throws or hits the script timeout takes that thread with it. All progress is therefore kept here, and
// whoever comes next carries on: the next batch, or else this frame's Heartbeat.

/** What one sender has been charged since its budgets were last settled. */
export interface Charges {
	messages: number;
	memory: number;
}

export const NO_BYTES = buffer.create(0);
export const NO_SENDER: Charges = { messages: 0, memory: 0 };

/** The list that is used again for each batch's unboxed references. */
export const unboxed = newList(4);

/** Where receiving has got to. All but the first two mean something only while it is not clear. */
export const place = {
	/** Whether no batch is under way and nothing waits, so that the next can be read at once. */
	isClear: true,
	/** Changes with each batch, and whenever the thread that has it must stop. */
	turn: 0,
	/** The inlet of the batch, or `NO_SENDER` while only other work is under way. */
	sender: NO_SENDER,
	bytes: NO_BYTES,
	/** The entry that was last begun, or -1 before the first. */
	entryAt: -1,
	/** The batch that the references came with. One that brings none leaves them as they were. */
	referencesOf: NO_BYTES,
	references: unboxed,
	referenceCursor: 0,
	/** How many references there may be, and how many there are at least. */
	referenceCount: 0,
	referencesArrived: 0,
};
