import type { Peer } from "../../testing";
import { evaluate } from "../testing/evaluate";

/** Imports a package as compiled code does, since Lapis takes its Promise from the roblox-ts runtime. */
function importPackage<T>(peer: Peer, path: string): T {
	return evaluate<T>(
		peer,
		`local include = game.ReplicatedStorage.rbxts_include
		return require(include.RuntimeLib).import(script, include.node_modules["@rbxts"]${path})`,
	);
}

/** The real ProfileStore, as that peer's own copy. */
export const profileStoreOn = (peer: Peer) =>
	importPackage<typeof import("@rbxts/profile-store")>(peer, '["profile-store"].src');

/** The real Lapis, as that peer's own copy. */
export const lapisOn = (peer: Peer) => importPackage<typeof import("@rbxts/lapis")>(peer, ".lapis.out");
