//!native
//!optimize 2
import type { Codec } from "../Codec";
import { completeCodec } from "../completeCodec";
import type { Row } from "../stream/lists";
import { malformed } from "../stream/Reader";
import { LONGEST_VARINT, MAX_SAFE_INTEGER, takeVarint } from "../stream/varint";
import { reject, reserve } from "../stream/Writer";

// Zigzag would double 2^53 past what a number holds exactly, so the sign joins the first byte on its own.
function varIntegerCodec(isSigned: boolean): Codec {
	const min = isSigned ? -MAX_SAFE_INTEGER : 0;
	const firstRadix = isSigned ? 64 : 128;
	return completeCodec({
		bits: 0,
		bytes: 0,
		tail: 1,
		write: (writer, rows, key, count, _bitAt, _byteAt, cursor) => {
			const target = reserve(writer, cursor + count * LONGEST_VARINT);
			for (const row of $range(1, count)) {
				let value = rows[row] as number;
				if (key !== undefined) value = (value as unknown as Row)[key] as number;
				if (!(value >= min && value <= MAX_SAFE_INTEGER && value % 1 === 0)) reject();
				const magnitude = value < 0 ? -value - 1 : value;
				let byte = magnitude % firstRadix;
				if (isSigned) byte = value < 0 ? byte * 2 + 1 : byte * 2;
				let rest = magnitude.idiv(firstRadix);
				while (rest > 0) {
					buffer.writeu8(target, cursor, byte + 128);
					cursor += 1;
					byte = rest % 128;
					rest = rest.idiv(128);
				}
				buffer.writeu8(target, cursor, byte);
				cursor += 1;
			}
			return cursor;
		},
		read: (reader, rows, key, count, _bitAt, _byteAt, cursor) => {
			const source = reader.buffer;
			for (const row of $range(1, count)) {
				const first = buffer.readu8(source, cursor);
				cursor += 1;
				let value = isSigned ? (first % 128).idiv(2) : first % 128;
				let isValid = true;
				if (first >= 128) {
					const [rest, finish] = takeVarint(source, cursor);
					cursor = finish;
					value += rest * firstRadix;
					isValid = rest > 0;
				}
				if (isSigned && first % 2 === 1) value = -value - 1;
				if (!isValid || value < min || value > MAX_SAFE_INTEGER)
					malformed("a variable-width integer is invalid");
				if (key !== undefined) (rows[row] as Row)[key] = value;
				else rows[row] = value;
			}
			return cursor;
		},
	});
}

export const varuintCodec = varIntegerCodec(false);
export const varintCodec = varIntegerCodec(true);
