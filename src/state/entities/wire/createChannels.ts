import type { Encoded } from "../../../codec/encoding";
import { type Channel, createByteChannel } from "../../../transport";
import type { Layout } from "../values/Layout";

type Receive = (message: Encoded, player?: Player) => void;

/** A set's reliable channel, its unreliable one, and with `owned` one for moves. */
export function createChannels(
	{ name, owned }: Layout,
	id: number,
	onReliable: Receive,
	onUnreliable: Receive,
	onMoves: Receive,
): Channel[] {
	const shared = { name, acceptsClients: true, reliability: "unreliable" } as const;
	const channels = [
		createByteChannel({ ...shared, id, reliability: "reliable", isState: true, deliver: onReliable }),
		createByteChannel({ ...shared, id: id + 1, deliver: onUnreliable }),
	];
	if (owned !== undefined) channels.push(createByteChannel({ ...shared, id: id + 2, deliver: onMoves }));
	return channels;
}
