import type { Carrying, DataType, NoInference } from "../../codec/schema/Schema";
import type { Copying, Frozen } from "../../codec/schema/valueTypes";
import type { Disconnect } from "../../messaging/types";
import type { AbsentAt, EntryOf, ItemOf, KeyAfter, ValueAt } from "./pathTypes";

type EmptyCollection =
	Map<never, never> | Set<never> | never[] | readonly EmptyCollection[] | { readonly [key: string]: EmptyCollection };

/** No value has this type. It makes `new Map()` an empty map, which fits any, rather than a map of `unknown`. */
type EmptyHint = EmptyCollection & { readonly _nominal_hint: never };

export interface PropertyOptions<T> {
	readonly value: DataType<T>;
	readonly default: NoInference<T | Frozen<T>> | EmptyHint;
}

type EntryObserver<Entry extends [unknown, unknown]> = [Entry] extends [never]
	? never
	: (key: Entry[0], value: Entry[1] | undefined, old: Entry[1] | undefined) => void;

/** Where something above a part may be hidden, so may the part. */
type SeenAt<T, Absent, Seen, Keys> = ValueAt<Seen, Keys> | Exclude<AbsentAt<Seen, Keys>, Absent | AbsentAt<T, Keys>>;

type PartAt<T, Absent, Seen, Whose, Keys> = Whose extends "player"
	? PlayerPart<ValueAt<T, Keys>, Absent | AbsentAt<T, Keys>>
	: Whose extends "client"
		? ClientPart<ValueAt<T, Keys>, Absent | AbsentAt<T, Keys>, SeenAt<T, Absent, Seen, Keys>>
		: PropertyPart<ValueAt<T, Keys>, Absent | AbsentAt<T, Keys>, SeenAt<T, Absent, Seen, Keys>>;

/** One signature for each length, since keys in a list of any length lose their literal types. Parts chain for more. */
interface At<T, Absent, Seen, Whose> {
	<const A extends KeyAfter<T, []>>(a: A): PartAt<T, Absent, Seen, Whose, [A]>;
	<const A extends KeyAfter<T, []>, const B extends KeyAfter<T, [A]>>(
		a: A,
		b: B,
	): PartAt<T, Absent, Seen, Whose, [A, B]>;
	<const A extends KeyAfter<T, []>, const B extends KeyAfter<T, [A]>, const C extends KeyAfter<T, [A, B]>>(
		a: A,
		b: B,
		c: C,
	): PartAt<T, Absent, Seen, Whose, [A, B, C]>;
	<
		const A extends KeyAfter<T, []>,
		const B extends KeyAfter<T, [A]>,
		const C extends KeyAfter<T, [A, B]>,
		const D extends KeyAfter<T, [A, B, C]>,
	>(
		a: A,
		b: B,
		c: C,
		d: D,
	): PartAt<T, Absent, Seen, Whose, [A, B, C, D]>;
	<
		const A extends KeyAfter<T, []>,
		const B extends KeyAfter<T, [A]>,
		const C extends KeyAfter<T, [A, B]>,
		const D extends KeyAfter<T, [A, B, C]>,
		const E extends KeyAfter<T, [A, B, C, D]>,
	>(
		a: A,
		b: B,
		c: C,
		d: D,
		e: E,
	): PartAt<T, Absent, Seen, Whose, [A, B, C, D, E]>;
	<
		const A extends KeyAfter<T, []>,
		const B extends KeyAfter<T, [A]>,
		const C extends KeyAfter<T, [A, B]>,
		const D extends KeyAfter<T, [A, B, C]>,
		const E extends KeyAfter<T, [A, B, C, D]>,
		const F extends KeyAfter<T, [A, B, C, D, E]>,
	>(
		a: A,
		b: B,
		c: C,
		d: D,
		e: E,
		f: F,
	): PartAt<T, Absent, Seen, Whose, [A, B, C, D, E, F]>;
}

