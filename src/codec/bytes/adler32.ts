//!native
//!optimize 2

const MODULUS = 65521;
// The sums of this many bytes stay far below 2^53, so one reduction for each block is exact.
const BLOCK_BYTES = 2 ** 20;

/** Returns the Adler-32 checksum of `length` bytes of `source`, starting at `offset`. */
export function adler32(source: buffer, offset: number, length: number): number {
	const last = offset + length - 1;
	let sum = 1;
	let sumOfSums = 0;
	for (const block of $range(offset, last, BLOCK_BYTES)) {
		for (const at of $range(block, math.min(block + BLOCK_BYTES - 1, last))) {
			sum += buffer.readu8(source, at);
			sumOfSums += sum;
		}
		sum %= MODULUS;
		sumOfSums %= MODULUS;
	}
	return sumOfSums * 0x10000 + sum;
}
