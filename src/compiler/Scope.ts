import type { Schema } from "../codec/schema/Schema";
import type { Lines } from "./luau";

/** The way from a compiled schema to one inside it, by positions in `childrenOf`. */
export type Path = readonly number[];

/**
 * What one generated function is for. Its code uses `bytes` and `cursor`, and `limit` unless it is a codec's writer. A
 * codec's also has its `writer` or `reader`.
 */
export interface Scope {
	readonly isRead: boolean;
	/** A codec's function raises, and the runtime words the error. A message's cannot, and gives up on anything unusual. */
	readonly mayRaise: boolean;
	/** The statement for a value or bytes that the function does not take. */
	readonly giveUp: string;
	/** Keeps a value for the life of the codec, and gives an expression for it. */
	readonly constant: (source: string) => string;
	/** Gives an expression for the codec of a part that is not written out. */
	readonly codecAt: (path: Path, schema: Schema) => string;
	/** Counts the locals that have been named. */
	names: number;
	/** Set once a message's code has added to its local `memory`, or has met a type that it cannot do. */
	spends: boolean;
	isImpossible: boolean;
}

/** Where a value sits, as source, given the bits or bytes before it in a row and its own width. */
export interface Address {
	readonly byte: (offset: number, width: number) => string;
	/** These two are statements, for bits that are clear. */
	readonly setBit: (offset: number) => string;
	readonly setCode: (offset: number, width: number, code: string) => string;
	readonly bitAt: (offset: number) => string;
	readonly codeAt: (offset: number, width: number) => string;
	/** A number to compare with. In a loop it is a local, which the interpreter need not load each time. */
	readonly bound: (value: number) => string;
}

export function shifted(at: Address, bits: number, bytes: number): Address {
	return {
		byte: (offset, width) => at.byte(offset + bytes, width),
		setBit: (offset) => at.setBit(offset + bits),
		setCode: (offset, width, code) => at.setCode(offset + bits, width, code),
		bitAt: (offset) => at.bitAt(offset + bits),
		codeAt: (offset, width) => at.codeAt(offset + bits, width),
		bound: at.bound,
	};
}

export function freshName(scope: Scope, prefix: string): string {
	return `${prefix}${++scope.names}`;
}

export function giveUpIf(scope: Scope, condition: string): string {
	return `if ${condition} then ${scope.giveUp} end`;
}

/** Sees that the bytes up to `finish` can be written or read. A code is written four bytes at a time. */
export function ensure(scope: Scope, finish: string): string {
	if (scope.isRead || !scope.mayRaise) return giveUpIf(scope, `${finish} > limit`);
	return `if ${finish} + 3 > writer.capacity then bytes = grow(writer, ${finish} + 3) end`;
}

/** Accounts for what reading builds. A reader does so before it allocates, and first claims the `bits` that it takes. */
export function spend(scope: Scope, memory: string, bits: string): Lines {
	if (!scope.mayRaise) {
		scope.spends ||= memory !== "0";
		return memory === "0" ? [] : [`memory += ${memory}`, giveUpIf(scope, "memory > MOST_MEMORY")];
	}
	if (!scope.isRead) return memory === "0" ? [] : [`writer.memory += ${memory}`];
	return [
		...(bits === "0" ? [] : [`claim(reader, ${bits})`]),
		...(memory === "0" ? [] : [`spend(reader, ${memory})`]),
	];
}
