import { raise } from "../codec/raise";
import { expectFunction, expectOptions } from "../codec/schema/define";
import type { Carrying, DataType } from "../codec/schema/Schema";
import type { Copying, Data } from "../codec/schema/valueTypes";
import { show } from "../codec/show";
import { warnAtCaller } from "../scheduling/warnAtCaller";
import { warnOccasionally, type WarningLog } from "../scheduling/warnOccasionally";
import type { Format } from "../storage/defineFormat";
import type { Envelope } from "../storage/envelope";
import { belongsTo, countInStats, createTraffic, currentSide, type Traffic } from "../transport";
import { type Message, NEWER_FORM } from "./Bundle";
import { Exchange } from "./Exchange";
import { checksumOf, type PayloadCodec, payloadCodec, reasonOf } from "./payloadCodec";
import { bytesIn, tallyPayload } from "./tallyPayload";
import { startLater } from "./threads";

export interface TopicOptions<T> {
	/** A data type, or a format from `defineFormat`, with which a newer server migrates an older one's messages. */
	readonly value: DataType<T> | Format<T>;
	/**
	 * What `value` was in earlier releases of the game, oldest first, if fields have only been added since. Each message
	 * is also sent as those, so that servers which still run them hear it.
	 */
	readonly earlier?: readonly (DataType<unknown> | Pick<Format<unknown>, "load">)[];
}

/** Messages between a game's servers. Delivery is best effort. */
export interface Topic<T> extends Carrying<T> {
	/** Sends to every server that listens, this one included. Does not yield. */
	readonly publish: Copying<Data<T>>;
	/** Sends to the server whose `game.JobId` is given. Does not yield. */
	readonly publishTo: Copying<[data: T, jobId: string]>;
	/** Calls `listener` with each message and its sender's JobId. Returns a disconnect function. */
	readonly listen: (listener: (data: T, jobId: string) => void) => () => void;
}

interface Listener {
	readonly callback: (data: unknown, jobId: string) => void;
}

interface TopicState {
	readonly name: string;
	readonly id: number;
	readonly codec: PayloadCodec;
	readonly traffic: Traffic;
	/** Replaced rather than changed, so that a delivery under way keeps the list that it began with. */
	listeners: readonly Listener[];
}

/** 4 KiB, and the two bytes that hold the length of a string or buffer of that size. */
const LARGEST_PAYLOAD = 4096 + 2;
const LONGEST_JOB_ID = 64;

const topics = new Map<number, TopicState>();
const warnings: WarningLog = new Map();
let exchange: Exchange | undefined;

function deliver(topic: TopicState, message: Message, jobId: string): void {
	const [isRead, data] = pcall(topic.codec.read, message.forms);
	if (!isRead) {
		const cause = `which may run another version of the game: ${reasonOf(data, "load")}`;
		return warnOccasionally(
			warnings,
			topic,
			`${topic.name} skipped a message from server ${show(jobId)}, ${cause}`,
		);
	}
	topic.traffic.messagesIn += 1;
	topic.traffic.bytesIn += bytesIn(message.forms);
	tallyPayload(topic.traffic, topic.codec.schema, message.forms);
	for (const listener of topic.listeners) {
		startLater(() => {
			if (topic.listeners.includes(listener)) listener.callback(data, jobId);
		});
	}
}

// Reading may run the game's `migrate`, so it has a thread of its own too.
function receive(message: Message, jobId: string): void {
	const topic = topics.get(message.topic);
	if (topic !== undefined && !topic.listeners.isEmpty()) startLater(() => deliver(topic, message, jobId));
}

function send({ name, id, codec, traffic }: TopicState, data: unknown, jobId?: string): void {
	const [isWritten, result] = pcall(codec.write, data);
	if (!isWritten) raise(`${name}: ${reasonOf(result, "save")}`);
	const forms = result as Envelope[];
	const size = bytesIn(forms);
	if (size > LARGEST_PAYLOAD) {
		const copies = forms.size() > 1 ? " with its earlier forms" : "";
		raise(
			`${name}: the message is ${size} bytes${copies}, and a topic carries 4 KiB at most. ` +
				"Put the data in a MemoryStore or a DataStore, and publish its key.",
		);
	}
	if (currentSide() === "edit") return;
	if (!exchange!.trySend({ topic: id, forms }, jobId)) {
		raise(`${name}: the queue of messages to other servers is full. Publish less, or try again in a few seconds.`);
	}
	traffic.messagesOut += 1;
	traffic.bytesOut += size;
	tallyPayload(traffic, codec.schema, forms);
}

