import { expectSchema } from "../../codec/schema/define";
import { signatureOf } from "../../codec/schema/fingerprint";
import type { Schema } from "../../codec/schema/Schema";
import { refuseHiddenParts } from "../../codec/schema/visibility";
import { stubOf } from "../../loading/loadLater";
import { createChannel, type Leniency, type Receiver } from "../../transport";
import { vetOf } from "../colonCall";
import { asDefinition, expectMessageOptions, expectOneOf, expectRateLimit, channelCodecOf } from "../Definition";
import type { Packet, PacketOptions, Sender } from "../types";
import { PacketInbox } from "./PacketInbox";
import { sendingApi } from "./sendingApi";

/** For `drawnWith`: the type that travels, and a receiver that holds messages back from the packet's own. */
export type DrawPacket = (
	drawnWith: unknown,
	from: Sender | undefined,
	schema: Schema,
) => { schema: Schema; connect: (name: string, inbox: Receiver) => { receiver: Receiver; start: () => void } };

const drawPacket = stubOf<DrawPacket>("state/entities/drawPacket", "drawPacket");

/** Describes a one-way message, for `defineNamespace`. */
export function definePacket<T, From extends Sender = "both">(options: PacketOptions<T, From>): Packet<T, From> {
	return describePacket(options);
}

/** `definePacket`, for layers that are less strict with what games send. */
export function describePacket<T, From extends Sender>(
	options: PacketOptions<T, From>,
	leniency?: Leniency,
): Packet<T, From> {
	expectMessageOptions(options, ["value", "reliabilityType", "from", "rateLimit", "drawnWith"], "definePacket");
	const schema = expectSchema(options.value, "definePacket: value");
	refuseHiddenParts(schema, "definePacket: value", false);
	const reliabilities = ["reliable", "unreliable", "sequenced"] as const;
	const reliability = expectOneOf(options.reliabilityType, reliabilities, "definePacket: reliabilityType");
	const drawn = options.drawnWith !== undefined ? drawPacket(options.drawnWith, options.from, schema) : undefined;
	const from = drawn
		? "server"
		: expectOneOf<Sender>(options.from, ["both", "server", "client"], "definePacket: from");
	const rateLimit = expectRateLimit(options.rateLimit, "definePacket");
	return asDefinition({
		section: "packets",
		idCount: 1,
		signature: () =>
			`${reliability} ${from} ${signatureOf(refuseHiddenParts(drawn?.schema ?? schema, "definePacket: value", true))}`,
		create: (name, id) => {
			const inbox = new PacketInbox(name, reliability === "reliable");
			const held = drawn?.connect(name, inbox.receiver);
			const channel = createChannel({
				id,
				name,
				schema: drawn?.schema ?? schema,
				reliability,
				acceptsClients: from !== "server",
				receiver: held?.receiver ?? inbox.receiver,
				rateLimit,
				leniency,
				vet: vetOf(schema),
			});
			return {
				api: { ...inbox.listeners.api(), poll: () => inbox.poll(), ...sendingApi(channel, from) },
				channels: [channel],
				codecs: [channelCodecOf(channel)],
				start: held?.start,
			};
		},
	});
}
