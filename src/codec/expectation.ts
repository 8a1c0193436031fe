import { FLOAT_OVERFLOW } from "./layouts/float";
import { KINDS } from "./schema/kinds";
import type { Constant, Range, Schema } from "./schema/Schema";
import { show, withArticle } from "./show";

const MOST_LISTED = 12;

export function listChoices(choices: readonly Constant[]): string {
	const shown = choices.filter((_, index) => index < MOST_LISTED).map(show);
	return `one of ${shown.join(", ")}${choices.size() > MOST_LISTED ? ", ..." : ""}`;
}

export function spanOf({ min, max }: Range): string {
	if (min === -math.huge) return `at most ${max}`;
	return max === math.huge ? `at least ${min}` : `from ${min} to ${max}`;
}

function spanOfAxes([x, y, z]: readonly Range[]): string {
	return `X ${spanOf(x)}, Y ${spanOf(y)} and Z ${spanOf(z)}`;
}

/** What a schema's values are, to follow "must be". */
export function expectationOf(schema: Schema): string {
	const integer = KINDS[schema.kind].integer;
	if (integer !== undefined) return `a number ${spanOf(integer)} (${schema.kind})`;
	switch (schema.kind) {
		case "varuint":
			return "a whole number from 0 to 2^53 - 1";
		case "varint":
			return "a whole number within 2^53 - 1 of zero";
		case "float16":
			return `a number below ${FLOAT_OVERFLOW[2]} in size (float16)`;
		case "float32":
			return "a number below 3.4e38 in size (float32)";
		case "integer":
			return `a whole number ${spanOf(schema)}`;
		case "quantized":
			return `a number ${spanOf(schema)}`;
		case "quantizedVec3":
			return `a Vector3 with ${spanOfAxes(schema.axes)}`;
		case "quantizedCFrame":
			return `a CFrame without NaN, with ${spanOfAxes(schema.axes)}`;
		case "angle":
			return "a finite number of radians";
		case "unitVec3":
			return "a Vector3 of length 1";
		case "color3":
		case "compactCFrame":
		case "numberRange":
			return `${withArticle(KINDS[schema.kind].luauType!)} without NaN`;
		case "numberSequence":
		case "colorSequence":
			return `a ${KINDS[schema.kind].luauType} with 2 to 20 keypoints from time 0 to 1, without NaN`;
		case "font":
			return "a Font whose family is UTF-8";
		case "literal":
			return show(schema.value);
		case "enumeration":
			return listChoices(schema.values);
		case "enumItem":
			return `an item of Enum.${schema.enumName}`;
		case "instanceOf":
			return withArticle(schema.className);
		case "nothing":
			return "nil";
		case "auto":
		case "unknown":
			return "a value that a remote can carry";
		case "oneOf":
			return schema.options.map(expectationOf).join(" or ");
		case "optional":
			return `${expectationOf(schema.item)} or nil`;
		case "bounded":
			return expectationOf(schema.item);
		default:
			return withArticle(KINDS[schema.kind].luauType ?? "value of its type");
	}
}
