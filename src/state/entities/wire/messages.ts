import { ENVELOPE_BYTES } from "../../../transport";

// A tick is one moment of a set's values. Each player knows each of their entities by a small number, its slot.
// `varint` is as in the codecs; the rest is packed by the bit, and `count` is an exp-Golomb code (bits.ts).
//
// Reliable, to the client: a byte of `Part` flags, then varint version. Versions count these messages, so that the
// unreliable ones can say which they rely on.
//   Reset      varint stamp of now, float64 origin of the stamps. The client starts again with no entities.
//   Instances  a varint number for each of its references, which a client has asked for.
//   A roster   in one part or several: varint tick, varint stamp, count of removals, and if there are any, count: stamps
//              from the tick to now. Then:
//     each removal   count slot, count: stamps since it went, a bit, and if it is 1 its last row, with a header
//     each entry     a one, count slot, a one and the id's blob if it is new, a row with a header, and a bit. If that is 1
//                    the entity has just been added, and the times and smooth groups that it began with follow.
// Reliable, to the server: an empty message subscribes. Any other starts with a byte of `Request`.
//
// Unreliable, to the client: varint sequence, varint version, varint tick * 2 plus 1 if the tick is new, varint stamp,
// the ages that rows without a header have, and then rows in the order of their slots, each after one of:
//   1                  the next slot
//   01                 the one after that
//   000 count          that many slots after that one
//   001 count          that many slots after the next, and the row has a header
// Unreliable, to the server: varint sequence, varint version that the client had when that message came. An owner's
// moves have a channel of their own (moves.ts).
//
// A row (writeRow.ts) is a whole state, told as its difference from a baseline that the client has acknowledged. It
// does not depend on the other rows, so all players who have the same baseline share one encoding of it, and a client
// can skip it without knowing the entity.

export const enum Part {
	Middle = 0,
	First = 1,
	Last = 2,
	Whole = 3,
	Reset = 4,
	Instances = 5,
}

export const enum Request {
	/** Varint numbers of Instances that the client lacks follow. Its references are Instances that have just come. */
	Instances = 1,
	/** A message of moves follows. */
	Moves = 2,
}

/** The most numbers, and the most references, in one request for Instances. */
export const MOST_NAMED = 512;

/** The most that a message costs beside its rows, ids and slots: its header, its batch and its remote call. */
export const MESSAGE_OVERHEAD = ENVELOPE_BYTES + 28;