/** What every part has. `Seen` is `T` as a client may have it. */
interface Reading<T, Absent, Seen> extends Carrying<T> {
	/** Returns a copy of the value: the shared one on the server, and the player's own on a client or after `of`. */
	readonly get: () => Seen | Absent;
	/** Returns the value, deeply frozen and not copied. What has not changed is the same table as in the last snapshot. */
	readonly snapshot: () => Frozen<Seen> | Absent;
	/** Returns how many items or entries a list, a map or a set has. */
	readonly size: () => number;
	/** Calls `observer` with a copy of the value, now and after each change. */
	readonly observe: (observer: (value: Seen | Absent) => void) => Disconnect;
	/** Calls `observer` with a snapshot of the value, now and after each change. */
	readonly observeSnapshot: (observer: (value: Frozen<Seen> | Absent) => void) => Disconnect;
	/** Calls `observer` with copies of the new value and the old one, after each change. */
	readonly onChange: (observer: (value: Seen | Absent, old: Seen | Absent) => void) => Disconnect;
	/** Calls `observer` for each entry of a map or set now, then for each that is added, changed or removed. */
	readonly observeEntries: (observer: EntryObserver<EntryOf<Seen>>) => Disconnect;
}

interface PartMethods<T, Absent, Seen> extends Reading<T, Absent, Seen> {
	/** Changes the player's value after `of`, and otherwise the shared one, leaving overrides alone. Server only. */
	readonly set: Copying<[value: T]>;
	/** Sets the value to what `change` makes of a copy, and returns that. `change` may not yield. Server only. */
	readonly update: (change: (value: T | Absent) => T | Frozen<T>) => T;
	/** Adds an item to the end of a list. Server only. */
	readonly insert: Copying<[item: NonNullable<ItemOf<T>>]>;
	/** Puts an item at a position of a list, which counts from 1, and moves the rest up. Server only. */
	readonly insertAt: Copying<[position: number, item: NonNullable<ItemOf<T>>]>;
	/** Takes the item at a position, which counts from 1, out of a list, and returns it. Server only. */
	readonly removeAt: (position: [ItemOf<T>] extends [never] ? never : number) => ItemOf<T>;
	/** Asks the `visibleTo` functions around and in this part again. Server only. */
	readonly refreshVisibility: () => void;
}

/** The value at one path in one player's value, on the server. */
export interface PlayerPart<T, Absent = never> extends PartMethods<T, Absent, T> {
	/** Returns the part at a path of fields, map keys and positions. Positions count from 1: add 1 to what `indexOf` gives. */
	readonly at: At<T, Absent, T, "player">;
}

/** The value at one path in a property. `Absent` is `undefined` where something above it may be missing. */
export interface PropertyPart<T, Absent = never, Seen = T> extends PartMethods<T, Absent, Seen> {
	/** Returns the part at a path of fields, map keys and positions. Positions count from 1: add 1 to what `indexOf` gives. */
	readonly at: At<T, Absent, Seen, "anyone">;
	/** Changes the shared value, and leaves overrides alone. Server only. */
	readonly setShared: Copying<[value: T]>;
	/** Changes the value for one player, whose own value starts from the shared one. Server only. */
	readonly setFor: Copying<[player: Player, value: T]>;
	/** Returns a copy of the value that a player has, or had on leaving. Server only. */
	readonly getFor: (player: Player) => T | Absent;
	/** Calls `observer` with a copy of a player's value, now and after each change, until they leave. Server only. */
	readonly observeFor: (player: Player, observer: (value: T | Absent) => void) => Disconnect;
}

export interface Property<T, Seen = T> extends PropertyPart<T, never, Seen> {
	/** Returns one player's value, as a part. Server only. */
	readonly of: (player: Player) => PlayerPart<T>;
	/** Changes the value for everyone, and clears every override. Server only. */
	readonly set: Copying<[value: T]>;
	/** Removes a player's override. Server only. */
	readonly clearFor: (player: Player) => void;
	/** Whether the server's value has arrived. On the server it has. */
	readonly isReady: () => boolean;
	/** Yields until the server's value has arrived, and returns a copy of it. */
	readonly waitUntilReady: () => Seen;
}

/** A part with only what a client may call. */
export interface ClientPart<T, Absent, Seen> extends Reading<T, Absent, Seen> {
	/** Returns the part at a path of fields, map keys and positions. Positions count from 1: add 1 to what `indexOf` gives. */
	readonly at: At<T, Absent, Seen, "client">;
}

export interface ClientProperty<T, Seen>
	extends ClientPart<T, never, Seen>, Pick<Property<T, Seen>, "isReady" | "waitUntilReady"> {}
