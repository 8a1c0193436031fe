//!native
//!optimize 2
import type { RateLimit } from "../frame/variants";
import type { Vocabulary } from "../workloads/Workload";
import type { Contestant, Side } from "./Contestant";
import { limitRate } from "./limitRate";

interface Packet {
	send: (value: unknown) => void;
	sendTo: (value: unknown, player: object) => void;
	sendToAll: (value: unknown) => void;
	listen: (listener: (value: defined, player: defined) => void) => void;
}

interface Query {
	invoke: (request: defined) => defined;
	listen: (handler: (request: unknown) => defined) => void;
}

/** The interface that Bytelane and ByteNet Max share. */
export interface NamespaceLibrary {
	defineNamespace: <T>(name: string, build: () => T) => T;
	definePacket: (options: { value: unknown; reliabilityType?: string; rateLimit?: RateLimit }) => Packet;
	defineQuery: (options: { request: unknown; response: unknown }) => Query;
}

interface Setup {
	library: NamespaceLibrary;
	types: Vocabulary<unknown>;
	hasRateLimits: boolean;
	/** Lifts the limits that a bulk workload would reach. */
	raiseLimits?: () => void;
	/** Called once a namespace of the members has been defined, if a second one is to be used in its place. */
	compile?: () => void;
}

function define<T>({ library, compile }: Setup, build: () => T): T {
	const first = library.defineNamespace("Bench", build);
	if (compile === undefined) return first;
	// As in a game, the compiled module is in use before the namespace that it is for.
	compile();
	return library.defineNamespace("Compiled", build);
}

/** Builds the adapter of a library that defines namespaces. */
export function namespaceContestant(setUp: (side: Side) => Setup): Contestant {
	return {
		packet: (workload, side) => {
			const setup = setUp(side);
			const { library, types, raiseLimits } = setup;
			raiseLimits?.();
			const { packet } = define(setup, () => ({
				packets: { packet: library.definePacket({ value: workload.schema(types) }) },
			})).packets;
			const send = side.isServer ? packet.sendToAll : packet.send;
			return {
				send: (values) => {
					for (const value of values) send(value);
				},
				listen: (inbox) =>
					packet.listen((value) => {
						inbox.push(value);
					}),
			};
		},
		query: (workload, side) => {
			const setup = setUp(side);
			const { library, types, raiseLimits } = setup;
			raiseLimits?.();
			const { query } = define(setup, () => ({
				queries: {
					query: library.defineQuery({ request: workload.schema(types), response: workload.response(types) }),
				},
			})).queries;
			const { respond } = workload;
			return {
				invoke: (request) => query.invoke(request),
				answer: () => query.listen((request) => respond(request)),
			};
		},
		frame: ({ up, down, shared, unreliable, rateLimit }, side) => {
			const setup = setUp(side);
			const { library, types, hasRateLimits } = setup;
			const { packets } = define(setup, () => {
				const defined: Record<string, Packet> = {};
				for (const packet of [...up, ...down, ...shared]) {
					defined[packet.name] = library.definePacket({
						value: packet.schema(types),
						reliabilityType: unreliable ? "unreliable" : "reliable",
						rateLimit: hasRateLimits && up.includes(packet) ? rateLimit : undefined,
					});
				}
				return { packets: defined };
			});
			const senders = side.isServer ? [] : up.map(({ name }) => packets[name].send);
			const addressers = side.isServer ? down.map(({ name }) => packets[name].sendTo) : [];
			const broadcasters = side.isServer ? shared.map(({ name }) => packets[name].sendToAll) : [];
			return {
				send: (values) => {
					for (const [index, send] of ipairs(senders)) send(values[index - 1]);
				},
				serve: (players, own, common) => {
					for (const [position, player] of ipairs(players)) {
						const values = own[position - 1];
						for (const [index, send] of ipairs(addressers)) send(values[index - 1], player);
					}
					for (const [index, send] of ipairs(broadcasters)) send(common[index - 1]);
				},
				listen: (name, inbox) => {
					const allows = rateLimit && !hasRateLimits ? limitRate(rateLimit) : undefined;
					if (side.isServer)
						packets[name].listen((value, player) => {
							if (allows === undefined || allows(player)) inbox.push(player, value);
						});
					else
						packets[name].listen((value) => {
							inbox.push(value);
						});
				},
			};
		},
	};
}
