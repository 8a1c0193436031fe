import { limits } from "../transport";
import { type NamedEntry, openCall } from "../transport/inspect";
import type { DescribedMessage } from "./types";
import { FAILED, readMessages, type Room } from "./wireValues";

function describeEntry({ name, channel, entry }: NamedEntry, room: Room, described: DescribedMessage[]): void {
	const Name = name ?? "Bytelane (malformed)";
	// Properties and entities have no schema here: their updates are told against what the client had at the time.
	if (channel?.schema !== undefined) {
		const [values, count] = readMessages(channel.schema, channel.role, entry, room);
		for (const position of $range(1, count)) {
			described.push({ Name, Arguments: values[position] === FAILED ? [] : [values[position]] });
		}
		if (count > 0) return;
	}
	described.push({ Name, Arguments: [] });
}

/**
 * Lists the messages in a remote call, for the PacketProfiler plugin. It takes the remote and then what the remote's
 * event gave, changes nothing and never raises. Returns nil for a remote that is not Bytelane's.
 */
export function describeCall(remote: Instance, ...args: unknown[]): DescribedMessage[] | undefined {
	// On the server the player comes first.
	const at = typeIs(args[0], "Instance") ? 1 : 0;
	const entries = openCall(remote, args[at], [args[at + 1], args[at + 2], args[at + 3], args[at + 4]]);
	if (entries === undefined) return undefined;
	if (typeIs(entries, "string")) return [{ Name: `Bytelane (${entries})`, Arguments: [] }];
	const described = new Array<DescribedMessage>();
	const room: Room = { memory: limits.maxBatchMemory };
	for (const entry of entries) describeEntry(entry, room, described);
	return described;
}
