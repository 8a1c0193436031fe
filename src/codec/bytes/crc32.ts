//!native
//!optimize 2

const POLYNOMIAL = 0xedb88320;

// Four tables of 256 remainders: table n covers a byte followed by n more, so one step consumes a whole word.
const remainders = buffer.create(4 * 1024);
for (const byte of $range(0, 255)) {
	let remainder = byte;
	for (const step of $range(1, 32)) {
		remainder = (remainder >>> 1) ^ ((remainder & 1) * POLYNOMIAL);
		if (step % 8 === 0) buffer.writeu32(remainders, (step - 8) * 128 + byte * 4, remainder);
	}
}

/** Returns the CRC-32 (as in zlib and PNG) of `length` bytes of `source`, starting at `offset`. */
export function crc32(source: buffer, offset: number, length: number): number {
	const lookup = remainders;
	const tail = offset + length - (length % 4);
	let crc = 0xffffffff;
	for (const at of $range(offset, tail - 4, 4)) {
		const word = crc ^ buffer.readu32(source, at);
		crc = bit32.bxor(
			buffer.readu32(lookup, 3072 + (word & 0xff) * 4),
			buffer.readu32(lookup, 2048 + ((word >>> 6) & 0x3fc)),
			buffer.readu32(lookup, 1024 + ((word >>> 14) & 0x3fc)),
			buffer.readu32(lookup, (word >>> 24) * 4),
		);
	}
	for (const at of $range(tail, offset + length - 1)) {
		crc = (crc >>> 8) ^ buffer.readu32(lookup, ((crc ^ buffer.readu8(source, at)) & 0xff) * 4);
	}
	return bit32.bnot(crc);
}
