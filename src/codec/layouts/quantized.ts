//!native
//!optimize 2
import type { Codec } from "../Codec";
import { completeCodec } from "../completeCodec";
import type { Grid, Range } from "../schema/Schema";
import { bitsFor, packCodes, scratchCodes, unpackCodes } from "../stream/codes";
import { borrowList, type List, returnList, type Row } from "../stream/lists";
import { malformed } from "../stream/Reader";
import { reject } from "../stream/Writer";
import { NO_SUCH_CHOICE } from "./choice";

// 0.3 / 0.1 is a hair from 3, which must not count as a step of its own.
const HAIR = 1e-6;

/** A grid's constants. Code `c` stands for `(c * multiplier + offset) / divisor`, and the last code for `max`. */
export interface GridPlan extends Grid {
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
	return {
		min,
		max,
		step,
		bits: bitsFor(lastCode + 1),
		lastCode,
		lastFrom: (min + (lastCode - 1) * step + max) / 2,
		multiplier: isDecimal ? 1 : step,
		offset: isDecimal ? math.round(min * perUnit) : min,
		divisor: isDecimal ? perUnit : 1,
	};
}

export function quantizedCodec(grid: Grid, accepted: Range = grid): Codec {
	const { min: lowest, max: highest } = accepted;
	const plan = planGrid(grid);
	return completeCodec({
		bits: plan.bits,
		bytes: 0,
		write: (writer, rows, key, count, bitAt, _byteAt, cursor) => {
			const { min, step, lastCode, lastFrom } = plan;
			const codes = scratchCodes(count);
			for (const row of $range(1, count)) {
				let value = rows[row] as number;
				if (key !== undefined) value = (value as unknown as Row)[key] as number;
				if (!(value >= lowest && value <= highest)) reject();
				codes[row] = value >= lastFrom ? lastCode : value <= min ? 0 : ((value - min) / step + 0.5).idiv(1);
			}
			packCodes(writer.buffer, bitAt, plan.bits, codes, count);
			return cursor;
		},
		read: (reader, rows, key, count, bitAt, _byteAt, cursor) => {
			const { max, lastCode, multiplier, offset, divisor } = plan;
			const codes = scratchCodes(count);
			unpackCodes(reader.buffer, bitAt, plan.bits, codes, count);
			for (const row of $range(1, count)) {
				const code = codes[row];
				let value = max;
				if (code < lastCode) value = (code * multiplier + offset) / divisor;
				else if (code > lastCode) malformed(NO_SUCH_CHOICE);
				if (key !== undefined) (rows[row] as Row)[key] = value;
				else rows[row] = value;
			}
			return cursor;
		},
	});
}

/** A Vector3 holds single precision, so one made from a bound can lie just outside it. */
export function axisRange(grid: Grid): Range {
	const ends = new Vector3(grid.min, grid.max, 0);
	return { min: math.min(grid.min, ends.X), max: math.max(grid.max, ends.Y) };
}

/** Three quantized columns: every X, then every Y, then every Z. */
export function quantizedVec3Codec(axes: readonly Grid[]): Codec {
	const [xAxis, yAxis, zAxis] = axes.map((grid) => quantizedCodec(grid, axisRange(grid)));
	const returnAxes = (xs: List, ys: List, zs: List, count: number): void => {
		returnList(xs, count);
		returnList(ys, count);
		returnList(zs, count);
	};
	return completeCodec({
		bits: xAxis.bits + yAxis.bits + zAxis.bits,
		bytes: 0,
		write: (writer, rows, key, count, bitAt, byteAt, cursor) => {
			const [xs, ys, zs] = [borrowList(), borrowList(), borrowList()];
			for (const row of $range(1, count)) {
				let value = rows[row];
				if (key !== undefined) value = (value as Row)[key];
				if (!typeIs(value, "Vector3")) reject();
				xs[row] = value.X;
				ys[row] = value.Y;
				zs[row] = value.Z;
			}
			xAxis.write(writer, xs, undefined, count, bitAt, byteAt, cursor);
			yAxis.write(writer, ys, undefined, count, bitAt + count * xAxis.bits, byteAt, cursor);
			zAxis.write(writer, zs, undefined, count, bitAt + count * (xAxis.bits + yAxis.bits), byteAt, cursor);
			returnAxes(xs, ys, zs, count);
			return cursor;
		},
		read: (reader, rows, key, count, bitAt, byteAt, cursor) => {
			const [xs, ys, zs] = [borrowList<number>(), borrowList<number>(), borrowList<number>()];
			xAxis.read(reader, xs, undefined, count, bitAt, byteAt, cursor);
			yAxis.read(reader, ys, undefined, count, bitAt + count * xAxis.bits, byteAt, cursor);
			zAxis.read(reader, zs, undefined, count, bitAt + count * (xAxis.bits + yAxis.bits), byteAt, cursor);
			for (const row of $range(1, count)) {
				const value = new Vector3(xs[row], ys[row], zs[row]);
				if (key !== undefined) (rows[row] as Row)[key] = value;
				else rows[row] = value;
			}
			returnAxes(xs, ys, zs, count);
			return cursor;
		},
	});
}
