//!native
//!optimize 2
import type { Codec } from "../Codec";
import { completeCodec } from "../completeCodec";
import { readBlock, writeBlock } from "../stream/block";
import { packCodes, scratchCodes, unpackCodes } from "../stream/codes";
import { borrowList, returnList, type Row } from "../stream/lists";
import { claim } from "../stream/Reader";

// Keeping room for a choice this small is cheaper than a byte of its own when it is present.
const WIDEST_INLINE = 2;

/** A presence bit for each row, and then the values that are present as one column. */
export function optionalCodec(item: Codec): Codec {
	const isInline = item.bytes === 0 && item.tail === undefined && item.bits <= WIDEST_INLINE;
	return completeCodec({
		bits: isInline ? 1 + item.bits : 1,
		bytes: 0,
		tail: isInline ? undefined : 0,
		write: (writer, rows, key, count, bitAt, byteAt, cursor) => {
			const marks = scratchCodes(count);
			const present = borrowList();
			let total = 0;
			for (const row of $range(1, count)) {
				let value = rows[row];
				if (key !== undefined) value = (value as Row)[key];
				if (value === undefined) {
					marks[row] = 0;
				} else {
					marks[row] = 1;
					total += 1;
					present[total] = value;
				}
			}
			packCodes(writer.buffer, bitAt, 1, marks, count);
			if (isInline) item.write(writer, present, undefined, total, bitAt + count, byteAt, cursor);
			else cursor = writeBlock(writer, item, present, total, cursor);
			returnList(present, total);
			return cursor;
		},
		read: (reader, rows, key, count, bitAt, byteAt, cursor) => {
			const [marks, present] = [borrowList<number>(), borrowList()];
			unpackCodes(reader.buffer, bitAt, 1, marks, count);
			let total = 0;
			for (const row of $range(1, count)) total += marks[row];
			if (isInline) {
				item.read(reader, present, undefined, total, bitAt + count, byteAt, cursor);
			} else {
				claim(reader, total * item.leastBits);
				cursor = readBlock(reader, item, present, total, cursor);
			}
			let taken = 0;
			for (const row of $range(1, count)) {
				let value: unknown;
				if (marks[row] === 1) {
					taken += 1;
					value = present[taken];
				}
				if (key !== undefined) (rows[row] as Row)[key] = value;
				else rows[row] = value;
			}
			returnList(present, total);
			returnList(marks, count);
			return cursor;
		},
		writeOne: (writer, value, bitAt, byteAt, cursor) => {
			if (value === undefined) return cursor;
			buffer.writebits(writer.buffer, bitAt, 1, 1);
			return isInline
				? item.writeOne(writer, value, bitAt + 1, byteAt, cursor)
				: item.writeValue(writer, value, cursor);
		},
		readOne: (reader, bitAt, byteAt, cursor) => {
			if (buffer.readbits(reader.buffer, bitAt, 1) === 0) return $tuple(undefined, cursor);
			if (isInline) return item.readOne(reader, bitAt + 1, byteAt, cursor);
			claim(reader, item.leastBits);
			return item.readValue(reader, cursor);
		},
	});
}
