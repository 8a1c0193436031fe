import { defineCars } from "../state/entities/cars";
import type { Peer } from "../../testing";
import { defineHerd } from "../state/entities/Herd";
import type { Bytelane } from "../support/createGame";

export const QUERY_TIMEOUT = 5;

export function defineSoak(B: Bytelane) {
	const request = B.struct({ ticket: B.uint32, handling: B.enumeration(["answer", "yield", "throw", "stall"]) });
	return B.defineNamespace("Soak", () => ({
		packets: {
			Up: B.definePacket({ value: B.struct({ sequence: B.uint32, padding: B.buff }), from: "client" }),
			// Says how many broadcasts came before it, which checks the order between the two ways of sending.
			Down: B.definePacket({ value: B.struct({ sequence: B.uint32, broadcasts: B.uint32 }), from: "server" }),
			Broadcast: B.definePacket({ value: B.uint32, from: "server" }),
			Move: B.definePacket({ value: B.uint32, reliabilityType: "sequenced", from: "client" }),
			Polled: B.definePacket({ value: B.uint32 }),
		},
		queries: {
			Batched: B.defineQuery({ request, response: B.uint32, timeout: QUERY_TIMEOUT }),
			Direct: B.defineQuery({ request, response: B.uint32, timeout: QUERY_TIMEOUT, batched: false }),
			Asked: B.defineQuery({ request, response: B.uint32, timeout: QUERY_TIMEOUT, from: "server" }),
		},
		properties: {
			Scores: B.defineProperty({ value: B.map(B.uint8, B.uint32), default: new Map<number, number>() }),
		},
		// A small budget, so that it binds for those who join.
		entities: { Herd: defineHerd(B, 2048, 10), Cars: defineCars(B) },
	}));
}

/** Wraps the game's own remotes: one that has channels to itself and types, and one that has neither. */
export function wrapSoakRemotes(B: Bytelane, peer: Peer) {
	const typed = peer.find("ReplicatedStorage").WaitForChild("Typed") as RemoteEvent;
	const plain = peer.find("Workspace").WaitForChild("Plain") as RemoteFunction<(...values: unknown[]) => unknown>;
	return {
		event: B.wrapRemote(typed, { toServer: [B.uint32], toClient: [B.uint32] }),
		func: B.wrapRemote(plain),
	};
}

export type SoakRemotes = ReturnType<typeof wrapSoakRemotes>;
export type SoakNet = ReturnType<typeof defineSoak>;
export type Request = Parameters<SoakNet["queries"]["Batched"]["invoke"]>[0];
