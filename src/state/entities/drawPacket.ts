import { raise } from "../../codec/raise";
import { struct } from "../../codec/schema/containers";
import { expectSchema } from "../../codec/schema/define";
import { primitives } from "../../codec/schema/primitives";
import type { DataType, Schema } from "../../codec/schema/Schema";
import { transform } from "../../codec/schema/wrappers";
import type { DrawPacket } from "../../messaging/packet/definePacket";
import { runInThread } from "../../scheduling/runInThread";
import type { Receiver } from "../../transport";
import { expectSetName, findPicture } from "./drawnWith";
import { serverTime } from "./values/Timeline";
import { unwrap } from "./wire/moves";

// A message carries the low bits of the millisecond in which it was sent. They go round in four hours.
const TIME_BITS = 24;
const LARGEST_CLOCK_ERROR = 60;

interface Timed {
	readonly sentAt: number;
	readonly value: unknown;
}

function withTime(schema: Schema): Schema {
	// As in any packet, a struct without fields may be left out.
	const absent = schema.kind === "struct" && schema.fields.isEmpty() ? {} : undefined;
	const timed = struct({ sentAt: primitives.uint24, value: schema as unknown as DataType<unknown> });
	const stamp = (value: unknown) => ({
		sentAt: math.ceil(serverTime() * 1000) % 2 ** TIME_BITS,
		value: value ?? absent,
	});
	return expectSchema(
		transform(timed, stamp, (message) => message),
		"definePacket: value",
	);
}

function handOver(inbox: Receiver, value: unknown): void {
	if (inbox.keeper !== false) inbox.keeper.deliver({ read: () => value, bytes: 0 });
	else inbox.deliver(value);
}

/** Has a packet heard when a set's `viewTime` reaches the moment at which it was sent. */
export const drawPacket: DrawPacket = (drawnWith, from, schema) => {
	const setName = expectSetName(drawnWith, "definePacket")!;
	if ((from ?? "server") !== "server")
		raise(`definePacket: drawnWith is for packets from the server, and from is "${from}".`);
	return {
		schema: withTime(schema),
		connect: (name, inbox) => {
			let picture: ReturnType<typeof findPicture> = false;
			const deliver = (message: unknown): void => {
				const { sentAt, value } = message as Timed;
				const time = unwrap(sentAt, TIME_BITS, math.floor((serverTime() + LARGEST_CLOCK_ERROR) * 1000)) / 1000;
				if (picture !== false) picture.clock.at(time, () => runInThread(handOver, inbox, value));
			};
			return { receiver: { deliver, keeper: false }, start: () => (picture = findPicture(name, setName)) };
		},
	};
};
