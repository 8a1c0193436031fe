//!native
//!optimize 2

const SIGN = 0x8000;
const INFINITY = 0x7c00;
const NOT_A_NUMBER = 0x7fff;
// Halfway between the largest half, 65504, and the next step up.
const OVERFLOW = 65520;
const SMALLEST_NORMAL = 2 ** -14;
// A double this large has no fraction, so adding and subtracting it rounds to the nearest integer, ties to even.
const ROUNDER = 2 ** 52;

/** Returns the 16 bits of the IEEE 754 half nearest to `value`, ties to even. NaN is 0x7fff. */
export function packFloat16(value: number): number {
	if (value !== value) return NOT_A_NUMBER;
	const sign = value < 0 || 1 / value < 0 ? SIGN : 0;
	const magnitude = math.abs(value);
	if (magnitude >= OVERFLOW) return sign + INFINITY;
	if (magnitude < SMALLEST_NORMAL) return sign + (magnitude * 2 ** 24 + ROUNDER - ROUNDER);

	// The significand's leading one adds to the exponent field, and so does a carry out of the rounding.
	const [fraction, exponent] = math.frexp(magnitude);
	return sign + (exponent + 13) * 1024 + (fraction * 2048 + ROUNDER - ROUNDER);
}

/** Returns the value of the IEEE 754 half whose 16 bits are `bits`. */
export function unpackFloat16(bits: number): number {
	const exponent = (bits >>> 10) & 31;
	const mantissa = bits & 1023;
	let magnitude: number;
	if (exponent === 0) magnitude = mantissa * 2 ** -24;
	else if (exponent < 31) magnitude = (mantissa + 1024) * (1 << exponent) * 2 ** -25;
	else magnitude = mantissa === 0 ? math.huge : 0 / 0;
	return bits >= SIGN ? -magnitude : magnitude;
}
