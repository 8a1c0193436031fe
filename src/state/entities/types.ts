import type { Carrying, DataType, NoInference } from "../../codec/schema/Schema";
import type { Copying } from "../../codec/schema/valueTypes";
import type { Disconnect } from "../../messaging/types";

export type EntityId = number | string;

type FieldsOf<T, Wanted> = { [Key in keyof T]-?: T[Key] extends Wanted ? Key : never }[keyof T];
type OptionalFields<T> = { [Key in keyof T]-?: undefined extends T[Key] ? Key : never }[keyof T];
type Place = Vector3 | Vector2 | Vector3int16 | Vector2int16 | CFrame;

/** Studs a second: in any direction, or in each of three. One that is left out has no limit. */
export type Speed = number | { readonly horizontal?: number; readonly up?: number; readonly down?: number };
export type Speeds<T> = { readonly [Key in FieldsOf<T, Place>]?: Speed };

export interface EntitiesOptions<T, Id> {
	/** A struct. Any type may be a field. */
	readonly value: DataType<T>;
	/** The type of ids: `varint` by default, or `string`. */
	readonly id?: DataType<Id>;
	/** Updates a second, 20 by default. */
	readonly rate?: number;
	/** The most that one player is sent, 16 KiB by default. */
	readonly bytesPerSecond?: number;
	/** A player has only the entities whose `field` is within `radius` of their focus. They leave a tenth further out. */
	readonly interest?: { readonly field: FieldsOf<NoInference<T>, Place>; readonly radius: number };
	/** The fields that `sample` and `rewind` interpolate. */
	readonly smooth?: readonly FieldsOf<NoInference<T>, number | Place>[];
	/** The fields that an entity's owner changes, and how fast the server lets those move. */
	readonly owned?: { readonly fields: readonly (keyof NoInference<T>)[]; readonly maxSpeed?: Speeds<NoInference<T>> };
	/** The name of another set in the namespace. The two then have one `viewTime`. */
	readonly drawnWith?: string;
}

type Players = readonly Player[] | ReadonlySet<Player>;

/** Who may have an entity. */
export type Audience =
	{ readonly only: Players; readonly except?: undefined } | { readonly except: Players; readonly only?: undefined };

/** Whether to accept an owner's move. `seconds` is the time that the server allows for it. It must not yield. */
export type Validator<T, Id> = (id: Id, proposed: T, current: T, player: Player, seconds: number) => boolean;

type Listen<Id, Value> = (listener: (id: Id, value: Value) => void) => Disconnect;

interface SharedMethods<T, Id> extends Carrying<T> {
	/** Returns a copy of the newest value, or nil. */
	readonly get: (id: Id) => T | undefined;
	/** Returns the ids, in no order. */
	readonly ids: () => Id[];
	/** Returns the player who owns an entity, or nil. */
	readonly getOwner: (id: Id) => Player | undefined;
	/** Changes some of an entity's fields, and makes those in `clear` nil. A client may change only what it owns. */
	readonly update: Copying<[id: Id, fields: Partial<T>, clear?: readonly OptionalFields<T>[]]>;
}

interface ServerMethods<T, Id> {
	/** Adds an entity or replaces its value. Server only. */
	readonly set: Copying<[id: Id, value: T]>;
	/** `update` with no interpolation across it. Server only. */
	readonly teleport: Copying<[id: Id, fields: Partial<T>, clear?: readonly OptionalFields<T>[]]>;
	/** Removes an entity and forgets its audience. Server only. */
	readonly remove: (id: Id) => void;
	/** Says where a player looks from. With nil it is what `Bytelane.setFocus` said, or their character. Server only. */
	readonly setFocus: (player: Player, position: Vector3 | Vector2 | undefined) => void;
	/** Says who may have an entity. With nil it is everyone. Server only. */
	readonly setAudience: (id: Id, audience: Audience | undefined) => void;
	/** Returns the value that clients drew for a server time, up to a second ago. Server only. */
	readonly rewind: (id: Id, time: number) => T | undefined;
	/** Gives an entity to a player, or with nil back to the server. Server only. */
	readonly setOwner: (id: Id, player: Player | undefined) => void;
	/** Replaces `maxSpeed` for one entity. Nil restores it. Server only. */
	readonly setMaxSpeed: (id: Id, limits: Speeds<T> | undefined) => void;
	/** Has `validator` judge each move that is within its speed. Server only. */
	readonly setValidator: (validator: Validator<T, Id> | undefined) => void;
}

interface ClientMethods<T, Id> {
	/** Calls `listener` for each entity that is here now, and for each that comes. Client only. */
	readonly onAdded: Listen<Id, T>;
	/** Calls `listener` when a newer value arrives. Client only. */
	readonly onChanged: Listen<Id, T>;
	/** Calls `listener` with the last value of each entity that goes. Client only. */
	readonly onRemoved: Listen<Id, T>;
	/** Calls `listener` for each entity that is drawn now, and when `viewTime` reaches an addition. Client only. */
	readonly onAppeared: Listen<Id, T>;
	/** Calls `listener` with an entity's last value when `viewTime` reaches its removal or leaving. Client only. */
	readonly onVanished: Listen<Id, T>;
	/** Calls `listener` for each entity that has an owner now, and when one gets another or none. Client only. */
	readonly onOwnerChanged: Listen<Id, Player | undefined>;
	/** Calls `listener` when the server has refused a move of this client's, or set a field that it owns. Client only. */
	readonly onCorrected: Listen<Id, T>;
	/** Returns the value to draw now, or nil. With a field it returns only that, and makes no table. Client only. */
	readonly sample: (<Key extends keyof T>(id: Id, field: Key) => T[Key] | undefined) & ((id: Id) => T | undefined);
	/** Returns the time that `sample` shows, on the clock of `GetServerTimeNow`. Client only. */
	readonly viewTime: () => number;
}

export interface Entities<T, Id = number> extends SharedMethods<T, Id>, ServerMethods<T, Id>, ClientMethods<T, Id> {}

/** What the three sides implement. */
export type EntitiesApi = Entities<object, EntityId>;
export type ServerApi = SharedMethods<object, EntityId> & ServerMethods<object, EntityId>;
export type ClientApi = SharedMethods<object, EntityId> & ClientMethods<object, EntityId>;
