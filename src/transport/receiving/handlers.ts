//!native
//!optimize 2
import type { FastCodec } from "../../codec/fast/fastCodecOf";
import type { ReadLink } from "../../codec/fast/links";
import type { Row } from "../../codec/stream/lists";
import { runInThread } from "../../scheduling/runInThread";
import type { Channel, Target } from "../Channel";
import { INSTANCE_BYTES } from "../references";
import { isProfiling } from "../watching";
import { SEQUENCE_ID } from "../wire";
import type { Gate, Handler, Route } from "./Inlet";
import { place } from "./place";

// A handler asks no question that is seldom answered yes. Screens, threads and a running profile swap it instead.

/** A message that builds more is not kept as it is while it waits for a listener. */
const LARGEST_KEPT_VALUE = 768;

/** Puts an entry's count of references in front of a message's links. */
function afterCount(channel: Channel, read: ReadLink): ReadLink {
	return (row, bytes, countAt, cursor, limit) => {
		const source = place;
		const count = buffer.readu8(bytes, countAt);
		const before = source.referenceCursor;
		if (count > 0 && source.referencesOf !== bytes) return math.huge;
		const finish = read(row, bytes, countAt + 1, cursor, limit);
		if (finish !== limit || source.referenceCursor !== before + count) {
			source.referenceCursor = before;
			return math.huge;
		}
		channel.bytesIn += count * INSTANCE_BYTES - 1;
		return finish;
	};
}

function runtimeHandler(channel: Channel, fast: FastCodec, given: Target): Handler {
	const { blank, isRow } = fast;
	const size = channel.holdsReferences ? fast.size + 1 : fast.size;
	const read = channel.holdsReferences ? afterCount(channel, fast.read) : fast.read;
	const memory = channel.codec!.memory;
	const unwrap: Target["deliver"] = (_, player) => {
		const value = blank[1];
		blank[1] = false;
		given.deliver(value, player);
	};
	const target = isRow ? given : { deliver: unwrap };
	const newRow: (row: Row) => Row = isRow ? table.clone : (row) => row;
	return (bytes, start, finish, inlet, player) => {
		const cursor = start + size;
		if (cursor > finish) return false;
		const row = newRow(blank);
		if (read(row, bytes, start, cursor, finish) !== finish) return false;
		const counts = channel;
		counts.messagesIn += 1;
		counts.bytesIn += finish - start;
		inlet.messages += 1;
		inlet.memory += memory;
		target.deliver(row, player);
		return true;
	};
}

function createHandler({ channel, target: screened, needsThread }: Route): Handler | false {
	const { fast, compiled, receiver } = channel;
	const made = compiled ?? fast;
	if (made === undefined || channel.role !== undefined || isProfiling()) return false;
	const target: Target = needsThread
		? { deliver: (value, player) => runInThread(screened.deliver, value, player) }
		: screened;
	const handler =
		compiled !== undefined
			? (compiled.createHandler(channel, target, place, INSTANCE_BYTES) as Handler)
			: runtimeHandler(channel, fast!, target);
	// Links charge what a list or a choice builds as they go, and the slow path would charge it again.
	const mayOvercharge = compiled === undefined && made.mostMemory > channel.codec!.memory;
	if (made.mostMemory <= LARGEST_KEPT_VALUE && !mayOvercharge) return handler;
	return (bytes, start, finish, inlet, player) => {
		const memory = inlet.memory;
		if (receiver.keeper === false && handler(bytes, start, finish, inlet, player)) return true;
		inlet.memory = memory;
		return false;
	};
}

/** Call it whenever something has changed that a route's handler depends on. */
export function updateHandler(gate: Gate, route: Route): void {
	const header = route.channel.id * 2 + (route.channel.holdsReferences ? 1 : 0);
	route.handler = createHandler(route);
	if (header < 128) gate.handlers[header] = route.handler;
}

/** Lets a channel's messages in through a gate. */
export function accept(gate: Gate, channel: Channel): void {
	const route: Route = {
		channel,
		target: gate.screen(channel, channel.receiver),
		needsThread: false,
		handler: false,
	};
	gate.routes.set(channel.id, route);
	updateHandler(gate, route);
	channel.onCodecChange.push(() => updateHandler(gate, route));
}

export function createHandlers(): Gate["handlers"] {
	const handlers = new Array<Handler | false>(127, false) as unknown as Gate["handlers"];
	// Screens read the number where it stands.
	handlers[SEQUENCE_ID * 2] = () => true;
	return handlers;
}
