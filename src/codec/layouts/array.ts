//!native
//!optimize 2
import type { Codec, ColumnCodec, ValueCodec } from "../Codec";
import { tailCodec } from "../completeCodec";
import { claimItems, padItems, readBlock, writeBlock } from "../stream/block";
import { borrowList, type List, moveList, newList, plainList, returnList, type Row } from "../stream/lists";
import { GROWN_SLOT_MEMORY, rowMemory, SLOT_MEMORY, TABLE_MEMORY } from "../stream/memory";
import { malformed, spend } from "../stream/Reader";
import { LONGEST_VARINT, putVarint, takeVarint } from "../stream/varint";
import { reject, reserve } from "../stream/Writer";

export const OUT_OF_BOUNDS = "a value is outside its bounds";
// Up to this length a loop is quicker than a call into Luau's library.
const LONGEST_LOOPED = 8;
const NOT_LOOPED = LONGEST_LOOPED + 1;
/** Gaps cost bytes to send and nothing to keep, so a stray large key must not be taken for a length. */
const MOST_GAPS = 65536;

/** The length of a list, or nil when it has a key that is no position in it. */
export function listLength(list: Map<unknown, unknown>, allowsGaps: boolean): number | undefined {
	let length = 0;
	let entries = 0;
	for (const [position] of list) {
		if (!typeIs(position, "number") || position < 1 || position % 1 !== 0) return undefined;
		entries += 1;
		if (position > length) length = position;
	}
	return length - entries <= (allowsGaps ? MOST_GAPS : 0) ? length : undefined;
}

/** The length of a list that is to be written. Raises for anything else. */
export function lengthOf(value: unknown, allowsGaps: boolean): number {
	if (!typeIs(value, "table")) reject();
	const length = (value as defined[]).size();
	if (length <= LONGEST_LOOPED) {
		let entries = 0;
		for (const _ of value as defined[]) entries += 1;
		if (entries === length && !allowsGaps) return length;
	} else if (!allowsGaps && next(value, length)[0] === undefined) {
		// Other keys come after a long list's last item, and a gap is caught when its nil is written.
		return length;
	}
	return listLength(value as Map<unknown, unknown>, allowsGaps) ?? reject();
}

/** The memory for each item of `count` arrays. Those of several arrays pass through one list. */
export function itemMemory(item: Codec, count: number): number {
	return rowMemory(item) + SLOT_MEMORY + (count > 1 ? GROWN_SLOT_MEMORY : 0);
}

function singleArray(item: Codec, allowsGaps: boolean, longest: number): ValueCodec {
	const each = itemMemory(item, 1);
	return {
		writeValue: (writer, value, cursor) => {
			// Testing here spares an ordinary list the call.
			if (getmetatable(value as object) !== undefined) value = plainList(value);
			const length = lengthOf(value, allowsGaps);
			writer.memory += length * each;
			if (cursor + LONGEST_VARINT > writer.capacity) reserve(writer, cursor + LONGEST_VARINT);
			cursor = putVarint(writer.buffer, cursor, length);
			if (item.leastBits === 0) cursor = padItems(writer, length, cursor);
			return writeBlock(writer, item, value as List, length, cursor);
		},
		readValue: (reader, cursor) => {
			const [length, start] = takeVarint(reader.buffer, cursor);
			if (length > longest) malformed(OUT_OF_BOUNDS);
			cursor = claimItems(reader, item.leastBits, length, start);
			spend(reader, length * each);
			const list = newList(length);
			return $tuple(list, readBlock(reader, item, list, length, cursor));
		},
	};
}

/** Many arrays are their lengths and then all their items as one column. */
function arrayColumn(item: Codec, allowsGaps: boolean, longest: number, single: ValueCodec): ColumnCodec {
	const each = itemMemory(item, 2);
	return {
		write: (writer, rows, key, count, _bitAt, _byteAt, cursor) => {
			if (count === 1)
				return single.writeValue(writer, key !== undefined ? (rows[1] as Row)[key] : rows[1], cursor);
			const target = reserve(writer, cursor + count * LONGEST_VARINT);
			const items = borrowList();
			let total = 0;
			for (const row of $range(1, count)) {
				let list = (key !== undefined ? (rows[row] as Row)[key] : rows[row]) as List;
				if (!typeIs(list, "table")) reject();
				if (getmetatable(list) !== undefined) list = plainList(list);
				// Gathering a short list by iteration checks its keys on the way.
				let length = 0;
				for (const [position, value] of list as unknown as Map<unknown, unknown>) {
					length += 1;
					if (position !== length || length === NOT_LOOPED) {
						length = NOT_LOOPED;
						break;
					}
					items[total + length] = value;
				}
				if (length !== NOT_LOOPED) {
					buffer.writeu8(target, cursor, length);
					cursor += 1;
				} else {
					length = lengthOf(list, allowsGaps);
					cursor = putVarint(target, cursor, length);
					moveList(list, 1, length, total + 1, items);
				}
				total += length;
			}
			writer.memory += total * each;
			if (item.leastBits === 0) cursor = padItems(writer, total, cursor);
			cursor = writeBlock(writer, item, items, total, cursor);
			returnList(items, total);
			return cursor;
		},
		read: (reader, rows, key, count, _bitAt, _byteAt, cursor) => {
			if (count === 1) {
				const [list, finish] = single.readValue(reader, cursor);
				if (key === undefined) rows[1] = list;
				else (rows[1] as Row)[key] = list;
				return finish;
			}
			const source = reader.buffer;
			const lengths = borrowList<number>();
			let total = 0;
			for (const row of $range(1, count)) {
				let length = buffer.readu8(source, cursor);
				if (length < 128) cursor += 1;
				else [length, cursor] = takeVarint(source, cursor);
				if (length > longest) malformed(OUT_OF_BOUNDS);
				lengths[row] = length;
				total += length;
			}
			cursor = claimItems(reader, item.leastBits, total, cursor);
			spend(reader, total * each);
			const items = borrowList();
			cursor = readBlock(reader, item, items, total, cursor);
			let taken = 0;
			for (const row of $range(1, count)) {
				const length = lengths[row];
				let list: List;
				// A literal costs a third of a call to `table.create`, and most arrays inside structs are short.
				if (length < 2) {
					list = length === 0 ? [] : [items[taken + 1]];
				} else if (length < 4) {
					if (length === 2) list = [items[taken + 1], items[taken + 2]];
					else list = [items[taken + 1], items[taken + 2], items[taken + 3]];
				} else if (length === 4) {
					list = [items[taken + 1], items[taken + 2], items[taken + 3], items[taken + 4]];
				} else {
					list = new Array<defined>(length);
					if (length > LONGEST_LOOPED) moveList(items, taken + 1, taken + length, 1, list);
					else for (const position of $range(1, length)) list[position] = items[taken + position];
				}
				taken += length;
				if (key === undefined) rows[row] = list;
				else (rows[row] as Row)[key] = list;
			}
			returnList(items, total);
			returnList(lengths, count);
			return cursor;
		},
	};
}

/** A length above `longest` is refused before anything is allocated for it. */
export function arrayCodec(item: Codec, allowsGaps: boolean, longest: number): Codec {
	const single = singleArray(item, allowsGaps, longest);
	const column = arrayColumn(item, allowsGaps, longest, single);
	return tailCodec(1, { ...single, memory: TABLE_MEMORY, scratch: GROWN_SLOT_MEMORY }, column);
}
