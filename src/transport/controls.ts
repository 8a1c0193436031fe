import { loadLater } from "../loading/loadLater";
import { type Channel, channels, createTraffic, type Traffic } from "./Channel";
import type * as Client from "./client";
import type { Limits } from "./limits";
import type * as Server from "./server";
import { belongsTo, currentSide } from "./side";

// Each side loads its own half, and only once it has a use for it.
export const serverHalf = loadLater<typeof Server>("transport/server");
export const clientHalf = loadLater<typeof Client>("transport/client");

let started: typeof Server | typeof Client | undefined;

/** This side's half. Edit mode has the server's, and never starts it. */
export function ownHalf(): typeof Server | typeof Client {
	return (started ??= currentSide() === "client" ? clientHalf() : serverHalf());
}

export interface Stats {
	/** By name, such as `Shop.Buy`, for packets, queries and properties. */
	readonly packets: Map<string, Traffic>;
	/** For each player in the game. Empty on a client. */
	readonly players: Map<Player, Traffic>;
}

/** Sends all waiting messages now, rather than at the end of the frame. */
export function flush(): void {
	started?.flush();
}

/** Changes what the server allows each client. Call it on the server, before clients send. */
export function configure(changes: Partial<Limits>): void {
	if (currentSide() === "client") belongsTo("server", "configure")();
	serverHalf().setLimits(changes);
}

/** Calls `hook` on the server for what it refuses from a client, in place of a warning. Returns a disconnect function. */
export function onViolation(hook: (violation: Server.Violation) => void): () => void {
	if (currentSide() === "client") belongsTo("server", "onViolation")();
	return serverHalf().addViolationHook(hook);
}

/** Starts receiving a channel's messages. */
export function openChannel(channel: Channel): void {
	channels.set(channel.id, channel);
	ownHalf().acceptChannel(channel);
}

const otherTraffic = new Array<{ readonly name: string; readonly traffic: Traffic }>();

/** Has `stats` list traffic that goes through no remote. */
export function countInStats(name: string, traffic: Traffic): void {
	otherTraffic.push({ name, traffic });
}

/** A copy of the counts so far of a channel, or of what goes through no remote. */
export interface Count {
	readonly name: string;
	readonly traffic: Traffic;
	readonly channel?: Channel;
}

function copyOf({ messagesIn, bytesIn, messagesOut, bytesOut }: Traffic): Traffic {
	return { messagesIn, bytesIn, messagesOut, bytesOut };
}

/** What `stats` adds up, by each channel or other source. */
export function countsBySource(): Map<Traffic, Count> {
	const counts = new Map<Traffic, Count>();
	for (const { name, traffic } of otherTraffic) counts.set(traffic, { name, traffic: copyOf(traffic) });
	for (const [, channel] of channels) counts.set(channel, { name: channel.name, traffic: copyOf(channel), channel });
	return counts;
}

/** Returns a copy of the traffic counts so far. */
export function stats(): Stats {
	const packets = new Map<string, Traffic>();
	for (const [, { name, traffic }] of countsBySource()) {
		const sum = packets.get(name) ?? createTraffic();
		packets.set(name, sum);
		for (const [counter] of pairs(sum)) sum[counter] += traffic[counter];
	}
	return { packets, players: started && "trafficByPlayer" in started ? started.trafficByPlayer() : new Map() };
}
