//!native
//!optimize 2
import { INSTANCE_BYTES, MOST_UNBOXED } from "../references";
import type { Inlet } from "./Inlet";
import { place as sharedPlace, unboxed } from "./place";
import { carryOn, giveWay, receiveSlowly } from "./receiveSlowly";

export type Receive<Key> = (key: Key, bytes: unknown, a?: unknown, b?: unknown, c?: unknown, d?: unknown) => void;

/** Takes up to four Instances as a batch's references. Gives what they count for, or infinity if they are anything else. */
function takeInstances(bytes: buffer, a: unknown, b: unknown, c: unknown, d: unknown): number {
	if (!typeIs(a, "Instance")) return math.huge;
	let count = 1;
	if (b !== undefined || c !== undefined || d !== undefined) {
		if (!typeIs(b, "Instance")) return math.huge;
		count = 2;
		if (c !== undefined || d !== undefined) {
			if (!typeIs(c, "Instance") || (d !== undefined && !typeIs(d, "Instance"))) return math.huge;
			count = d === undefined ? 3 : 4;
		}
	}
	const place = sharedPlace;
	const references = unboxed;
	references[1] = a;
	references[2] = b;
	references[3] = c;
	references[4] = d;
	place.references = references;
	place.referencesOf = bytes;
	place.referenceCursor = 0;
	place.referenceCount = MOST_UNBOXED;
	place.referencesArrived = count;
	return count * INSTANCE_BYTES;
}

/**
 * Makes the function that a remote's event calls, with the player or whatever else names the sender. This is the fast
 * path: one pass through the handlers, which leaves the batch to `receiveSlowly.ts` at the first thing that is unusual.
 */
export function createReceiver<Key>(
	inlets: ReadonlyMap<Key, Inlet>,
	findInlet: (key: Key) => Inlet | undefined,
): Receive<Key> {
	return (key, call, a, b, c, d) => {
		const place = sharedPlace;
		const inlet = inlets.get(key);
		let credit = -1;
		let size = 0;
		if (typeIs(call, "buffer") && inlet !== undefined && place.isClear) {
			size = buffer.len(call);
			credit = inlet.credit - size;
			if (a !== undefined || b !== undefined || c !== undefined || d !== undefined)
				credit -= takeInstances(call, a, b, c, d);
		}
		// A signal takes two bytes.
		if (!(credit >= 0 && size > 2)) {
			const found = inlet ?? findInlet(key);
			return found !== undefined ? receiveSlowly(found, call, [a, b, c, d]) : undefined;
		}

		const bytes = call as buffer;
		const { player, handlers } = inlet!;
		const turn = place.turn + 1;
		inlet!.credit = credit;
		place.turn = turn;
		place.isClear = false;
		place.sender = inlet!;
		place.bytes = bytes;
		let cursor = 0;
		do {
			// The header and the length, where each takes a byte.
			const head = buffer.readu16(bytes, cursor);
			const handler = handlers[head % 256];
			const start = cursor + 2;
			const finish = start + head.idiv(256);
			if (!handler || head >= 32768 || finish > size) break;
			place.entryAt = cursor;
			if (!handler(bytes, start, finish, inlet!, player)) break;
			if (place.turn !== turn) return giveWay(turn);
			if (finish === size) {
				place.isClear = true;
				return;
			}
			cursor = finish;
		} while (cursor < size - 1);
		carryOn(cursor);
	};
}
