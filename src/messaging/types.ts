import type { Carrying, DataType } from "../codec/schema/Schema";
import type { Copying, Data, Frozen } from "../codec/schema/valueTypes";
import type { RateLimit, Reliability } from "../transport";

export type Disconnect = () => void;
export type Asker = "client" | "server";
export type Sender = "both" | "server" | "client";

export interface PacketOptions<T, From extends Sender> {
	readonly value: DataType<T>;
	readonly reliabilityType?: Reliability;
	/** Who may send it. Both sides by default. */
	readonly from?: From;
	readonly rateLimit?: RateLimit;
	/** The name of a set of entities in the namespace. Clients hear the packet when its `viewTime` reaches the sending. */
	readonly drawnWith?: string;
}

export interface PacketListening<T, Origin> extends Carrying<T> {
	/** Calls `listener` with each message and, on the server, its sender. */
	readonly listen: (listener: (data: T, player: Origin) => void) => Disconnect;
	/** Calls `listener` with the next message only. */
	readonly listenOnce: (listener: (data: T, player: Origin) => void) => Disconnect;
	/** Removes every listener. */
	readonly disconnectAll: () => void;
	/** Yields until the next message. */
	readonly wait: () => LuaTuple<[data: T, player: Origin]>;
	/** Iterates over the messages since the last poll. A nil value is given as false, since nil would end the loop. */
	readonly poll: () => IterableFunction<LuaTuple<[data: T extends undefined ? false : T, player: Origin]>>;
}

export interface ClientSending<T> {
	/** Sends to the server. Client only. */
	readonly send: Copying<Data<T>>;
}

export interface ServerSending<T> {
	/** Sends to one player. Server only. */
	readonly sendTo: Copying<[data: T, player: Player]>;
	/** Sends to every player. Server only. */
	readonly sendToAll: Copying<Data<T>>;
	/** Sends to each player in a list or a set. Server only. */
	readonly sendToList: Copying<[data: T, players: readonly Player[] | ReadonlySet<Player>]>;
	/** Sends to every player but one. Server only. */
	readonly sendToAllExcept: Copying<[data: T, player: Player]>;
}

/** A function that only listens can take `Packet<T, Sender>`, which is any packet of `T`. */
export type Packet<T, From extends Sender = "both"> = From extends "client"
	? PacketListening<T, Player> & ClientSending<T>
	: From extends "server"
		? PacketListening<T, undefined> & ServerSending<T>
		: PacketListening<T, Player | undefined> & ClientSending<T> & ServerSending<T>;

export interface QueryOptions<Request, Response, From extends Asker = "client"> {
	readonly request: DataType<Request>;
	readonly response: DataType<Response>;
	/** Who asks. Clients by default. */
	readonly from?: From;
	/** Seconds after which an unanswered call fails. 10 by default. */
	readonly timeout?: number;
	readonly rateLimit?: RateLimit;
	/** False sends each call at once through a RemoteFunction, out of order with packets. */
	readonly batched?: boolean;
}

type Answer<Response> = undefined extends Response ? Response | void : Response;
type Handler<Request, Response, Origin> = (
	data: Request,
	player: Origin,
) => Answer<Response> | Frozen<Response> | Promise<Answer<Response> | Frozen<Response>>;
type Outcome<Response> = LuaTuple<[ok: true, response: Response] | [ok: false, reason: string]>;

/** The functions of the side that is asked. */
export interface QueryListening<Request, Response, Origin> extends Carrying<{ request: Request; response: Response }> {
	/** Answers calls with what `handler` returns, or its Promise gives, while it is the oldest listener. */
	readonly listen: (handler: Handler<Request, Response, Origin>) => Disconnect;
	/** Answers one call. */
	readonly listenOnce: (handler: Handler<Request, Response, Origin>) => Disconnect;
	/** Removes every listener. */
	readonly disconnectAll: () => void;
	/** Yields until the next call, which a listener answers; with none, the answer is nil. */
	readonly wait: () => LuaTuple<[data: Request, player: Origin]>;
}

export interface ClientQuery<Request, Response> extends QueryListening<Request, Response, Player> {
	/** Yields and returns the server's answer, or raises. Client only. */
	readonly invoke: Copying<Data<Request>, Response>;
	/** Yields and returns true and the answer, or false and the reason. Client only. */
	readonly tryInvoke: Copying<Data<Request>, Outcome<Response>>;
}

export interface ServerQuery<Request, Response> extends QueryListening<Request, Response, undefined> {
	/** Yields and returns a player's answer, or raises. Server only. */
	readonly invokeClient: Copying<[data: Request, player: Player], Response>;
	/** Yields and returns true and the answer, or false and the reason. Server only. */
	readonly tryInvokeClient: Copying<[data: Request, player: Player], Outcome<Response>>;
}

export type Query<Request, Response, From extends Asker = "client"> = From extends "server"
	? ServerQuery<Request, Response>
	: ClientQuery<Request, Response>;
