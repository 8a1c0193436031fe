//!native
//!optimize 2
import { singleRange } from "../bytes/singleRange";
import type { Codec } from "../Codec";
import { completeCodec } from "../completeCodec";
import type { Grid } from "../schema/Schema";
import { bitsFor, packCodes, scratchCodes, unpackCodes } from "../stream/codes";
import type { Row } from "../stream/lists";
import { SLOT_MEMORY, VECTOR_MEMORY } from "../stream/memory";
import { malformed } from "../stream/Reader";
import { reject } from "../stream/Writer";
import { NO_SUCH_CHOICE } from "./choice";

// 0.3 / 0.1 is a hair from 3, which must not count as a step of its own.
const HAIR = 1e-6;

/** A grid's constants. Code `c` stands for `(c * multiplier + offset) / divisor`, and the last code for `max`. */
export interface GridPlan extends Grid {
	/** The values that are taken, which are those from `min` to `max` in either precision. */
	readonly low: number;
	readonly high: number;
	readonly bits: number;
	readonly lastCode: number;
	/** From here up a value is nearest to `max`, which may be less than a step above its neighbour. */
	readonly lastFrom: number;
	readonly multiplier: number;
	readonly offset: number;
	readonly divisor: number;
}

export function planGrid({ min, max, step }: Grid): GridPlan {
	const lastCode = max > min ? math.max(1, math.ceil((max - min) / step - HAIR)) : 0;
	// Dividing by 10 gives the very number that 0.3 is written for; multiplying by 0.1 does not.
	const perUnit = math.round(1 / step);
	const isDecimal = 1 / perUnit === step && math.round(min * perUnit) / perUnit === min;
	const { min: low, max: high } = singleRange({ min, max });
	return {
		min,
		max,
		step,
		low,
		high,
		bits: bitsFor(lastCode + 1),
		lastCode,
		lastFrom: (min + (lastCode - 1) * step + max) / 2,
		multiplier: isDecimal ? 1 : step,
		offset: isDecimal ? math.round(min * perUnit) : min,
		divisor: isDecimal ? perUnit : 1,
	};
}

// All rounding to a grid is in this file. Luau inlines these two into the loops, where a grid's constants are locals.
function toCode(value: number, min: number, step: number, lastFrom: number, lastCode: number): number {
	return value >= lastFrom ? lastCode : value <= min ? 0 : ((value - min) / step + 0.5).idiv(1);
}

function fromCode(
	code: number,
	plan: GridPlan,
	last: number,
	multiplier: number,
	offset: number,
	divisor: number,
): number {
	if (code < last) return (code * multiplier + offset) / divisor;
	return code === last ? plan.max : malformed(NO_SUCH_CHOICE);
}

/** The code of the point nearest to a value, or nil for a value outside the grid. */
export function gridCodeOf(plan: GridPlan, value: number): number | undefined {
	if (!(value >= plan.low && value <= plan.high)) return undefined;
	return toCode(value, plan.min, plan.step, plan.lastFrom, plan.lastCode);
}

/** The point that a code stands for. Any code from the last on gives `max`. */
export function gridValueOf(plan: GridPlan, code: number): number {
	return code < plan.lastCode
		? fromCode(code, plan, math.huge, plan.multiplier, plan.offset, plan.divisor)
		: plan.max;
}

type Spell = (amount: number) => string;

/** `gridCodeOf` as Luau source, for a value within the grid. `spell` writes a number, and `bound` one to compare with. */
export function gridCodeSource(plan: GridPlan, value: string, spell: Spell, bound: Spell): string {
	const ends = `if ${value} >= ${bound(plan.lastFrom)} then ${plan.lastCode} elseif ${value} <= ${bound(plan.min)} then 0`;
	return `(${ends} else ((${value} - ${spell(plan.min)}) / ${spell(plan.step)} + 0.5) // 1)`;
}

/** `gridValueOf` as Luau source. */
export function gridValueSource(plan: GridPlan, code: string, spell: Spell, bound: Spell): string {
	const scaled = plan.multiplier === 1 ? code : `${code} * ${spell(plan.multiplier)}`;
	const point = `(${scaled} + ${spell(plan.offset)})${plan.divisor === 1 ? "" : ` / ${spell(plan.divisor)}`}`;
	return `(if ${code} < ${bound(plan.lastCode)} then ${point} else ${spell(plan.max)})`;
}

