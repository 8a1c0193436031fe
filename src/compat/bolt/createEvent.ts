//!native
//!optimize 2
import { expectFunction } from "../../codec/schema/define";
import { transform } from "../../codec/schema/wrappers";
import { definePacket } from "../../messaging/packet/definePacket";
import type { Disconnect, Packet } from "../../messaging/types";
import { currentSide, type Side } from "../../transport";
import { capture } from "../shared/capture";
import { Declaration } from "../shared/Declaration";
import { expectSide } from "../shared/expectSide";
import { expectCoders, fromPayload, PAYLOAD, type Payload, spread, toPayload, type Values } from "./payload";
import type { Connector, ReliableEvent } from "./types";

/** A packet that is given payloads, and gives its listeners the values in them. */
type EventPacket = Packet<Payload | Values>;

function connectorOf(label: string, packet: Declaration<EventPacket>, side: Side): Connector<never> {
	return {
		Connect(listener: Callback) {
			expectFunction(listener, `${label}: the listener`);
			const deliver = (values: Payload | Values, player?: Player): void => {
				if (player === undefined) listener(...spread(values as Values));
				else listener(player, ...spread(values as Values));
			};
			// Shared modules connect to both signals, and Bolt leaves the other side's silent.
			let isConnected = currentSide() === side;
			let stop: Disconnect | undefined;
			packet.whenReady((api) => (stop = isConnected ? api.listen(deliver) : undefined));
			const disconnect = (): void => {
				isConnected = false;
				stop?.();
			};
			return {
				Disconnect() {
					disconnect();
				},
				Destroy() {
					disconnect();
				},
			};
		},
	};
}

/** Makes a Bolt event out of a reliable packet. */
export function createEvent(label: string, serializer?: Callback, deserializer?: Callback): ReliableEvent<Values> {
	expectCoders(label, serializer, deserializer);
	// Reading in a transform makes a deserializer's error a violation, like any other message that does not decode.
	const value = transform<Payload, Payload | Values>(
		PAYLOAD,
		(payload) => payload as Payload,
		(payload) => fromPayload(payload, deserializer),
	);
	const packet = new Declaration<EventPacket>(label, definePacket({ value }));

	return {
		OnClientEvent: connectorOf(label, packet, "client"),
		OnServerEvent: connectorOf(label, packet, "server"),

		FireServer(...values) {
			expectSide("client", label, "FireServer");
			let payload = toPayload(values, serializer);
			if (packet.api === undefined) payload = capture(label, PAYLOAD, payload);
			packet.wait()!.send(payload);
		},

		FireClient(player, ...values) {
			expectSide("server", label, "FireClient");
			packet.api!.sendTo(toPayload(values, serializer), player);
		},

		FireAllClients(...values) {
			expectSide("server", label, "FireAllClients");
			packet.api!.sendToAll(toPayload(values, serializer));
		},
	};
}