/** A UUID, or what Studio has. */
function looksLikeJobId(value: unknown): boolean {
	return typeIs(value, "string") && (value === "" || value.match("^%x+%-%x+%-%x+%-%x+%-%x+$")[0] !== undefined);
}

function setListeners(topic: TopicState, listeners: readonly Listener[]): void {
	topic.listeners = listeners;
	exchange?.setListening([...topics].some(([, other]) => !other.listeners.isEmpty()));
}

function register(topic: TopicState): void {
	const other = topics.get(topic.id)?.name;
	if (other === topic.name) raise(`defineTopic: ${show(other)} is already defined. Define it in one module.`);
	if (other !== undefined) raise(`defineTopic: ${show(topic.name)} has the checksum of ${show(other)}. Rename one.`);
	if (topic.id === NEWER_FORM) raise(`defineTopic: ${show(topic.name)} has a reserved checksum. Rename it.`);
	exchange ??= new Exchange(receive);
	topics.set(topic.id, topic);
	countInStats(topic.name, topic.traffic);
}

/** Defines messages that travel between the game's servers. Call it on the server; it needs no namespace. */
export function defineTopic<T>(name: string, options: TopicOptions<T>): Topic<T> {
	if (currentSide() === "client") belongsTo("server", "defineTopic")();
	if (!typeIs(name, "string") || name === "") raise(`defineTopic: the name must be some text, got ${show(name)}.`);
	expectOptions(options, ["value", "earlier"], "defineTopic");
	const topic: TopicState = {
		name,
		id: checksumOf(name),
		codec: payloadCodec(name, options.value, options.earlier),
		traffic: createTraffic(),
		listeners: [],
	};
	if (currentSide() === "server") register(topic);

	// A struct of optional fields would take the topic for its value.
	const refuseColon = (first: unknown): void => {
		if (rawequal(first, api))
			raise(`${name}: it was called with a colon. Use a dot, as in \`topic.publish(data)\`.`);
	};
	const api: object = table.freeze({
		publish: (data?: T, extra?: unknown) => {
			refuseColon(data);
			if (typeIs(extra, "string") || (topic.codec.schema?.kind === "nothing" && typeIs(data, "string"))) {
				warnAtCaller(
					`${name}: publish takes only the message, and sends to every server. For one, use publishTo(data, jobId).`,
				);
			}
			send(topic, data);
		},
		publishTo: (data: T, jobId: string, extra?: unknown) => {
			refuseColon(data);
			if (!typeIs(jobId, "string") || jobId.size() > LONGEST_JOB_ID || jobId.match("[^ -~]")[0] !== undefined) {
				raise(`${name}: publishTo takes the message and then a server's JobId, got ${show(jobId)}.`);
			}
			if (looksLikeJobId(data) && !looksLikeJobId(jobId)) {
				warnAtCaller(`${name}: publishTo seems to have its JobId first. The order is publishTo(data, jobId).`);
			} else if (typeIs(extra, "string")) {
				warnAtCaller(`${name}: publishTo sends to one server. Call publishTo(data, jobId) for each.`);
			}
			send(topic, data, jobId);
		},
		listen: (callback: (data: T, jobId: string) => void, extra?: unknown) => {
			refuseColon(callback);
			expectFunction(callback, `${name}: the listener`);
			if (typeIs(extra, "string")) {
				warnAtCaller(
					`${name}: listen takes only the listener, which hears every server and is given its JobId.`,
				);
			}
			const listener = { callback } as Listener;
			setListeners(topic, [...topic.listeners, listener]);
			return () =>
				setListeners(
					topic,
					topic.listeners.filter((other) => other !== listener),
				);
		},
	});
	return api as Topic<T>;
}
