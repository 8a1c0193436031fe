//!native
//!optimize 2
import { angleToSteps, stepsToAngle } from "../bytes/angleSteps";
import { enumerationTables } from "../layouts/choice";
import { gridCodeOf, gridValueOf, planGrid } from "../layouts/quantized";
import type { Grid, Schema } from "../schema/Schema";
import type { List } from "../stream/lists";

/** How one value and its code turn into each other, by tables or by functions. Each gives nil for what does not fit. */
export type Coding =
	| { readonly codeOf: ReadonlyMap<unknown, number>; readonly values: List; toCode?: undefined; fromCode?: undefined }
	| {
			readonly toCode: (value: unknown) => number | undefined;
			readonly fromCode: (code: number) => unknown;
			codeOf?: undefined;
			values?: undefined;
	  };

function vectorCoding(axes: readonly Grid[]): Coding {
	const [xPlan, yPlan, zPlan] = axes.map(planGrid);
	const [xSpan, ySpan] = [2 ** xPlan.bits, 2 ** yPlan.bits];
	return {
		toCode: (value) => {
			if (!typeIs(value, "Vector3")) return undefined;
			const [x, y, z] = [gridCodeOf(xPlan, value.X), gridCodeOf(yPlan, value.Y), gridCodeOf(zPlan, value.Z)];
			return x === undefined || y === undefined || z === undefined ? undefined : (z * ySpan + y) * xSpan + x;
		},
		fromCode: (code) => {
			const above = code.idiv(xSpan);
			const [x, y, z] = [code % xSpan, above % ySpan, above.idiv(ySpan)];
			if (x > xPlan.lastCode || y > yPlan.lastCode || z > zPlan.lastCode) return undefined;
			return new Vector3(gridValueOf(xPlan, x), gridValueOf(yPlan, y), gridValueOf(zPlan, z));
		},
	};
}

/** For a type whose bits are one number. */
export function codingOf(schema: Schema): Coding | undefined {
	switch (schema.kind) {
		case "enumeration": {
			const [codeOf, values] = enumerationTables(schema.values);
			return { codeOf, values };
		}
		case "integer": {
			const { min, max } = schema;
			return {
				toCode: (value) => {
					if (!typeIs(value, "number")) return undefined;
					return value >= min && value <= max && value % 1 === 0 ? value - min : undefined;
				},
				fromCode: (code) => (code <= max - min ? code + min : undefined),
			};
		}
		case "quantized": {
			const plan = planGrid(schema);
			return {
				toCode: (value) => (typeIs(value, "number") ? gridCodeOf(plan, value) : undefined),
				fromCode: (code) => (code <= plan.lastCode ? gridValueOf(plan, code) : undefined),
			};
		}
		case "angle": {
			const steps = schema.steps;
			return {
				toCode: (value) => {
					if (!typeIs(value, "number")) return undefined;
					return math.abs(value) < math.huge ? angleToSteps(value, steps) : undefined;
				},
				fromCode: (code) => (code < steps ? stepsToAngle(code, steps) : undefined),
			};
		}
		case "quantizedVec3":
			return vectorCoding(schema.axes);
	}
}
