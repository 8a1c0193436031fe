import type { Indexes, IsLeaf } from "../../codec/schema/valueTypes";
import type { Hideable } from "../../codec/schema/visibility";

/** Whether a type is that of a `visibleTo` or a `serverOnly`. */
export type IsHideable<T> = unknown extends T
	? false
	: T extends unknown
		? keyof Hideable extends keyof T
			? string extends keyof T
				? false
				: true
			: false
		: never;

/** A type without the mark that those put on it. */
export type Unmarked<T> = T extends unknown
	? IsHideable<T> extends true
		? T extends infer Plain & Hideable
			? Plain
			: T
		: T
	: never;

/** The position of a tuple's index. Positions count from 1, as in Luau. */
type PositionOf<Index> = Index extends keyof Positions ? Positions[Index] : number;
type Positions = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];

/** For each part of a value: its key, and what can be set there. */
type Parts<T> = unknown extends T
	? [key: defined, value: unknown]
	: T extends ReadonlyMap<infer Key, infer Value>
		? [Key, Value | undefined]
		: T extends ReadonlySet<infer Key>
			? [Key, true | undefined]
			: T extends readonly unknown[]
				? [Indexes<T>] extends [never]
					? [number, T[number] | undefined]
					: { [Index in Indexes<T>]: [PositionOf<Index>, T[Index]] }[Indexes<T>]
				: IsLeaf<T> extends true
					? never
					: { [Key in keyof T]-?: [Key, T[Key]] }[Exclude<keyof T, keyof Hideable>];

/** The keys of a value's parts, over all its variants. */
type KeyOf<T> = Parts<T>[0];

type Matching<Part, Key> = Part extends [infer Known, infer Value] ? (Key extends Known ? Value : never) : never;

/** `undefined`, if some variant of a value has no such key. */
type Lacking<T, Key> = unknown extends T
	? never
	: T extends unknown
		? [Key] extends [KeyOf<T>]
			? never
			: undefined
		: never;

/** What can be set at a path. */
export type ValueAt<T, Keys> = Keys extends readonly [infer Key, ...infer Rest]
	? ValueAt<Unmarked<Matching<Parts<T>, Key>>, Rest>
	: T;

/** `undefined`, if a parent on a path may be absent. */
export type AbsentAt<T, Keys> = Keys extends readonly [infer Key, ...infer Rest]
	? Lacking<T, Key> | AbsentAt<Matching<Parts<T>, Key>, Rest>
	: never;

/** The keys that may follow a path. */
export type KeyAfter<T, Keys> = KeyOf<ValueAt<T, Keys>>;

/** The key and the value of the entries of a map or a set. */
export type EntryOf<T> = unknown extends T
	? [key: defined, value: unknown]
	: T extends ReadonlyMap<infer Key, infer Value>
		? [Key, Value]
		: T extends ReadonlySet<infer Key>
			? [Key, true]
			: never;

/** The items of a list. */
export type ItemOf<T> = unknown extends T
	? defined
	: T extends readonly (infer Item)[]
		? [Indexes<T>] extends [never]
			? Item
			: never
		: never;
