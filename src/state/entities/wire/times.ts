//!native
//!optimize 2
import { At } from "../values/History";
import type { Layout } from "../values/Layout";
import { Motion } from "../values/motions";
import { type BitReader, putBits, putCount, takeBits, takeCount } from "./bits";

// Each motion of a row (values/motions.ts) is one of:
//   0    it moved at the row's stamp, and has not rested since the baseline
//   10   it is the baseline's
//   11   span: how long before the stamp it moved, folded; a bit, and if it has rested, span: its run plus one, or 0 for
//        a run that reaches the horizon
// A span is a zero for 0, or else a one, a count of its high bits, and its low bits.

const LOW_BITS = 8;

/** The most bits that a row's motions take. */
export const LONGEST_TIMES = 2 * (3 + 2 * 37);

function putSpan(target: buffer, bit: number, span: number): number {
	if (span === 0) return bit + 1;
	return putBits(
		target,
		putCount(target, putBits(target, bit, 1, 1), span >>> LOW_BITS),
		span % 2 ** LOW_BITS,
		LOW_BITS,
	);
}

function takeSpan(reader: BitReader): number {
	if (takeBits(reader, 1) === 0) return 0;
	const high = takeCount(reader);
	return high * 2 ** LOW_BITS + takeBits(reader, LOW_BITS);
}

/** Appends the motions of the state at `at`. The target must have only zeros after `bit`. */
export function putTimes(
	target: buffer,
	bit: number,
	{ wordsAt, horizon }: Layout,
	record: buffer,
	at: number,
	base: buffer,
	baselineAt: number,
	stamp: number,
): number {
	for (const motion of $range(At.Motions, wordsAt - 1, Motion.Size)) {
		const moved = buffer.readf64(record, at + motion + Motion.Moved);
		const run = buffer.readu16(record, at + motion + Motion.Run);
		const gap = moved - buffer.readf64(base, baselineAt + motion + Motion.Moved);
		const hasRested = run !== math.min(buffer.readu16(base, baselineAt + motion + Motion.Run) + gap, horizon);
		if (moved === stamp && !hasRested) {
			bit += 1;
		} else if (gap === 0 && !hasRested) {
			bit = putBits(target, bit, 1, 2);
		} else {
			const age = math.clamp(stamp - moved, -horizon, horizon);
			bit = putSpan(target, putBits(target, bit, 3, 2), age >= 0 ? age * 2 : -age * 2 - 1);
			bit = putBits(target, bit, hasRested ? 1 : 0, 1);
			if (hasRested) bit = putSpan(target, bit, run === horizon ? 0 : run + 1);
		}
	}
	return bit;
}

/** Reads what `putTimes` wrote into `draft`. */
export function takeTimes(
	reader: BitReader,
	{ wordsAt, horizon }: Layout,
	draft: buffer,
	base: buffer,
	baselineAt: number,
	stamp: number,
): void {
	for (const motion of $range(At.Motions, wordsAt - 1, Motion.Size)) {
		const before = buffer.readf64(base, baselineAt + motion + Motion.Moved);
		let moved = stamp;
		let run: number | undefined;
		if (takeBits(reader, 1) === 1) {
			moved = before;
			if (takeBits(reader, 1) === 1) {
				const code = takeSpan(reader);
				moved = stamp - (code % 2 === 0 ? code / 2 : -(code + 1) / 2);
				if (takeBits(reader, 1) === 1) run = (takeSpan(reader) - 1) % (horizon + 1);
			}
		}
		run ??= math.clamp(buffer.readu16(base, baselineAt + motion + Motion.Run) + moved - before, 0, horizon);
		buffer.writef64(draft, motion + Motion.Moved, moved);
		buffer.writeu16(draft, motion + Motion.Run, run);
	}
}
