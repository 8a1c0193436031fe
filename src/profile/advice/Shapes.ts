//!native
//!optimize 2
import { runtimeCodecOf } from "../../codec/codecSource";
import { KINDS } from "../../codec/schema/kinds";
import { primitives } from "../../codec/schema/primitives";
import type { Schema } from "../../codec/schema/Schema";
import { varintSize } from "../../codec/stream/varint";
import { bytesAlone } from "../sizes";
import { namesPlayer } from "./namesPlayer";
import { NumberObserver } from "./NumberObserver";

/** What one place in an `auto` has held. */
export interface Shape {
	/** A `typeof`, "list" or "record". Nil while it has held only empty tables. */
	kind?: string;
	/** Whether its values had no one type. */
	isMixed: boolean;
	holdsTables: boolean;
	count: number;
	weight: number;
	/** Of its leaves or its lengths, weighted. */
	bytes: number;
	numbers?: NumberObserver;
	item?: Shape;
	readonly fields: Map<string, Shape>;
}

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
export const LEAVES = new Map<string, Schema>(
	LEAF_KINDS.map((kind) => [KINDS[kind].luauType!, primitives[kind] as unknown as Schema]),
);

function isName(key: unknown): key is string {
	return typeIs(key, "string") && key.size() <= LONGEST_NAME && key.match("^[%a_][%w_]*$")[0] !== undefined;
}

export const createShape = (): Shape => ({
	isMixed: false,
	holdsTables: false,
	count: 0,
	weight: 0,
	bytes: 0,
	fields: new Map(),
});

export const isRare = (field: Shape, record: Shape): boolean =>
	!field.isMixed && field.count < record.count * RAREST_FIELD;

export const spellKey = (name: string): string => (KEYWORDS.has(name) ? `["${name}"]` : name);

/** Notes the shapes of values, in bounded memory. */
export class Shapes {
	public hasMixed = false;

	/** @param room How many shapes it may make. */
	public constructor(private room: number) {}

	public add(shape: Shape, value: unknown, weight: number): void {
		if (shape.isMixed || this.fitsIn(shape, value, weight)) return;
		[shape.isMixed, this.hasMixed] = [true, true];
	}

	/** Says whether the value fits in with those before it, whatever is inside it. */
	private fitsIn(shape: Shape, value: unknown, weight: number): boolean {
		const isTable = typeIs(value, "table");
		if (shape.count > 0 && shape.holdsTables !== isTable) return false;
		shape.holdsTables = isTable;
		shape.count += 1;
		shape.weight += weight;
		if (isTable) return this.addTable(shape, value as Map<unknown, unknown>, weight);
		const kind = typeOf(value);
		if ((shape.kind ??= kind) !== kind) return false;
		if (kind === "number") (shape.numbers ??= new NumberObserver()).add(value, weight);
		const leaf = LEAVES.get(kind);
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
				if (--this.room < 0 || (kind === "record" && (!isName(key) || namesPlayer(key)))) return false;
				inner = createShape();
				if (kind === "list") shape.item = inner;
				else shape.fields.set(key as string, inner);
			}
			this.add(inner, entry, weight);
		}
		shape.bytes += varintSize(position) * weight;
		return true;
	}
}
