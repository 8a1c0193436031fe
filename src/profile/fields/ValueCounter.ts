//!native
//!optimize 2
import { optionFor, optionIndexOf } from "../../codec/schema/indexOptions";
import type { Schema, SchemaOf } from "../../codec/schema/Schema";
import type { List, Row } from "../../codec/stream/lists";
import { varintSize } from "../../codec/stream/varint";
import type { Channel, Entry } from "../../transport";
import { bytesAlone, lengthOf, textBytes } from "../sizes";
import { readMessages } from "../wireValues";
import { blockKind, type Spot, type Spots } from "./Spot";

// What a column costs before its first value, in steps.
const COLUMN_STEPS = 2;
/** So many bytes that are copied or built without being values count as a step. */
export const BYTES_PER_STEP = 128;
/** The most that is built to look into one entry. */
const MOST_MEMORY = 4e6;

/** Shares out the bits of values among a member's spots. It goes column by column, as the layout does (docs/format.md). */
export class ValueCounter {
	/** How many messages the one being counted stands for. */
	public weight = 1;
	/** Of that message so far: the bits that have found a spot, and the work. */
	public bits = 0;
	public steps = 0;

	public constructor(public readonly spots: Spots) {}

	/** Gives an entry's values and their number, which is 0 if it cannot be read. */
	public read(schema: Schema, role: Channel["role"], entry: Entry): LuaTuple<[List, number]> {
		const room = { memory: MOST_MEMORY };
		const [values, count] = readMessages(schema, role, entry, room);
		this.steps += (MOST_MEMORY - room.memory) / BYTES_PER_STEP;
		return $tuple(values, count);
	}

	public addBits(spot: Spot, bits: number): void {
		this.bits += bits;
		spot.bits += bits * this.weight;
	}

	public addBlock(spot: Spot, values: List, count: number): void {
		if (count > 0) this.addColumn(spot, values, count, blockKind(count, spot.codec.bits));
	}

	/** The spot of the variant or option that a value is. */
	public variantOf(spot: Spot, schema: SchemaOf<"union" | "oneOf">, value: unknown): Spot | undefined {
		if (schema.kind === "oneOf") {
			const index = optionFor(optionIndexOf(schema), value);
			return index !== undefined ? this.spots.childOf(spot, index, schema.options[index], "") : undefined;
		}
		const tag = typeIs(value, "table") ? (value as Row)[schema.tagField] : undefined;
		const known = spot.children.get(tag);
		const variant = known === undefined ? schema.variants.find((other) => other.tag === tag) : undefined;
		return variant !== undefined ? this.spots.childOf(spot, tag, variant.schema, `<${tag}>`) : known;
	}

	private addColumn(spot: Spot, values: List, count: number, block: number): void {
		this.addBits(spot, this.ownBits(spot, values, count, block));
		this.steps += count + COLUMN_STEPS;
		spot.rows += count * this.weight;
		spot.blocks.set(block, (spot.blocks.get(block) ?? 0) + this.weight);
	}

	/** Counts what is inside the values, and gives the bits that are the spot's own. */
	private ownBits(spot: Spot, values: List, count: number, block: number): number {
		const { schema, codec } = spot;
		switch (schema.kind) {
			case "struct":
			case "tuple":
				return this.addFields(spot, schema, values, count, block);
			case "array":
				return this.addItems(spot, schema.item, values, count);
			case "map":
			case "set":
				return this.addEntries(spot, schema, values, count);
			case "optional":
				return this.addPresent(spot, values, count, block);
			case "union":
			case "oneOf":
				this.addVariants(spot, schema, values, count);
				return count * codec.bits;
			case "lazy":
				for (const row of $range(1, count)) this.addBlock(this.spots.innerOf(spot), { [1]: values[row] }, 1);
				return 0;
			default:
				return this.leafBits(spot, values, count);
		}
	}

	private leafBits({ schema, codec, observer }: Spot, values: List, count: number): number {
		observer?.see(values, count, this.weight);
		if (codec.tail === undefined) return count * (codec.bits + 8 * codec.bytes);
		let bytes = 0;
		for (const row of $range(1, count)) {
			const value = values[row];
			bytes +=
				schema.kind === "string" && typeIs(value, "string")
					? textBytes(value.size())
					: bytesAlone(codec, value);
		}
		if (schema.kind === "auto" || schema.kind === "unknown") this.steps += bytes / 2;
		return bytes * 8;
	}

	// A property keeps some keys and nils as stand-ins, so a value may not be the table that its type says.
	private addFields(
		spot: Spot,
		schema: SchemaOf<"struct" | "tuple">,
		rows: List,
		count: number,
		block: number,
	): number {
		for (const { key, schema: field } of schema.fields) {
			const column: List = {};
			for (const row of $range(1, count)) if (typeIs(rows[row], "table")) column[row] = (rows[row] as Row)[key];
			this.addColumn(this.spots.fieldOf(spot, key, field), column, count, block);
		}
		return 0;
	}

	private addItems(spot: Spot, item: Schema, lists: List, count: number): number {
		const items: List = {};
		let [total, bytes] = [0, 0];
		for (const row of $range(1, count)) {
			const length = lengthOf(lists[row]);
			for (const position of $range(1, length)) items[total + position] = (lists[row] as List)[position];
			total += length;
			bytes += varintSize(length);
		}
		this.addBlock(this.spots.childOf(spot, "item", item, "[]"), items, total);
		return bytes * 8;
	}

	private addEntries(spot: Spot, schema: SchemaOf<"map" | "set">, maps: List, count: number): number {
		const [keys, items]: List[] = [{}, {}];
		let [total, bytes] = [0, 0];
		for (const row of $range(1, count)) {
			const before = total;
			if (!typeIs(maps[row], "table")) continue;
			for (const [key, item] of maps[row] as Map<unknown, unknown>) {
				keys[++total] = key;
				items[total] = item;
			}
			bytes += varintSize(total - before);
		}
		if (total === 0) return bytes * 8;
		const keySpot = this.spots.childOf(spot, "key", schema.key, "[key]");
		const itemSpot = schema.kind === "map" ? this.spots.childOf(spot, "item", schema.item, "[]") : undefined;
		const block = blockKind(total, keySpot.codec.bits + (itemSpot?.codec.bits ?? 0));
		this.addColumn(keySpot, keys, total, block);
		if (itemSpot !== undefined) this.addColumn(itemSpot, items, total, block);
		return bytes * 8;
	}

	private addPresent(spot: Spot, values: List, count: number, block: number): number {
		const present: List = {};
		let total = 0;
		for (const row of $range(1, count)) {
			if (values[row] !== undefined && !typeIs(values[row], "function")) present[++total] = values[row];
		}
		const item = this.spots.innerOf(spot);
		const isInline = spot.codec.tail === undefined;
		if (isInline) this.addColumn(item, present, total, block);
		else this.addBlock(item, present, total);
		return count * spot.codec.bits - (isInline ? total * item.codec.bits : 0);
	}

	private addVariants(spot: Spot, schema: SchemaOf<"union" | "oneOf">, values: List, count: number): void {
		const groups = new Map<Spot, { values: List; count: number }>();
		for (const row of $range(1, count)) {
			const variant = this.variantOf(spot, schema, values[row]);
			if (variant === undefined) continue;
			const group = groups.get(variant) ?? { values: {}, count: 0 };
			groups.set(variant, group);
			group.values[++group.count] = values[row];
		}
		for (const [variant, group] of groups) this.addBlock(variant, group.values, group.count);
	}
}
