//!native
//!optimize 2
import type { Codec, CompiledMessage, ReadRun, ValueCodec } from "../codec/Codec";
import { runtimeCodecOf } from "../codec/codecSource";
import type { Encoded } from "../codec/encoding";
import { type FastCodec, fastCodecOf } from "../codec/fast/fastCodecOf";
import { liveCodecOf } from "../codec/liveCodecs";
import { KINDS } from "../codec/schema/kinds";
import type { Schema } from "../codec/schema/Schema";
import { schemasIn } from "../codec/schema/walk";
import type { Reader } from "../codec/stream/Reader";
import { takeVarint } from "../codec/stream/varint";
import { place } from "./receiving/place";

export type Reliability = "reliable" | "unreliable" | "sequenced";

export interface RateLimit {
	/** How many messages each player may send a second, over time. */
	readonly perSecond: number;
	/** How many each player may send at once. */
	readonly burst: number;
}

/** Messages and bytes since the game began. Bytes are before Roblox's compression, with references estimated. */
export interface Traffic {
	messagesIn: number;
	bytesIn: number;
	messagesOut: number;
	bytesOut: number;
}

export function createTraffic(): Traffic {
	return { messagesIn: 0, bytesIn: 0, messagesOut: 0, bytesOut: 0 };
}

/** A message that has to wait for a listener. */
export interface KeptMessage {
	readonly read: () => unknown;
	readonly bytes: number;
	readonly heading?: number;
	/** Its place among all that this side has kept, if it has waited before. */
	readonly order?: number;
}

/** Where messages go. Its owner may change `deliver` at any time, so the transport reads it for each message. */
export interface Target<Message = unknown> {
	readonly deliver: (message: Message, player?: Player) => void;
}

export interface Receiver extends Target {
	/**
	 * Set while messages have to wait. It then takes all but fast ones that build little, which can wait as they are.
	 * False and not nil for none, as Luau reads a nil slowly.
	 */
	readonly keeper: Target<KeptMessage> | false;
	/** Told of a request or reply that will not be delivered, so that its call can end. */
	readonly refuse?: (heading: number, player: Player | undefined, reason: "rateLimit" | "malformed") => void;
}

/** What `mend` gives for a packet that is not to be sent at all. */
export const DROP = table.freeze({});

/** What a member does where a strict one would raise. None is called for a message that can be sent as it is. */
export interface Leniency {
	/** Gives the value to send in place of one that its schema refused. If that is refused too, the send raises. */
	readonly mend: (name: string, schema: Schema, value: unknown) => unknown;
	/** Told of an unreliable message that is too large for one call, and so goes reliably. */
	readonly onOversized: (name: string, bytes: number) => void;
	/** Told of a `sendTo` whose recipient is there but is no Player, and so gets nothing. */
	readonly onStranger?: (place: string, recipient: unknown) => void;
}

export interface ChannelOptions {
	readonly id: number;
	readonly name: string;
	/** Absent where the owner writes the bytes itself. */
	readonly schema?: Schema;
	readonly reliability: Reliability;
	readonly acceptsClients: boolean;
	readonly receiver: Receiver;
	readonly rateLimit?: RateLimit;
	readonly leniency?: Leniency;
	/** Requests and replies start with a heading, which `wire.ts` describes. */
	readonly role?: "request" | "reply";
	/** Whether a client that is still loading skips its messages, and is sent the current state instead. */
	readonly isState?: boolean;
	/** Names a mistake that the codec might let through. */
	readonly vet?: (value: unknown) => string | undefined;
}

export type ReadMessage = (
	reader: Reader,
	cursor: number,
) => LuaTuple<[value: unknown, cursor: number, heading?: number]>;

/** How the slow path writes and reads a channel's messages. */
export interface MessageCodec {
	readonly write: ValueCodec["writeValue"];
	readonly read: ReadMessage;
	readonly readRun?: ReadRun;
	/** The runtime's reader when a compiled one is in use. It finds faults in another order, and words the error. */
	readonly reread?: ReadMessage;
	/** What reading any one message builds, besides what its counts add. */
	readonly memory: number;
}

