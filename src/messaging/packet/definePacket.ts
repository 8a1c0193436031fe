import { expectSchema } from "../../codec/schema/define";
import { signatureOf } from "../../codec/schema/fingerprint";
import { refuseHiddenParts } from "../../codec/schema/visibility";
import { createChannel, type Leniency } from "../../transport";
import { vetOf } from "../colonCall";
import { asDefinition, expectMessageOptions, expectOneOf, expectRateLimit, channelCodecOf } from "../Definition";
import type { Packet, PacketOptions, Sender } from "../types";
import { PacketInbox } from "./PacketInbox";
import { sendingApi } from "./sendingApi";

/** Describes a one-way message, for `defineNamespace`. */
export function definePacket<T, From extends Sender = "both">(options: PacketOptions<T, From>): Packet<T, From> {
	return describePacket(options);
}

/** `definePacket`, for layers that are less strict with what games send. */
export function describePacket<T, From extends Sender>(
	options: PacketOptions<T, From>,
	leniency?: Leniency,
): Packet<T, From> {
	expectMessageOptions(options, ["value", "reliabilityType", "from", "rateLimit"], "definePacket");
	const schema = expectSchema(options.value, "definePacket: value");
	refuseHiddenParts(schema, "definePacket: value", false);
	const reliabilities = ["reliable", "unreliable", "sequenced"] as const;
	const reliability = expectOneOf(options.reliabilityType, reliabilities, "definePacket: reliabilityType");
	const from = expectOneOf<Sender>(options.from, ["both", "server", "client"], "definePacket: from");
	const rateLimit = expectRateLimit(options.rateLimit, "definePacket");
	return asDefinition({
		section: "packets",
		idCount: 1,
		signature: () =>
			`${reliability} ${from} ${signatureOf(refuseHiddenParts(schema, "definePacket: value", true))}`,
		create: (name, id) => {
			const inbox = new PacketInbox(name, reliability === "reliable");
			const channel = createChannel({
				id,
				name,
				schema,
				reliability,
				acceptsClients: from !== "server",
				receiver: inbox.receiver,
				rateLimit,
				leniency,
				vet: vetOf(schema),
			});
			return {
				api: { ...inbox.listeners.api(), poll: () => inbox.poll(), ...sendingApi(channel, from) },
				channels: [channel],
				codecs: [channelCodecOf(channel)],
			};
		},
	});
}
