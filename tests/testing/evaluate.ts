import type { Peer } from "../../testing";

/** Runs Luau as a module on a peer, with that peer's globals, and gives what it returns. */
export function evaluate<T = unknown>(peer: Peer, source: string): T {
	const module = peer.create<ModuleScript>("ModuleScript", { Name: "Snippet", Source: source });
	return peer.require<T>(module);
}
