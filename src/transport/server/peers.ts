//!native
//!optimize 2
import { raise } from "../../codec/raise";
import { show } from "../../codec/show";
import type { TokenBucket } from "../../scheduling/tokenBucket";
import type { WarningLog } from "../../scheduling/warnOccasionally";
import type { Traffic } from "../Channel";
import type { Gate } from "../receiving/Inlet";
import { createSequenceState, type SequenceState } from "../receiving/sequence";
import type { Batch } from "../sending/Outbox";
import { type Budget, createBudget } from "./budgets";
import { createLink, leaving, type Link, reliableLane, unreliableLane } from "./lanes";

/** Reliable batches for a client that has not yet said hello. */
export interface Backlog {
	readonly batches: Batch[];
	bytes: number;
	isExceeded: boolean;
}

/** All that the server keeps about one player. */
export interface Peer {
	readonly player: Player;
	backlog?: Backlog;
	/** From PlayerRemoving on. The peer outlives that event, so that the game's own handlers can still read overrides. */
	isLeaving: boolean;
	readonly reliableLink: Link;
	readonly unreliableLink: Link;
	readonly reliableInlet: Budget;
	readonly unreliableInlet: Budget;
	readonly sequence: SequenceState;
	/** What `broadcastTraffic` stood at when the player joined. */
	readonly broadcastsBefore: typeof broadcastTraffic;
	readonly warnings: WarningLog;
	/** By kind of violation. */
	readonly reports: Map<string, TokenBucket>;
}

export const peers = new Map<Player, Peer>();
/** These two, like the lanes' links, hold only the players who are not leaving. */
export const reliableInlets = new Map<Player, Budget>();
export const unreliableInlets = new Map<Player, Budget>();
/** Set as the module with the gates loads, since those need the peers in turn. */
export const gates: { reliable?: Gate; unreliable?: Gate } = {};

/** What went to all peers in single calls. It is counted once, so that it costs the same for any number of players. */
export const broadcastTraffic = { messagesOut: 0, bytesOut: 0 };
let peerCount = 0;
let readyCount = 0;

export const leavingHooks = new Array<(player: Player) => void>();
export const removalHooks = new Array<(player: Player) => void>();

function addPeer(player: Player): Peer {
	// Unreliable traffic is not paced, so it must not cost an honest client a reliable message. It has budgets of its
	// own for bytes and messages, and gets the memory that reliable traffic leaves.
	const unreliableInlet = createBudget(player, gates.unreliable!);
	const peer: Peer = {
		player,
		backlog: { batches: [], bytes: 0, isExceeded: false },
		isLeaving: false,
		reliableLink: createLink(reliableLane, player),
		unreliableLink: createLink(unreliableLane, player),
		reliableInlet: createBudget(player, gates.reliable!, unreliableInlet),
		unreliableInlet,
		sequence: createSequenceState(),
		broadcastsBefore: table.clone(broadcastTraffic),
		warnings: new Map(),
		reports: new Map(),
	};
	peers.set(player, peer);
	reliableInlets.set(player, peer.reliableInlet);
	unreliableInlets.set(player, unreliableInlet);
	peerCount += 1;
	return peer;
}

/** The peer of a player who is in the game. It is made on demand, since the game's PlayerAdded may run before ours. */
export function peerOf(player: Player): Peer | undefined {
	const peer = peers.get(player) ?? (player.Parent === game.GetService("Players") ? addPeer(player) : undefined);
	return peer !== undefined && !peer.isLeaving ? peer : undefined;
}

/** Says whether reliable batches can go to a peer just as they are. */
export function setReady({ reliableLink }: Peer, isReady: boolean): void {
	if (reliableLink.isReady !== isReady) readyCount += isReady ? 1 : -1;
	reliableLink.isReady = isReady;
}

/** How many peers `FireAllClients` would reach, or 0 while it would reach one who is not ready. */
export function broadcastAudience(): number {
	return readyCount === peerCount ? peerCount : 0;
}

const messagesOf = ({ messagesIn, messages, unread }: Budget): number => messagesIn + messages - unread;
const bytesOf = ({ bytesIn, granted, credit }: Budget): number => bytesIn + granted - credit;

function trafficOf({ reliableLink, unreliableLink, reliableInlet, unreliableInlet, broadcastsBefore }: Peer): Traffic {
	const sent = (counter: "messagesOut" | "bytesOut"): number =>
		reliableLink[counter] + unreliableLink[counter] + broadcastTraffic[counter] - broadcastsBefore[counter];
	return {
		messagesIn: messagesOf(reliableInlet) + messagesOf(unreliableInlet),
		bytesIn: bytesOf(reliableInlet) + bytesOf(unreliableInlet),
		messagesOut: sent("messagesOut") + reliableLink.messagesFired + unreliableLink.messagesFired,
		bytesOut: sent("bytesOut"),
	};
}

/** The traffic so far of each player in the game. */
export function trafficByPlayer(): Map<Player, Traffic> {
	const players = new Map<Player, Traffic>();
	for (const [player, peer] of peers) if (!peer.isLeaving) players.set(player, trafficOf(peer));
	return players;
}

export function isPlayer(player: unknown): player is Player {
	return peers.has(player as Player) || (typeIs(player, "Instance") && player.IsA("Player"));
}

export function expectPlayer(player: unknown, place: string): Player {
	return isPlayer(player) ? player : raise(`${place} needs a Player, got ${show(player)}.`);
}

/** Makes a peer for everyone in the game whose PlayerAdded has not reached us yet. */
export function addMissingPeers(): void {
	for (const player of game.GetService("Players").GetPlayers()) if (!peers.has(player)) addPeer(player);
}

/** Stops all traffic to and from a player. */
export function beginLeaving(player: Player): void {
	// One who was kicked on joining has no peer yet, and a later handler of PlayerRemoving could still make one.
	const peer = peers.get(player) ?? addPeer(player);
	setReady(peer, false);
	peer.unreliableLink.isReady = false;
	peer.isLeaving = true;
	leaving.add(player);
	for (const lane of [reliableLane, unreliableLane]) {
		lane.links.delete(player);
		// The flush closes only a lane that holds something.
		lane.limit = -1;
	}
	for (const inlets of [reliableInlets, unreliableInlets]) inlets.delete(player);
}

export function removeLeavers(): void {
	for (const player of leaving) {
		if (player.Parent !== undefined) continue;
		leaving.delete(player);
		peers.delete(player);
		peerCount -= 1;
		for (const hook of removalHooks) hook(player);
	}
}
