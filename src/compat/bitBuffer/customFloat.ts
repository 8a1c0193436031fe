//!native
//!optimize 2

// The exponent field holds `exponent + half - 1`, where `half` is 2^(width − 1). With `math.frexp`, whose exponent is
// one higher, that is `power - 2 + half`. The field may be too wide for a double, so only `power` is ever computed.

import { appendBits, appendWide, expectBits, takeBits, takeWide } from "./stream";
import type { BitStream } from "./types";

const NAN_MANTISSA = 10;
// Beyond this power of two every double is infinite or zero, and `math.ldexp` takes only a C integer.
const EXTREME_POWER = 4096;

/** Returns the power of two that scales the smallest normal number to 1. */
function subnormalShift(half: number): number {
	return math.min(half - 2, EXTREME_POWER);
}

/** Appends the nearest float of the given widths, ties away from zero. What is too large becomes infinity. */
export function appendCustomFloat(
	stream: BitStream,
	exponentWidth: number,
	mantissaWidth: number,
	value: number,
): void {
	const half = 2 ** (exponentWidth - 1);
	const steps = 2 ** mantissaWidth;
	const magnitude = math.abs(value);
	appendBits(stream, 1, value < 0 ? 1 : 0);

	if (magnitude < math.huge) {
		const [fraction, exactPower] = math.frexp(magnitude);
		const lowestPower = 3 - half;
		const isSubnormal = magnitude === 0 || exactPower < lowestPower;
		let power = isSubnormal ? lowestPower - 1 : exactPower;
		let mantissa = math.round(
			(isSubnormal ? math.ldexp(magnitude, subnormalShift(half)) : fraction * 2 - 1) * steps,
		);
		if (mantissa === steps) {
			mantissa = 0;
			power += 1;
		}
		if (power <= half) {
			if (magnitude === 0) appendWide(stream, exponentWidth, 0, 0);
			else appendWide(stream, exponentWidth, power - 2, half);
			return appendWide(stream, mantissaWidth, mantissa, 0);
		}
	}

	appendWide(stream, exponentWidth, -1, 0);
	appendWide(stream, mantissaWidth, value === value ? 0 : math.min(NAN_MANTISSA, steps - 1), 0);
}

/** Reads a float of the given widths. */
export function takeCustomFloat(stream: BitStream, exponentWidth: number, mantissaWidth: number, name: string): number {
	expectBits(stream, 1 + exponentWidth + mantissaWidth, name);
	const half = 2 ** (exponentWidth - 1);
	const sign = takeBits(stream, 1, name) === 1 ? -1 : 1;
	const centred = takeWide(stream, exponentWidth, half, name);
	const fraction = takeWide(stream, mantissaWidth, 0, name) / 2 ** mantissaWidth;

	if (centred >= half - 1) return fraction === 0 ? sign * math.huge : 0 / 0;
	if (centred === -half) return sign * math.ldexp(fraction, -subnormalShift(half));
	return sign * math.ldexp(1 + fraction, math.clamp(centred + 1, -EXTREME_POWER, EXTREME_POWER));
}
