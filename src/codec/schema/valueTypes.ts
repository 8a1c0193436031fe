import type { Hideable } from "./visibility";

type Leaf = string | number | boolean | undefined | buffer | Instance | EnumItem | Callback;

/** Roblox's datatypes are branded, and have no parts. */
export type IsLeaf<T> = T extends Leaf ? true : [Extract<keyof T, `_nominal_${string}`>] extends [never] ? false : true;

/** A tuple's indexes. A list has none. */
export type Indexes<Tuple> = Extract<keyof Tuple, `${number}`>;

/** A value that is read-only throughout. */
export type Frozen<T> = unknown extends T
	? T
	: T extends ReadonlyMap<infer Key, infer Value>
		? ReadonlyMap<Key, Frozen<Value>>
		: T extends ReadonlySet<infer Key>
			? ReadonlySet<Key>
			: T extends readonly (infer Item)[]
				? [Indexes<T>] extends [never]
					? readonly Frozen<Item>[]
					: { readonly [Index in keyof T]: Frozen<T[Index]> }
				: IsLeaf<T> extends true
					? T
					: { readonly [Key in keyof T]: Frozen<T[Key]> };

/** The argument may be left out where nil is a value. */
export type Data<T> = undefined extends T ? [data?: T] : [data: T];

/**
 * A function that copies its arguments, and so takes read-only ones too. `Parameters` sees the last signature, which has
 * them as they are. The first is declared as a method, so that a game's own function with only the last still fits.
 */
export type Copying<Args extends unknown[], Result = void> = {
	takeFrozen(this: void, ...args: { [Position in keyof Args]: Frozen<Args[Position]> }): Result;
}["takeFrozen"] &
	((...args: Args) => Result);

/** A type with no optional key, so that two are assignable to each other only when they have the same. */
type Outline<T> = unknown extends T
	? "anything"
	: T extends ReadonlyMap<infer Key, infer Value>
		? { readonly keys: Outline<Key>; readonly values: Outline<Value> }
		: T extends ReadonlySet<infer Key>
			? { readonly members: Outline<Key> }
			: T extends readonly (infer Item)[]
				? [Indexes<T>] extends [never]
					? { readonly items: Outline<Item> }
					: { readonly positions: { readonly [Index in Indexes<T>]: Outline<T[Index]> } }
				: IsLeaf<T> extends true
					? T
					: { readonly fields: { readonly [Key in Exclude<keyof T, keyof Hideable>]: Outline<T[Key]> } };

type IsSame<A, B> = [Outline<A>, Outline<B>] extends [Outline<B>, Outline<A>] ? true : false;

type DifferingFields<A, B> = {
	[Key in keyof A | keyof B]-?: Key extends keyof A & keyof B
		? IsSame<A[Key], B[Key]> extends true
			? never
			: Key
		: Key;
}[keyof A | keyof B];

/** No data type has this type. It is what the compiler's error shows. */
interface DiffersIn<Where> {
	readonly _nominal_difference: Where;
}

/** Nothing more if two types have the same values, and otherwise what tells them apart. */
export type Matching<A, B> =
	IsSame<A, B> extends true
		? unknown
		: DiffersIn<true extends IsLeaf<A | B> ? Exclude<A | B, A & B> : DifferingFields<A, B>>;
