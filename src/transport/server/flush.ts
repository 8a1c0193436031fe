//!native
//!optimize 2
import { spread } from "../references";
import { flushes, takeBatches, takeBytes } from "../sending/Outbox";
import { clearLane, closeLinks, copyBroadcasts, type Lane, leaving, reliableLane, unreliableLane } from "./lanes";
import { addMissingPeers, broadcastAudience, broadcastTraffic } from "./peers";
import { loseBatch, remoteOf, serving, ship } from "./ship";

// How many active links are still to be flushed, kept outside the loop so that it can go on after a fire has raised.
let remaining = 0;

/** Sends each player who has a message of their own a batch of their own. */
function flushLinks(lane: Lane): void {
	const remote = remoteOf(lane);
	const { active, cursor: laneEnd } = lane;
	for (const position of $range(remaining, 1, -1)) {
		const link = active[position];
		remaining = position - 1;
		if (link.cursor === 0) {
			[link.isActive, link.limit] = [false, -1];
			active[position] = active[lane.activeCount];
			active[lane.activeCount--] = undefined!;
			continue;
		}
		if (laneEnd > 0) {
			if (link.copied < laneEnd) copyBroadcasts(lane, link);
			link.copied = 0;
			link.copiedMessages = 0;
			link.copiedReferences = 0;
		}
		link.limit = link.freshLimit;
		if (link.needsSeal || !link.isReady) {
			ship(lane, link, takeBatches(link));
			continue;
		}
		const bytes = takeBytes(link);
		const attached = link.attached;
		if (attached === 0) {
			link.bytesOut += buffer.len(bytes);
			remote.FireClient(link.player, bytes);
			continue;
		}
		const references = link.references;
		link.bytesOut += buffer.len(bytes) + link.referenceBytes;
		link.attached = 0;
		link.referenceBytes = 0;
		remote.FireClient(link.player, bytes, spread(references, 1, attached));
		table.clear(references as defined[]);
	}
}

/** Sends the broadcasts to the players who have had no batch of their own. Gives their number. */
function share(lane: Lane): number {
	const [audience, everyone] = [broadcastAudience(), lane.everyone];
	if (audience > 0 && audience === lane.activeCount) return 0;
	[everyone.copied, everyone.copiedMessages, everyone.copiedReferences] = [0, 0, 0];
	copyBroadcasts(lane, everyone);
	let batches = takeBatches(everyone);
	if (audience > 0 && lane.activeCount === 0) {
		const remote = remoteOf(lane);
		const failed = batches.findIndex(({ bytes, extras, extraCount, messages, size }) => {
			broadcastTraffic.messagesOut += messages;
			broadcastTraffic.bytesOut += size;
			const [ok, raised] = pcall(() => remote.FireAllClients(bytes, spread(extras, 1, extraCount)));
			if (!ok) for (const [player] of lane.links) loseBatch(lane, player, raised);
			return !ok;
		});
		if (failed < 0) return audience;
		batches = batches.filter((_, index) => index > failed);
	}
	let sharers = 0;
	for (const [, link] of lane.links) {
		if (link.isActive || !(link.isReady || lane.shape.isReliable)) continue;
		sharers += 1;
		ship(lane, link, batches);
	}
	return sharers;
}

function flushLane(lane: Lane): void {
	debug.profilebegin("Bytelane.flush");
	remaining = lane.activeCount;
	while (remaining > 0) {
		const [ok, raised] = pcall(flushLinks, lane);
		if (!ok) loseBatch(lane, lane.active[remaining + 1].player, raised);
	}
	clearLane(lane, lane.cursor > 0 ? lane.activeCount + share(lane) : 0);
	if (!leaving.isEmpty()) closeLinks(lane);
	if (!lane.shape.isReliable) flushes.count += 1;
	debug.profileend();
}

/** Sends all that waits. No game code runs meanwhile, and a fire that raises costs only its own batch. */
export function flushServer(): void {
	if (serving.remotes === undefined) return;
	if (reliableLane.activeCount + reliableLane.cursor > 0) flushLane(reliableLane);
	if (unreliableLane.activeCount + unreliableLane.cursor > 0) flushLane(unreliableLane);
}

/** Flushes in the middle of a frame. */
export function flush(): void {
	if (serving.remotes === undefined) return;
	// The caller may be a PlayerAdded handler that runs before ours.
	addMissingPeers();
	flushServer();
}