export function quantizedCodec(grid: Grid): Codec {
	const plan = planGrid(grid);
	return completeCodec({
		bits: plan.bits,
		bytes: 0,
		scratch: SLOT_MEMORY,
		write: (writer, rows, key, count, bitAt, _byteAt, cursor) => {
			const { min, step, lastCode, lastFrom, low, high } = plan;
			const codes = scratchCodes(count);
			for (const row of $range(1, count)) {
				let value = rows[row] as number;
				if (key !== undefined) value = (value as unknown as Row)[key] as number;
				if (!(value >= low && value <= high)) reject();
				codes[row] = toCode(value, min, step, lastFrom, lastCode);
			}
			packCodes(writer.buffer, bitAt, plan.bits, codes, count);
			return cursor;
		},
		read: (reader, rows, key, count, bitAt, _byteAt, cursor) => {
			const { lastCode, multiplier, offset, divisor } = plan;
			const codes = scratchCodes(count);
			unpackCodes(reader.buffer, bitAt, plan.bits, codes, count);
			for (const row of $range(1, count)) {
				const value = fromCode(codes[row], plan, lastCode, multiplier, offset, divisor);
				if (key !== undefined) (rows[row] as Row)[key] = value;
				else rows[row] = value;
			}
			return cursor;
		},
	});
}

/** Three quantized columns: every X, then every Y, then every Z. */
export function quantizedVec3Codec(axes: readonly Grid[]): Codec {
	const [xPlan, yPlan, zPlan] = axes.map(planGrid);
	return completeCodec({
		bits: xPlan.bits + yPlan.bits + zPlan.bits,
		bytes: 0,
		memory: VECTOR_MEMORY,
		scratch: 3 * SLOT_MEMORY,
		write: (writer, rows, key, count, bitAt, _byteAt, cursor) => {
			const { min: xMin, step: xStep, lastFrom: xLastFrom, lastCode: xLast, low: xLow, high: xHigh } = xPlan;
			const { min: yMin, step: yStep, lastFrom: yLastFrom, lastCode: yLast, low: yLow, high: yHigh } = yPlan;
			const { min: zMin, step: zStep, lastFrom: zLastFrom, lastCode: zLast, low: zLow, high: zHigh } = zPlan;
			const [xs, ys, zs] = [scratchCodes(count, 1), scratchCodes(count, 2), scratchCodes(count, 3)];
			for (const row of $range(1, count)) {
				let value = rows[row];
				if (key !== undefined) value = (value as Row)[key];
				if (!typeIs(value, "Vector3")) reject();
				const { X: x, Y: y, Z: z } = value;
				if (!(x >= xLow && x <= xHigh && y >= yLow && y <= yHigh && z >= zLow && z <= zHigh)) reject();
				xs[row] = toCode(x, xMin, xStep, xLastFrom, xLast);
				ys[row] = toCode(y, yMin, yStep, yLastFrom, yLast);
				zs[row] = toCode(z, zMin, zStep, zLastFrom, zLast);
			}
			packCodes(writer.buffer, bitAt, xPlan.bits, xs, count);
			packCodes(writer.buffer, bitAt + count * xPlan.bits, yPlan.bits, ys, count);
			packCodes(writer.buffer, bitAt + count * (xPlan.bits + yPlan.bits), zPlan.bits, zs, count);
			return cursor;
		},
		read: (reader, rows, key, count, bitAt, _byteAt, cursor) => {
			const { lastCode: xLast, multiplier: xTimes, offset: xPlus, divisor: xOver } = xPlan;
			const { lastCode: yLast, multiplier: yTimes, offset: yPlus, divisor: yOver } = yPlan;
			const { lastCode: zLast, multiplier: zTimes, offset: zPlus, divisor: zOver } = zPlan;
			const [xs, ys, zs] = [scratchCodes(count, 1), scratchCodes(count, 2), scratchCodes(count, 3)];
			unpackCodes(reader.buffer, bitAt, xPlan.bits, xs, count);
			unpackCodes(reader.buffer, bitAt + count * xPlan.bits, yPlan.bits, ys, count);
			unpackCodes(reader.buffer, bitAt + count * (xPlan.bits + yPlan.bits), zPlan.bits, zs, count);
			for (const row of $range(1, count)) {
				const x = fromCode(xs[row], xPlan, xLast, xTimes, xPlus, xOver);
				const y = fromCode(ys[row], yPlan, yLast, yTimes, yPlus, yOver);
				const z = fromCode(zs[row], zPlan, zLast, zTimes, zPlus, zOver);
				if (key !== undefined) (rows[row] as Row)[key] = new Vector3(x, y, z);
				else rows[row] = new Vector3(x, y, z);
			}
			return cursor;
		},
	});
}
