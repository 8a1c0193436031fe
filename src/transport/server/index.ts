// The server's half of the transport.
import { type Manifest, publishManifest } from "../manifest";
import { addMissingPeers, leavingHooks, peerOf, peers, removalHooks } from "./peers";
import { stateHooks } from "./sendState";
import { frameHooks, startServer } from "./start";

export { createReply } from "./directCalls";
export { flush } from "./flush";
export { acceptChannel } from "./gates";
export { expectPlayer, trafficByPlayer } from "./peers";
export { createSendCall, createSendTo, createSendToAll, type SendCall, sendEncoded, sendToList } from "./send";
export { setLimits, startServer, tap } from "./start";
export { addViolationHook, report, type Violation } from "./violations";

/** Tells clients the ids of a namespace's members. */
export function announceNamespace(name: string, manifest: Manifest): void {
	publishManifest(startServer().folder, name, manifest);
}

/** Whether a player is in the game, and PlayerRemoving has not begun for them. */
export function isPresent(player: Player): boolean {
	return peerOf(player) !== undefined;
}

/** Every player for whom `isPresent` holds. */
export function presentPlayers(): Player[] {
	addMissingPeers();
	const players = new Array<Player>();
	for (const [player, peer] of peers) if (!peer.isLeaving) players.push(player);
	return players;
}

/** The players whose clients have started Bytelane. */
export function listeningPlayers(): Player[] {
	return presentPlayers().filter((player) => peers.get(player)!.backlog === undefined);
}

/**
 * Calls `hook` when a player's client has missed messages of `isState` channels: it has just started, or a batch could
 * not be sent. What `hook` sends a starting client goes ahead of all that was kept for it.
 */
export function onPlayerNeedsState(hook: (player: Player) => void): void {
	stateHooks.push(hook);
}

/** Calls `hook` as PlayerRemoving begins. */
export function onPlayerLeaving(hook: (player: Player) => void): void {
	leavingHooks.push(hook);
}

/** Calls `hook` once a player has left, after the game's own PlayerRemoving handlers have started. */
export function onPlayerRemoved(hook: (player: Player) => void): void {
	removalHooks.push(hook);
}

/** Calls `hook` once in every frame, just before the frame's messages leave. It must neither yield nor raise. */
export function beforeFlush(hook: (deltaTime: number) => void): void {
	frameHooks.push(hook);
}