/** One id's worth of messages: all that the transport knows of a packet, a property, or half of a query. */
export interface Channel extends ChannelOptions, Traffic {
	readonly isReliable: boolean;
	/** Whether a transform may send, or flush, in the middle of a write. */
	readonly runsGameCode: boolean;
	/** Whether its messages are never empty, and never refused when honest. Only those share an entry. */
	readonly makesRuns: boolean;
	/** Whether its entries on the fast path count references. */
	readonly holdsReferences: boolean;
	readonly fast?: FastCodec;
	codec?: MessageCodec;
	compiled?: CompiledMessage;
	/** Each is called when the codec has changed. */
	readonly onCodecChange: (() => void)[];
}

/** The channels that this side has defined, by id. */
export const channels = new Map<number, Channel>();

export function createChannel(options: ChannelOptions): Channel {
	const { schema, reliability, role } = options;
	const kinds = schema !== undefined ? schemasIn(schema).map(({ kind }) => kind) : undefined;
	const isNeverEmpty = schema !== undefined && (role !== undefined || runtimeCodecOf(schema).leastBits > 0);
	const channel: Channel = {
		...options,
		...createTraffic(),
		isReliable: reliability === "reliable",
		runsGameCode: kinds?.includes("transform") === true,
		makesRuns: isNeverEmpty && !kinds!.some((kind) => KINDS[kind].mayBeRefused),
		holdsReferences: kinds?.some((kind) => KINDS[kind].isReference) === true,
		fast: schema && fastCodecOf(schema, place),
		onCodecChange: [],
	};
	// At once, so that a compiled module that came first can make the member's own sender.
	if (schema !== undefined) setCodec(channel, liveCodecOf(schema));
	return channel;
}

export interface ByteChannelOptions extends Pick<
	ChannelOptions,
	"id" | "name" | "acceptsClients" | "rateLimit" | "isState"
> {
	readonly reliability: "reliable" | "unreliable";
	/** Called in order with all other messages. `player` is the sender, on the server. */
	readonly deliver: (message: Encoded, player?: Player) => void;
}

/** A channel whose owner writes and reads the bytes itself, and sends them with `sendEncoded`. */
export function createByteChannel(options: ByteChannelOptions): Channel {
	return createChannel({ ...options, receiver: { deliver: options.deliver as Target["deliver"], keeper: false } });
}

/** ByteNet never looks at the value of a struct without fields, so games that were written for it leave it out. */
function allowNil(schema: Schema, write: ValueCodec["writeValue"]): ValueCodec["writeValue"] {
	if (schema.kind !== "struct" || !schema.fields.isEmpty()) return write;
	return (writer, value, cursor) => write(writer, value ?? {}, cursor);
}

function withHeading({ role }: Channel, read: ValueCodec["readValue"]): ReadMessage {
	if (role === undefined) return read;
	const mayBeFailure = role === "reply";
	return (reader, headingAt) => {
		let heading = buffer.readu8(reader.buffer, headingAt);
		let cursor = headingAt + 1;
		if (heading >= 128) [heading, cursor] = takeVarint(reader.buffer, headingAt);
		if (mayBeFailure && heading % 2 === 1) return $tuple(buffer.readu8(reader.buffer, cursor), cursor + 1, heading);
		const [value, finish] = read(reader, cursor);
		return $tuple(value, finish, heading);
	};
}

/** Gives a channel a codec of its schema, in place of any that it had. */
export function setCodec(channel: Channel, codec: Codec): void {
	const runtime = runtimeCodecOf(channel.schema!);
	channel.codec = {
		write: allowNil(channel.schema!, codec.writeValue),
		read: withHeading(channel, codec.readValue),
		readRun: channel.makesRuns && channel.role === undefined ? codec.readRun : undefined,
		reread: codec === runtime ? undefined : withHeading(channel, runtime.readValue),
		memory: codec.memory,
	};
	channel.compiled = codec.message;
	for (const update of channel.onCodecChange) update();
}
