import { block, join, type Lines } from "./luau";

/** Where a value sits, as source, given the bits and bytes before it in a row and its own width. */
export interface Address {
	readonly byte: (offset: number, width: number) => string;
	/** A byte and a number of bits after it, as two arguments. */
	readonly bit: (offset: number, width: number) => string;
	/** The local that holds a run of rows of the boolean at this bit, if one does. This row's bit in it is `weight`. */
	readonly word?: (offset: number) => string | undefined;
	/** Keeps a table for the life of the codec, and gives an expression for it. */
	readonly constant: (source: string) => string;
	/** A number to compare with. In a loop it is a local, which the interpreter need not load each time. */
	readonly bound: (value: number) => string;
	/** False in `tryWriteValue`, which tests each type itself and gives up by returning infinity. */
	readonly mayRaise: boolean;
}

/** Code for a type of fixed size. It uses `bytes`, and `writer` or else `reader` and its `limit`. */
export interface Inline {
	/** The Luau type of its values, for the native compiler. */
	readonly annotation?: string;
	/** Statements that check the local `v`, which they may replace, and that then write it. */
	readonly check: (v: string, at: Address) => Lines;
	readonly put: (v: string, at: Address) => Lines;
	/** An expression. */
	readonly read: (at: Address) => string;
}

/** A value to write, as an expression. */
export interface Placed {
	readonly inline: Inline;
	readonly value: string;
	readonly at: Address;
}

const GROUP_SIZE = 8;

export function shifted(at: Address, bits: number, bytes: number): Address {
	return {
		...at,
		byte: (offset, width) => at.byte(offset + bytes, width),
		bit: (offset, width) => at.bit(offset + bits, width),
		word: (offset) => at.word?.(offset + bits),
	};
}

export function giveUp(at: Address): string {
	return at.mayRaise ? "reject()" : "return math.huge";
}

/** Fetches a group of values, then checks them, then writes them. Native code takes a quarter longer one by one. */
export function writeAll(values: readonly Placed[], depth = 0): Lines {
	const groups = new Array<Lines>();
	for (const first of $range(0, values.size() - 1, GROUP_SIZE)) {
		const group = values.filter((_, position) => position >= first && position < first + GROUP_SIZE);
		const name = (position: number): string => `v${depth * GROUP_SIZE + position + 1}`;
		const fetches = group.map(({ inline, value }, position) => {
			return `local ${name(position)}${inline.annotation !== undefined ? `: ${inline.annotation}` : ""} = ${value}`;
		});
		const checks = group.map(({ inline, at }, position) => inline.check(name(position), at));
		const puts = group.map(({ inline, at }, position) => inline.put(name(position), at));
		groups.push(block(join([fetches, ...checks, ...puts])));
	}
	return join(groups);
}
