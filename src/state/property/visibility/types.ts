import type { IsLeaf } from "../../../codec/schema/valueTypes";
import type { IsHideable, Unmarked } from "../pathTypes";

type PartsOf<T> = unknown extends T
	? never
	: T extends ReadonlyMap<unknown, infer Value>
		? Value
		: T extends ReadonlySet<unknown>
			? never
			: T extends readonly (infer Item)[]
				? Item
				: IsLeaf<T> extends true
					? never
					: { [Key in keyof T]-?: unknown extends T[Key] ? never : T[Key] }[keyof T];

/** Includes `true` if a part of a value may be hidden. A type can hold itself, so this looks only twelve levels deep. */
export type HasHidden<T, Levels extends unknown[] = []> = [PartsOf<T>] extends [never]
	? false
	: true extends IsHideable<PartsOf<T>>
		? true
		: "10" extends keyof Levels
			? false
			: HasHidden<PartsOf<T>, [...Levels, 0]>;

type HiddenKeys<T> = { [Key in keyof T]-?: true extends IsHideable<T[Key]> ? Key : never }[keyof T];

type VisibleFields<T> = { [Key in keyof T as Exclude<Key, HiddenKeys<T>>]: Visible<T[Key]> } & {
	[Key in HiddenKeys<T>]?: Visible<Unmarked<T[Key]>>;
};

/** A value as a client may have it, with each field that may be hidden optional. */
export type Visible<T> = T extends unknown
	? true extends HasHidden<T>
		? T extends ReadonlyMap<infer Key, infer Value>
			? Map<Key, Visible<Unmarked<Value>>>
			: T extends readonly unknown[]
				? { [Index in keyof T]: Visible<T[Index]> }
				: { [Key in keyof VisibleFields<T>]: VisibleFields<T>[Key] }
		: T
	: never;
