import type { DataType, Infer } from "../../codec/schema/Schema";

export type Remote = RemoteEvent | UnreliableRemoteEvent | RemoteFunction;
export type DataTypes = readonly DataType<unknown>[];

/** The data types of the arguments, or the results, that go each way. A way that is left out carries anything. */
export interface RemoteTypes {
	readonly toServer?: DataTypes;
	readonly toClient?: DataTypes;
}

/** Those at the end that may be nil can be left out. */
type Loosen<Values extends unknown[]> = Values extends [...infer Rest, infer Last]
	? undefined extends Last
		? [...Loosen<Rest>, Last?]
		: Values
	: Values;

type ValuesOf<Types, Way extends keyof RemoteTypes, Untyped> =
	Types extends Record<Way, infer List extends DataTypes>
		? { -readonly [Position in keyof List]: Infer<List[Position]> }
		: Untyped;

type Results<Values extends unknown[]> = Values extends []
	? void
	: Values extends [unknown]
		? Values[0]
		: LuaTuple<Values>;

export interface WrappedSignal<Args extends unknown[]> {
	/** Calls `listener` with each message, those that came while there was no listener included. */
	Connect(listener: (...args: Args) => void): RBXScriptConnection;
	/** Calls `listener` with the next message only. */
	Once(listener: (...args: Args) => void): RBXScriptConnection;
	/** Yields until the next message. */
	Wait(): LuaTuple<Args>;
}

export interface WrappedEvent<ToServer extends unknown[] = unknown[], ToClient extends unknown[] = unknown[]> {
	/** Messages from clients, each after its sender. Server only. */
	readonly OnServerEvent: WrappedSignal<[player: Player, ...args: ToServer]>;
	/** Messages from the server. Client only. */
	readonly OnClientEvent: WrappedSignal<ToClient>;
	/** Sends to the server. Client only. */
	FireServer(...args: Loosen<ToServer>): void;
	/** Sends to one player. Server only. */
	FireClient(player: Player, ...args: Loosen<ToClient>): void;
	/** Sends to every player. Server only. */
	FireAllClients(...args: Loosen<ToClient>): void;
}

export interface WrappedFunction<ToServer extends unknown[], ToClient extends unknown[]> {
	/** Answers clients' calls. Server only. */
	OnServerInvoke: ((player: Player, ...args: ToServer) => Results<ToClient>) | undefined;
	/** Answers the server's calls. Client only. */
	OnClientInvoke: ((...args: ToClient) => Results<ToServer>) | undefined;
	/** Yields and returns the server's results. Raises if its callback fails. Client only. */
	InvokeServer(...args: Loosen<ToServer>): Results<ToClient>;
	/** Yields and returns a client's results. Raises if its callback fails, or the player leaves. Server only. */
	InvokeClient(player: Player, ...args: Loosen<ToClient>): Results<ToServer>;
}

/** Without types a remote keeps the type that it had, so that no call site changes. */
export interface WrapRemote {
	<Given extends Remote>(remote: Given): Given;
	<const Types extends RemoteTypes>(
		remote: RemoteEvent | UnreliableRemoteEvent,
		types: Types,
	): WrappedEvent<ValuesOf<Types, "toServer", unknown[]>, ValuesOf<Types, "toClient", unknown[]>>;
	<const Types extends RemoteTypes>(
		remote: RemoteFunction,
		types: Types,
	): WrappedFunction<ValuesOf<Types, "toServer", unknown[]>, ValuesOf<Types, "toClient", unknown[]>>;
}
