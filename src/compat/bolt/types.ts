import type { BufferReader } from "./BufferReader";
import type { BufferWriter } from "./BufferWriter";

export type { BufferReader, BufferWriter };

/** Writes the arguments of one message. */
export type Serializer<Args extends unknown[]> = (writer: BufferWriter, ...args: Args) => void;

/** Reads the arguments of one message, several as a `$tuple`. It may not yield, and raises to refuse the message. */
export type Deserializer<Args extends unknown[]> = (
	reader: BufferReader,
) => Args extends [] ? void : Args extends [unknown?] ? Args[0] | LuaTuple<Args> : LuaTuple<Args>;

export interface Connection {
	/** Stops the calls. */
	Disconnect(): void;
	/** The same as `Disconnect`. */
	Destroy(): void;
}

export interface Connector<Args extends unknown[]> {
	/** Calls `listener` with each message, those that came before the first `Connect` included. */
	Connect(listener: (...args: Args) => void): Connection;
}

export interface ReliableEvent<Args extends unknown[]> {
	/** Messages from the server. */
	readonly OnClientEvent: Connector<Args>;
	/** Messages from clients, each after its sender. */
	readonly OnServerEvent: Connector<[player: Player, ...args: Args]>;
	/** Sends to the server, yielding until that has declared the event. Client only. */
	FireServer(...args: Args): void;
	/** Sends to one player. Server only. */
	FireClient(player: Player, ...args: Args): void;
	/** Sends to every player. Server only. */
	FireAllClients(...args: Args): void;
}

export interface RemoteProperty<T> {
	/** Returns a copy of the value: the shared one on the server, and the player's own on a client. */
	Get(): T;
	/** Returns a copy of the value that a player has. On a client it is the same as `Get`. */
	GetFor(player: Player): T;
	/** Calls `observer` with a copy of the value, now and after each change. Returns a disconnect function. */
	Observe(observer: (value: T) => void): () => void;
	/** Changes the value for everyone, and clears every override. Server only. */
	Set(value: T): void;
	/** Overrides the value for one player; `nil` removes the override. Server only. */
	SetFor(player: Player, value: T): void;
	/** Removes a player's override. Server only. */
	ClearFor(player: Player): void;
}

/** `Result` is a `LuaTuple` for several values. */
export interface RemoteFunction<Args extends unknown[], Result> {
	/** Answers calls on the server. */
	OnServerInvoke: ((player: Player, ...args: Args) => Result) | undefined;
	/** Yields and returns the server's answer. Raises if the handler fails, or after 10 seconds. Client only. */
	InvokeServer(...args: Args): Result;
}
