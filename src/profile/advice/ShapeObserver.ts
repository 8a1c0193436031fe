//!native
//!optimize 2
import { runtimeCodecOf } from "../../codec/codecSource";
import { array, optional, struct } from "../../codec/schema/containers";
import { KINDS } from "../../codec/schema/kinds";
import { primitives } from "../../codec/schema/primitives";
import type { DataType, Schema } from "../../codec/schema/Schema";
import type { List } from "../../codec/stream/lists";
import { varintSize } from "../../codec/stream/varint";
import { bytesAlone } from "../sizes";
import { namesPlayer } from "./namesPlayer";
import { NumberObserver } from "./NumberObserver";
import type { Observer, Suggestion } from "./Observer";

/** What one place in an `auto` has held. */
interface Shape {
	/** A `typeof`, "list" or "record". Nil while it has held only empty tables. */
	kind?: string;
	holdsTables: boolean;
	count: number;
	weight: number;
	/** Of its leaves or its lengths, weighted. */
	bytes: number;
	numbers?: NumberObserver;
	item?: Shape;
	readonly fields: Map<string, Shape>;
}

type Fit = Pick<Suggestion, "code" | "dataType" | "width" | "bits">;

const MOST_SHAPES = 48;
const LONGEST_NAME = 32;
// A key that is rarer than this is more likely an entry of a map than a field.
const RAREST_FIELD = 0.2;
// prettier-ignore
const KEYWORDS = new Set([
	"and", "break", "do", "else", "elseif", "end", "false", "for", "function", "if", "in", "local", "nil", "not", "or",
	"repeat", "return", "then", "true", "until", "while",
]);
// prettier-ignore
const LEAF_KINDS = [
	"string", "buff", "inst", "vec2", "vec3", "vec2int16", "vec3int16", "color3", "cframe", "brickColor", "udim", "udim2",
] as const;
const leaves = new Map<string, Schema>(
	LEAF_KINDS.map((kind) => [KINDS[kind].luauType!, primitives[kind] as unknown as Schema]),
);

function isName(key: unknown): key is string {
	return typeIs(key, "string") && key.size() <= LONGEST_NAME && key.match("^[%a_][%w_]*$")[0] !== undefined;
}

const createShape = (): Shape => ({ holdsTables: false, count: 0, weight: 0, bytes: 0, fields: new Map() });

/** The bits that fill up blocks whose rows have `width` each, where the number of rows is anything. */
const paddingOfLists = (width: number, lists: number): number => (width % 8 === 0 ? 0 : 3.5 * lists);

function fitRecord(shape: Shape): Fit | undefined {
	const parts = new Array<string>();
	const fields: Record<string, DataType<unknown>> = {};
	let [width, bits] = [0, 0];
	for (const [name, field] of shape.fields) {
		const fit = field.count >= shape.count * RAREST_FIELD ? fitAmong(field, shape.count, shape.weight) : undefined;
		if (fit === undefined) return undefined;
		parts.push(`${KEYWORDS.has(name) ? `["${name}"]` : name} = ${fit.code}`);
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
		const leaf = leaves.get(kind!);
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
	/** Nil once the values have differed. */
	private root? = createShape();
	private shapes = 1;

	public see(values: List, count: number, weight: number): void {
		for (const row of $range(1, count)) {
			if (this.root === undefined) return;
			this.count += 1;
			this.weight += weight;
			if (values[row] !== undefined && !this.add(this.root, values[row], weight)) this.root = undefined;
		}
	}

	public suggest(): Suggestion | undefined {
		const fit = this.root && fitAmong(this.root, this.count, this.weight);
		if (fit === undefined) return undefined;
		const hasStruct = fit.code.find("struct(", 1, true)[0] !== undefined;
		const caveat = hasStruct ? "A struct leaves out any key that it does not name, without an error." : undefined;
		return { ...fit, seen: "of one shape", caveat };
	}

	/** Says whether the value fits in with those before it. */
	private add(shape: Shape, value: unknown, weight: number): boolean {
		const isTable = typeIs(value, "table");
		if (shape.count > 0 && shape.holdsTables !== isTable) return false;
		shape.holdsTables = isTable;
		shape.count += 1;
		shape.weight += weight;
		if (isTable) return this.addTable(shape, value as Map<unknown, unknown>, weight);
		const kind = typeOf(value);
		if ((shape.kind ??= kind) !== kind) return false;
		if (kind === "number") (shape.numbers ??= new NumberObserver()).add(value, weight);
		const leaf = leaves.get(kind);
		if (leaf !== undefined) shape.bytes += bytesAlone(runtimeCodecOf(leaf), value) * weight;
		return leaf !== undefined || kind === "number" || kind === "boolean";
	}

	private addTable(shape: Shape, entries: Map<unknown, unknown>, weight: number): boolean {
		let position = 0;
		for (const [key, entry] of entries) {
			position += 1;
			const kind = key === position ? "list" : "record";
			if ((shape.kind ??= kind) !== kind) return false;
			let inner = kind === "list" ? shape.item : shape.fields.get(key as string);
			if (inner === undefined) {
				if (++this.shapes > MOST_SHAPES || (kind === "record" && (!isName(key) || namesPlayer(key))))
					return false;
				inner = createShape();
				if (kind === "list") shape.item = inner;
				else shape.fields.set(key as string, inner);
			}
			if (!this.add(inner, entry, weight)) return false;
		}
		shape.bytes += varintSize(position) * weight;
		return true;
	}
}
