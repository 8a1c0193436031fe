//!native
//!optimize 2
import type { Codec } from "../Codec";
import { completeCodec } from "../completeCodec";
import { readBits } from "../stream/bits";
import { readBlock, writeBlock } from "../stream/block";
import { borrowList, returnList, type Row } from "../stream/lists";
import { GROWN_SLOT_MEMORY, rowMemory } from "../stream/memory";
import { claim, spend } from "../stream/Reader";

// Keeping room for a choice this small is cheaper than a byte of its own when it is present.
const WIDEST_INLINE = 2;
// An item this small, such as a string, is accounted for whether it is present or not, which spares counting it.
const MOST_PREPAID_MEMORY = 64;

function isInlineItem({ bits, bytes, tail }: Codec): boolean {
	return bytes === 0 && tail === undefined && bits <= WIDEST_INLINE;
}

/** What an item that is present builds besides its optional's own `memory`. */
export function optionalMemory(item: Codec): number {
	return isInlineItem(item) || rowMemory(item) <= MOST_PREPAID_MEMORY ? 0 : rowMemory(item);
}

/** A presence bit for each row, and then the values that are present as one column. */
export function optionalCodec(item: Codec): Codec {
	const isInline = isInlineItem(item);
	const each = optionalMemory(item);
	const isPrepaid = each === 0;
	return completeCodec({
		bits: isInline ? 1 + item.bits : 1,
		bytes: 0,
		tail: isInline ? undefined : 0,
		memory: isPrepaid ? item.memory : 0,
		scratch: 2 * GROWN_SLOT_MEMORY + (isPrepaid ? item.scratch : 0),
		write: (writer, rows, key, count, bitAt, byteAt, cursor) => {
			const target = writer.buffer;
			const present = borrowList();
			let total = 0;
			for (const row of $range(1, count)) {
				let value = rows[row];
				if (key !== undefined) value = (value as Row)[key];
				if (value !== undefined) {
					const bit = bitAt + row - 1;
					const position = bit.idiv(8);
					buffer.writeu8(target, position, buffer.readu8(target, position) + (1 << (bit % 8)));
					total += 1;
					present[total] = value;
				}
			}
			if (!isPrepaid) writer.memory += total * each;
			if (isInline) item.write(writer, present, undefined, total, bitAt + count, byteAt, cursor);
			else cursor = writeBlock(writer, item, present, total, cursor);
			returnList(present, total);
			return cursor;
		},
		read: (reader, rows, key, count, bitAt, byteAt, cursor) => {
			const [places, present] = [borrowList(), borrowList()];
			readBits(reader.buffer, bitAt, places, count);
			// The marks become the rows that are present, in place.
			let total = 0;
			for (const [row, isPresent] of ipairs(places as boolean[])) {
				if (isPresent) {
					total += 1;
					places[total] = row;
				} else if (key !== undefined) {
					(rows[row] as Row)[key] = undefined;
				}
			}
			if (isInline) {
				item.read(reader, present, undefined, total, bitAt + count, byteAt, cursor);
			} else {
				claim(reader, total * item.leastBits);
				if (!isPrepaid) spend(reader, total * each);
				cursor = readBlock(reader, item, present, total, cursor);
			}
			for (const taken of $range(1, total)) {
				if (key !== undefined) (rows[places[taken] as number] as Row)[key] = present[taken];
				else rows[places[taken] as number] = present[taken];
			}
			returnList(present, total);
			returnList(places, count);
			return cursor;
		},
		writeOne: (writer, value, bitAt, byteAt, cursor) => {
			if (value === undefined) return cursor;
			buffer.writebits(writer.buffer, bitAt, 1, 1);
			if (!isPrepaid) writer.memory += each;
			return isInline
				? item.writeOne(writer, value, bitAt + 1, byteAt, cursor)
				: item.writeValue(writer, value, cursor);
		},
		readOne: (reader, bitAt, byteAt, cursor) => {
			if (buffer.readbits(reader.buffer, bitAt, 1) === 0) return $tuple(undefined, cursor);
			if (isInline) return item.readOne(reader, bitAt + 1, byteAt, cursor);
			claim(reader, item.leastBits);
			if (!isPrepaid) spend(reader, each);
			return item.readValue(reader, cursor);
		},
	});
}
