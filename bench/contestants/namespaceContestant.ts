//!native
//!optimize 2
import type { Vocabulary } from "../workloads/Workload";
import type { Contestant, Side } from "./Contestant";

interface Packet {
	send: (value: unknown) => void;
	sendToAll: (value: unknown) => void;
	listen: (listener: (value: defined) => void) => void;
}

interface Query {
	invoke: (request: defined) => defined;
	listen: (handler: (request: unknown) => defined) => void;
}

/** The interface that Bytelane and ByteNet Max share. */
export interface NamespaceLibrary {
	defineNamespace: <T>(name: string, build: () => T) => T;
	definePacket: (options: { value: unknown }) => Packet;
	defineQuery: (options: { request: unknown; response: unknown }) => Query;
}

interface Setup {
	library: NamespaceLibrary;
	types: Vocabulary<unknown>;
	onDefined?: () => void;
}

/** Builds the adapter of a library that defines namespaces. */
export function namespaceContestant(setUp: (side: Side) => Setup): Contestant {
	return {
		packet: (workload, side) => {
			const { library, types, onDefined } = setUp(side);
			const { packet } = library.defineNamespace("Bench", () => ({
				packets: { packet: library.definePacket({ value: workload.schema(types) }) },
			})).packets;
			onDefined?.();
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
			const { library, types, onDefined } = setUp(side);
			const { query } = library.defineNamespace("Bench", () => ({
				queries: {
					query: library.defineQuery({ request: workload.schema(types), response: workload.response(types) }),
				},
			})).queries;
			onDefined?.();
			const { respond } = workload;
			return {
				invoke: (request) => query.invoke(request),
				answer: () => query.listen((request) => respond(request)),
			};
		},
	};
}
