//!native
//!optimize 2
import { runInThread } from "../../scheduling/runInThread";
import { createRemotes, type Remotes, type StandIn } from "../home";
import { changeLimits, LIMIT_NAMES, type Limits, limits, readLimitAttribute } from "../limits";
import { createReceiver } from "../receiving/createReceiver";
import { place } from "../receiving/place";
import { catchUp, runToEnd } from "../receiving/receiveSlowly";
import { Signal, signalBytes } from "../wire";
import { type Budget, settle } from "./budgets";
import { onInvoke } from "./directCalls";
import { flushServer } from "./flush";
import { pinged, updateHandlers } from "./gates";
import { applyServerLimits, leaving } from "./lanes";
import {
	addMissingPeers,
	beginLeaving,
	broadcastAudience,
	leavingHooks,
	peerOf,
	peers,
	reliableInlets,
	removeLeavers,
	unreliableInlets,
} from "./peers";
import { mendStale } from "./sendState";
import { serving, stale } from "./ship";

export const frameHooks = new Array<(deltaTime: number) => void>();

let remotes: Remotes | undefined;
let tapped: StandIn = (real) => real;

function limitsText(): string {
	return LIMIT_NAMES.map((name) => "%d".format(limits[name])).join(" ");
}

/** Changes the limits on the server, and tells clients of them. */
export function setLimits(changes: Partial<Limits>): void {
	// First, so that the time until now refills at the rates that held for it.
	for (const inlets of [reliableInlets, unreliableInlets]) inlets.forEach(settle);
	changeLimits(changes);
	applyServerLimits();
	if (serving.remotes !== undefined) serving.remotes.limits.Value = limitsText();
}

function receiverOf(inlets: ReadonlyMap<Player, Budget>): (player: Player, bytes: unknown) => void {
	return createReceiver(inlets, (player) => peerOf(player) && inlets.get(player));
}

/** An answer that cannot be fired is tried again, since its client holds messages back until it comes. */
function answerPing(player: Player): void {
	const answer = (): void => serving.remotes!.reliable.FireClient(player, signalBytes(Signal.Ping));
	const budget = reliableInlets.get(player);
	// The client lets its copy of the budgets refill from the answer on.
	if (budget !== undefined) settle(budget);
	if (budget === undefined || pcall(answer)[0]) pinged.delete(player);
}

function onHeartbeat(deltaTime: number): void {
	// Catching up also lets go of the last batch, which may be a leaver's.
	if (!place.isClear || !leaving.isEmpty()) catchUp();
	for (const hook of frameHooks) hook(deltaTime);
	flushServer();
	for (const player of pinged) answerPing(player);
	// Last, as these may run game code, whose timeout would end this thread.
	if (!stale.isEmpty()) mendStale();
	removeLeavers();
}

function onPlayerRemoving(player: Player): void {
	beginLeaving(player);
	// What names the player can reach the others only while the player is still there.
	flushServer();
	let started = 0;
	runToEnd(() => {
		while (started < leavingHooks.size()) runInThread(leavingHooks[started++], player);
	});
}

function serve({ reliable, unreliable, invoke }: Remotes): void {
	const players = game.GetService("Players");
	players.PlayerAdded.Connect(peerOf);
	players.PlayerRemoving.Connect(onPlayerRemoving);
	addMissingPeers();
	reliable.OnServerEvent.Connect(receiverOf(reliableInlets));
	unreliable.OnServerEvent.Connect(receiverOf(unreliableInlets));
	invoke.OnServerInvoke = onInvoke;
	game.GetService("RunService").Heartbeat.Connect(onHeartbeat);
	// The first namespace may be defined inside PlayerRemoving, which then does not reach us.
	task.wait();
	for (const [player, { isLeaving }] of table.clone(peers)) {
		if (!isLeaving && player.Parent !== players) runInThread(onPlayerRemoving, player);
	}
}

/** Has batches fired through what `standIn` makes of the remotes, and handlers made anew. */
export function tap(standIn: StandIn): void {
	tapped = standIn;
	if (remotes !== undefined) serving.remotes = standIn(remotes, broadcastAudience);
	updateHandlers();
}

/** Makes the remotes and starts serving them, the first time that it is called. */
export function startServer(): Remotes {
	if (remotes === undefined) {
		readLimitAttribute();
		remotes = createRemotes(limitsText());
		tap(tapped);
		runInThread(serve, remotes);
	}
	return remotes;
}
