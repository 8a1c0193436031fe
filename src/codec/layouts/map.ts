//!native
//!optimize 2
import type { Codec } from "../Codec";
import { completeCodec } from "../completeCodec";
import { claimItems, enterBlock, openBlock, padItems } from "../stream/block";
import { borrowList, returnList, type Row } from "../stream/lists";
import { GROWN_KEY_MEMORY, GROWN_SLOT_MEMORY, rowMemory, TABLE_MEMORY } from "../stream/memory";
import { newMap } from "../stream/newMap";
import { plainTable } from "../stream/plainTable";
import { malformed, spend } from "../stream/Reader";
import { LONGEST_VARINT, putVarint, takeVarint } from "../stream/varint";
import { reject, reserve } from "../stream/Writer";
import { OUT_OF_BOUNDS } from "./array";

export function entryMemory(keyCodec: Codec, itemCodec: Codec): number {
	return rowMemory(keyCodec) + rowMemory(itemCodec) + 2 * GROWN_SLOT_MEMORY + GROWN_KEY_MEMORY;
}

/** Maps are their sizes and then one block of two columns: all their keys, and all their values. */
export function mapCodec(keyCodec: Codec, itemCodec: Codec, largest: number): Codec {
	const bits = keyCodec.bits + itemCodec.bits;
	const bytes = keyCodec.bytes + itemCodec.bytes;
	const leastBits = keyCodec.leastBits + itemCodec.leastBits;
	const each = entryMemory(keyCodec, itemCodec);
	return completeCodec({
		bits: 0,
		bytes: 0,
		tail: 1,
		memory: TABLE_MEMORY,
		scratch: GROWN_SLOT_MEMORY,
		write: (writer, rows, key, count, _bitAt, _byteAt, cursor) => {
			const target = reserve(writer, cursor + count * LONGEST_VARINT);
			const [keys, items] = [borrowList(), borrowList()];
			let total = 0;
			for (const row of $range(1, count)) {
				let entries = key !== undefined ? (rows[row] as Row)[key] : rows[row];
				if (!typeIs(entries, "table")) reject();
				// Testing here spares an ordinary map the call.
				if (getmetatable(entries as object) !== undefined) entries = plainTable(entries);
				const before = total;
				for (const [entryKey, item] of entries as Map<unknown, unknown>) {
					total += 1;
					keys[total] = entryKey;
					items[total] = item;
				}
				cursor = putVarint(target, cursor, total - before);
			}
			if (total > 0) {
				writer.memory += total * each;
				if (leastBits === 0) cursor = padItems(writer, total, cursor);
				const byteAt = openBlock(writer, cursor, total * bits, total * bytes);
				const [itemBitAt, itemByteAt] = [cursor * 8 + total * keyCodec.bits, byteAt + total * keyCodec.bytes];
				cursor = keyCodec.write(writer, keys, undefined, total, cursor * 8, byteAt, byteAt + total * bytes);
				cursor = itemCodec.write(writer, items, undefined, total, itemBitAt, itemByteAt, cursor);
			}
			returnList(items, total);
			returnList(keys, total);
			return cursor;
		},
		read: (reader, rows, key, count, _bitAt, _byteAt, cursor) => {
			const [sizes, keys, items] = [borrowList<number>(), borrowList(), borrowList()];
			let total = 0;
			for (const row of $range(1, count)) {
				const [size, finish] = takeVarint(reader.buffer, cursor);
				if (size > largest) malformed(OUT_OF_BOUNDS);
				cursor = finish;
				sizes[row] = size;
				total += size;
			}
			if (total > 0) {
				cursor = claimItems(reader, leastBits, total, cursor);
				spend(reader, total * each);
				const byteAt = enterBlock(reader, cursor, total * bits, total * bytes);
				const [itemBitAt, itemByteAt] = [cursor * 8 + total * keyCodec.bits, byteAt + total * keyCodec.bytes];
				cursor = keyCodec.read(reader, keys, undefined, total, cursor * 8, byteAt, byteAt + total * bytes);
				cursor = itemCodec.read(reader, items, undefined, total, itemBitAt, itemByteAt, cursor);
			}
			let taken = 0;
			for (const row of $range(1, count)) {
				const entries = newMap(sizes[row]);
				for (const position of $range(taken + 1, taken + sizes[row])) {
					const entryKey = keys[position];
					if (entryKey !== entryKey) malformed("a table's key is NaN");
					// A key is nil when it was an Instance that cannot be seen here.
					if (entryKey !== undefined) entries.set(entryKey, items[position]);
				}
				taken += sizes[row];
				if (key !== undefined) (rows[row] as Row)[key] = entries;
				else rows[row] = entries;
			}
			returnList(items, total);
			returnList(keys, total);
			returnList(sizes, count);
			return cursor;
		},
	});
}
