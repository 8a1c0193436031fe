//!native
//!optimize 2
import { array, optional, struct } from "../../codec/schema/containers";
import { primitives } from "../../codec/schema/primitives";
import type { DataType } from "../../codec/schema/Schema";
import type { List } from "../../codec/stream/lists";
import type { Observer, Suggestion } from "./Observer";
import { createShape, isRare, LEAVES, type Shape, Shapes, spellKey } from "./Shapes";

type Fit = Pick<Suggestion, "code" | "dataType" | "width" | "bits">;

const MOST_SHAPES = 48;

/** The bits that fill up blocks whose rows have `width` each, where the number of rows is anything. */
const paddingOfLists = (width: number, lists: number): number => (width % 8 === 0 ? 0 : 3.5 * lists);

function fitRecord(shape: Shape): Fit | undefined {
	const parts = new Array<string>();
	const fields: Record<string, DataType<unknown>> = {};
	let [width, bits] = [0, 0];
	for (const [name, field] of shape.fields) {
		const fit = isRare(field, shape) ? undefined : fitAmong(field, shape.count, shape.weight);
		if (fit === undefined) return undefined;
		parts.push(`${spellKey(name)} = ${fit.code}`);
		fields[name] = fit.dataType;
		[width, bits] = [width + fit.width, bits + fit.bits];
	}
	return { code: `struct({ ${parts.sort().join(", ")} })`, dataType: struct(fields), width, bits };
}

function fitShape(shape: Shape): Fit | undefined {
	const { kind, weight } = shape;
	if (kind === "number") return shape.numbers!.narrowest();
	if (kind === "boolean") return { code: "bool", dataType: primitives.bool, width: 1, bits: weight };
	if (kind === "record") return fitRecord(shape);
	if (kind !== "list") {
		const leaf = LEAVES.get(kind!);
		return (
			leaf && { code: leaf.kind, dataType: leaf as unknown as DataType<unknown>, width: 0, bits: shape.bytes * 8 }
		);
	}
	const item = fitShape(shape.item!);
	const bits = shape.bytes * 8 + (item?.bits ?? 0) + paddingOfLists(item?.width ?? 0, weight);
	return item && { code: `array(${item.code})`, dataType: array(item.dataType), width: 0, bits };
}

/** The type of a shape that had this many chances to be there. */
function fitAmong(shape: Shape, count: number, weight: number): Fit | undefined {
	const fit = fitShape(shape);
	if (fit === undefined || shape.count === count) return fit;
	return {
		code: `optional(${fit.code})`,
		dataType: optional(fit.dataType),
		width: 1,
		bits: weight + fit.bits + (-fit.width % 8) * shape.weight,
	};
}

/** Notes whether all the values of an `auto` or an `unknown` have one shape. */
export class ShapeObserver implements Observer {
	public count = 0;
	private weight = 0;
	private readonly root = createShape();
	private readonly shapes = new Shapes(MOST_SHAPES - 1);

	public see(values: List, count: number, weight: number): void {
		for (const row of $range(1, count)) {
			if (this.shapes.hasMixed) return;
			this.count += 1;
			this.weight += weight;
			if (values[row] !== undefined) this.shapes.add(this.root, values[row], weight);
		}
	}

	public suggest(): Suggestion | undefined {
		const fit = this.shapes.hasMixed ? undefined : fitAmong(this.root, this.count, this.weight);
		if (fit === undefined) return undefined;
		const hasStruct = fit.code.find("struct(", 1, true)[0] !== undefined;
		const caveat = hasStruct ? "A struct leaves out any key that it does not name, without an error." : undefined;
		return { ...fit, seen: "of one shape", caveat };
	}
}
