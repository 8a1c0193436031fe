//!native
//!optimize 2
import type { Codec, ColumnCodec, SingleCodec, Size, ValueCodec } from "./Codec";
import { enterBlock, openBlock } from "./stream/block";
import { borrowList, returnList, type Row } from "./stream/lists";

function singleFromColumn({ write, read }: ColumnCodec): SingleCodec {
	return {
		writeOne: (writer, value, bitAt, byteAt, cursor) => {
			const rows = borrowList();
			rows[1] = value;
			cursor = write(writer, rows, undefined, 1, bitAt, byteAt, cursor);
			returnList(rows, 1);
			return cursor;
		},
		readOne: (reader, bitAt, byteAt, cursor) => {
			const rows = borrowList();
			cursor = read(reader, rows, undefined, 1, bitAt, byteAt, cursor);
			const value = rows[1];
			returnList(rows, 1);
			return $tuple(value, cursor);
		},
	};
}

function columnFromSingle({ bits, bytes }: Size, { writeOne, readOne }: SingleCodec): ColumnCodec {
	return {
		write: (writer, rows, key, count, bitAt, byteAt, cursor) => {
			for (const row of $range(1, count)) {
				let value = rows[row];
				if (key !== undefined) value = (value as Row)[key];
				cursor = writeOne(writer, value, bitAt, byteAt, cursor);
				bitAt += bits;
				byteAt += bytes;
			}
			return cursor;
		},
		read: (reader, rows, key, count, bitAt, byteAt, cursor) => {
			for (const row of $range(1, count)) {
				const [value, finish] = readOne(reader, bitAt, byteAt, cursor);
				if (key !== undefined) (rows[row] as Row)[key] = value;
				else rows[row] = value;
				cursor = finish;
				bitAt += bits;
				byteAt += bytes;
			}
			return cursor;
		},
	};
}

function valueFromSingle({ bits, bytes }: Size, { writeOne, readOne }: SingleCodec): ValueCodec {
	return {
		writeValue: (writer, value, cursor) => {
			const byteAt = openBlock(writer, cursor, bits, bytes);
			return writeOne(writer, value, cursor * 8, byteAt, byteAt + bytes);
		},
		readValue: (reader, cursor) => {
			const byteAt = enterBlock(reader, cursor, bits, bytes);
			return readOne(reader, cursor * 8, byteAt, byteAt + bytes);
		},
	};
}

/** Makes a whole codec from its column form, its single form or both. A layout gives the forms that it does best. */
export function completeCodec(parts: Size & (ColumnCodec | SingleCodec) & Partial<Codec>): Codec {
	const single = parts.writeOne !== undefined ? (parts as SingleCodec) : singleFromColumn(parts as ColumnCodec);
	const column = parts.write !== undefined ? (parts as ColumnCodec) : columnFromSingle(parts, single);
	const value = parts.writeValue !== undefined ? (parts as ValueCodec) : valueFromSingle(parts, single);
	return {
		bits: parts.bits,
		bytes: parts.bytes,
		tail: parts.tail,
		memory: parts.memory ?? 0,
		scratch: parts.scratch ?? 0,
		leastBits: parts.bits + 8 * (parts.bytes + (parts.tail ?? 0)),
		write: column.write,
		read: column.read,
		writeOne: single.writeOne,
		readOne: single.readOne,
		writeValue: value.writeValue,
		readValue: value.readValue,
		readRun: parts.readRun,
	};
}

/** A codec for values that are all tail, written one after another. */
export function tailCodec(
	leastBytes: number,
	value: ValueCodec & Pick<Size, "memory" | "scratch">,
	column?: ColumnCodec,
): Codec {
	const { writeValue, readValue } = value;
	return completeCodec({
		bits: 0,
		bytes: 0,
		tail: leastBytes,
		writeOne: (writer, value, _bitAt, _byteAt, cursor) => writeValue(writer, value, cursor),
		readOne: (reader, _bitAt, _byteAt, cursor) => readValue(reader, cursor),
		...value,
		...column,
	});
}
