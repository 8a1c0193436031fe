import { runInThread } from "../../scheduling/runInThread";
import { flushServer } from "./flush";
import { reliableLane } from "./lanes";
import { type Peer, setReady } from "./peers";
import { fireBatch, stale } from "./ship";

// State that makes every fire raise must not be encoded again in every frame.
const SECONDS_BETWEEN_RESENDS = 1;

/** Called for a player whose client has none of the state that was sent before. */
export const stateHooks = new Array<(player: Player) => void>();

const resentAt = setmetatable(new Map<Peer, number>(), { __mode: "k" });

/** The state leaves in batches of its own: after all that was queued, and before whatever is fired next. */
function sendState(peer: Peer): void {
	flushServer();
	stale.delete(peer);
	peer.backlog = undefined;
	setReady(peer, true);
	for (const hook of stateHooks) runInThread(hook, peer.player);
	flushServer();
}

/** Sends a client that has started listening the current state, and then all that was kept for it. */
export function greet(peer: Peer): void {
	const backlog = peer.backlog;
	if (backlog === undefined || peer.isLeaving) return;
	peer.unreliableLink.isReady = true;
	sendState(peer);
	for (const batch of backlog.batches) fireBatch(reliableLane, peer.player, batch);
}

/** Sends the state again to the players who have lost a batch. */
export function mendStale(): void {
	for (const peer of [...stale]) {
		if (peer.isLeaving) {
			stale.delete(peer);
		} else if (os.clock() - (resentAt.get(peer) ?? -math.huge) >= SECONDS_BETWEEN_RESENDS) {
			resentAt.set(peer, os.clock());
			sendState(peer);
		}
	}
}
