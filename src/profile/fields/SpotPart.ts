import type { Encoded } from "../../codec/encoding";
import type { List } from "../../codec/stream/lists";
import { type BitsAs, type Part, wholeEntry } from "../../transport";
import { Differences } from "../advice/Differences";
import type { Spot } from "./Spot";
import type { ValueCounter } from "./ValueCounter";

// Reading the values around a difference takes about as long as counting this many.
const DIFFERENCE_STEPS = 4;

/** The spot that gives a table its parts. */
function shapeOf(counter: ValueCounter, spot: Spot, holder: unknown): Spot {
	const schema = spot.schema;
	if (schema.kind === "optional" || schema.kind === "lazy")
		return shapeOf(counter, counter.spots.innerOf(spot), holder);
	if (schema.kind !== "union" && schema.kind !== "oneOf") return spot;
	return shapeOf(counter, counter.variantOf(spot, schema, holder)!, holder);
}

/** Nil for the parts of `auto` and `flags`, which have no paths of their own. */
function spotUnder({ spots }: ValueCounter, shape: Spot, key: unknown): Spot | undefined {
	const schema = shape.schema;
	if (schema.kind === "array" || schema.kind === "map") return spots.childOf(shape, "item", schema.item, "[]");
	if (schema.kind !== "struct" && schema.kind !== "tuple") return undefined;
	const field = schema.fields.find((other) => other.key === key)!;
	return spots.fieldOf(shape, field.key, field.schema);
}

/** A spot, for a member that sends parts of its value by themselves. */
export class SpotPart implements Part {
	public constructor(
		private readonly counter: ValueCounter,
		private readonly spot: Spot,
		/** Whether this is something inside the spot's values, and not one of them. */
		private readonly isInside = false,
	) {}

	public at(holder: unknown, key: unknown): Part {
		const shape = shapeOf(this.counter, this.spot, holder);
		const spot = spotUnder(this.counter, shape, key);
		this.counter.steps += 1;
		// What an `auto` holds is then no longer known from the values that are counted.
		if (spot === undefined) shape.observer = undefined;
		return new SpotPart(this.counter, spot ?? shape, spot === undefined);
	}

	public addValues(values: List, count: number): void {
		const { counter, spot } = this;
		if (!this.isInside || spot.schema.kind === "auto") counter.addBlock(spot, values, count);
		else if (spot.schema.kind === "flags") counter.addBits(spot, count);
	}

	public addKey(holder: unknown, key: unknown): void {
		const shape = shapeOf(this.counter, this.spot, holder);
		const schema = shape.schema;
		const hasKeys = schema.kind === "map" || schema.kind === "set";
		if (!hasKeys && schema.kind !== "auto") return;
		const spot = hasKeys ? this.counter.spots.childOf(shape, "key", schema.key, "[key]") : shape;
		this.counter.addBlock(spot, { [1]: key }, 1);
	}

	public addEncoded(value: Encoded): void {
		const [values, count] = this.counter.read(this.spot.schema, undefined, wholeEntry(value));
		assert(count > 0);
		this.addValues(values, count);
	}

	public addBits(bits: number): void {
		this.counter.steps += 1;
		this.counter.addBits(this.spot, bits);
	}

	public wantsValues(): boolean {
		return this.spot.observer !== undefined;
	}

	public addDifference(bits: number, bitsAs: BitsAs, change?: { readonly value: unknown }): void {
		const { counter, spot } = this;
		counter.steps += DIFFERENCE_STEPS + bits / 16;
		counter.addBits(spot, bits);
		if (change !== undefined) spot.observer?.see({ [1]: change.value }, 1, counter.weight);
		(spot.differences ??= new Differences()).add(bits, bitsAs, change !== undefined, counter.weight);
	}
}
