//!native
//!optimize 2

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const EQUALS_SIGN = 0x3d;

// What a character means when it is not a digit. Each is above 63, so one comparison tells it from a digit.
const LINE_BREAK = 64;
const PADDING = 65;
const INVALID = 255;

const characters = buffer.fromstring(ALPHABET);
const meanings = buffer.create(256);
buffer.fill(meanings, 0, INVALID);
for (const digit of $range(0, 63)) buffer.writeu8(meanings, buffer.readu8(characters, digit), digit);
buffer.writeu8(meanings, 0x0a, LINE_BREAK);
buffer.writeu8(meanings, 0x0d, LINE_BREAK);
buffer.writeu8(meanings, EQUALS_SIGN, PADDING);

function spell(group: number): number {
	return bit32.bor(
		buffer.readu8(characters, group >>> 18),
		buffer.readu8(characters, (group >>> 12) & 63) << 8,
		buffer.readu8(characters, (group >>> 6) & 63) << 16,
		buffer.readu8(characters, group & 63) << 24,
	);
}

/** Returns `length` bytes of `source`, starting at `offset`, as padded Base64 on one line. */
export function toBase64(source: buffer, offset: number, length: number): string {
	const text = buffer.create(math.ceil(length / 3) * 4);
	const spare = length % 3;
	const tail = offset + length - spare;
	let written = 0;
	for (const at of $range(offset, tail - 3, 3)) {
		const group = bit32.byteswap(buffer.readu16(source, at)) / 256 + buffer.readu8(source, at + 2);
		buffer.writeu32(text, written, spell(group));
		written += 4;
	}
	if (spare > 0) {
		const second = spare === 2 ? buffer.readu8(source, tail + 1) : 0;
		buffer.writeu32(text, written, spell(buffer.readu8(source, tail) * 0x10000 + second * 0x100));
		buffer.fill(text, written + spare + 1, EQUALS_SIGN);
	}
	return buffer.tostring(text);
}

function refuse(index: number, reason: string): never {
	error(`invalid Base64 at position ${index + 1}: ${reason}`, 0);
}

/** Checks that only `expected` padding characters and line breaks stand from `start` on. */
function checkPadding(input: buffer, start: number, expected: number): void {
	let missing = expected;
	for (const at of $range(start, buffer.len(input) - 1)) {
		const meaning = buffer.readu8(meanings, buffer.readu8(input, at));
		if (meaning === LINE_BREAK) continue;
		if (meaning !== PADDING) refuse(at, "text after the padding");
		if (missing === 0) refuse(at, "unexpected padding");
		missing -= 1;
	}
	if (missing > 0) refuse(buffer.len(input), "the padding is missing");
}

/**
 * Returns the bytes that `text` spells. Line breaks are skipped. Anything else that `toBase64` would not have written
 * raises with its position, counted from 1, so no change to a character goes unnoticed.
 */
export function fromBase64(text: string): buffer {
	const input = buffer.fromstring(text);
	const length = buffer.len(input);
	const output = buffer.create(length.idiv(4) * 3 + 4);
	let written = 0;
	let group = 0;
	let digits = 0;
	let lastDigitAt = 0;
	let paddingAt = length;

	for (const at of $range(0, length - 1)) {
		const meaning = buffer.readu8(meanings, buffer.readu8(input, at));
		if (meaning < 64) {
			group = group * 64 + meaning;
			if (digits === 3) {
				buffer.writeu32(output, written, bit32.byteswap(group * 256));
				written += 3;
				group = 0;
				digits = 0;
			} else {
				digits += 1;
				lastDigitAt = at;
			}
		} else if (meaning === PADDING) {
			paddingAt = at;
			break;
		} else if (meaning === INVALID) {
			refuse(at, string.format("byte 0x%02x is not in the alphabet", buffer.readu8(input, at)));
		}
	}

	if (digits === 1) refuse(lastDigitAt, "a lone character cannot spell a byte");
	checkPadding(input, paddingAt, (4 - digits) % 4);
	if (digits > 0) {
		if (group % (digits === 2 ? 16 : 4) !== 0) refuse(lastDigitAt, "the unused bits are not zero");
		buffer.writeu32(output, written, bit32.byteswap(group << (32 - digits * 6)));
		written += digits - 1;
	}

	const bytes = buffer.create(written);
	buffer.copy(bytes, 0, output, 0, written);
	return bytes;
}
