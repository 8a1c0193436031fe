//!native
//!optimize 2
import { channels } from "../Channel";
import type { Remotes } from "../home";
import { type Arguments, referenceBytes, spread } from "../references";
import { type Batch, createOutbox, takeBatches, warnOfLostBatch } from "../sending/Outbox";
import { enter } from "../sending/sendSlowly";
import { entriesInCall } from "../watching";
import { type Lane, type Link, reliableLane } from "./lanes";
import { type Peer, peers, setReady } from "./peers";

const BACKLOG_BYTES = 8 * 2 ** 20;
// Each batch that is kept costs this much memory besides its bytes.
const BYTES_PER_KEPT_BATCH = 256;

/** The remotes to fire through, once the server has started. */
export const serving: { remotes?: Remotes } = {};

/** The peers who have lost a reliable batch, and are sent no changes of state until they have been sent all of it. */
export const stale = new Set<Peer>();

export function remoteOf(lane: Lane): RemoteEvent {
	const remotes = serving.remotes!;
	return lane.shape.isReliable ? remotes.reliable : (remotes.unreliable as unknown as RemoteEvent);
}

export function loseBatch(lane: Lane, player: Player, raised: unknown): void {
	warnOfLostBatch(player.Name, raised);
	if (!lane.shape.isReliable) return;
	const peer = peers.get(player)!;
	setReady(peer, false);
	stale.add(peer);
}

export function fireBatch(lane: Lane, player: Player, { bytes, extras, extraCount }: Batch): void {
	const [ok, raised] = pcall(() => remoteOf(lane).FireClient(player, bytes, spread(extras, 1, extraCount)));
	if (!ok) loseBatch(lane, player, raised);
}

/** A reliable batch for a client that cannot use changes of state, as it lacks what they change. Nil if none is left. */
function withoutState(batch: Batch): Batch | undefined {
	const entries = entriesInCall(batch.bytes, batch.extras as Arguments)!;
	if (!entries.some(({ id }) => channels.get(id)!.isState === true)) return batch;
	const rest = createOutbox(reliableLane.shape);
	let messages = batch.messages;
	for (const entry of entries) {
		const { id, start, finish, references, referencesAfter, referencesTo } = entry;
		const channel = channels.get(id)!;
		if (channel.isState) {
			messages -= 1;
			channel.messagesOut -= 1;
			channel.bytesOut -=
				finish - start + referenceBytes(references, referencesAfter + 1, referencesTo, math.huge);
		} else {
			enter(rest, channel, entry, 0);
		}
	}
	return rest.cursor > 0 ? { ...takeBatches(rest)[0], messages } : undefined;
}

function keep(peer: Peer, batch: Batch): void {
	const backlog = peer.backlog!;
	if (backlog.bytes < BACKLOG_BYTES) {
		backlog.batches.push(batch);
		backlog.bytes += batch.size + BYTES_PER_KEPT_BATCH;
	} else if (!backlog.isExceeded) {
		backlog.isExceeded = true;
		const name = peer.player.Name;
		task.defer(
			warn,
			`Bytelane: ${name}'s client has defined no namespace yet. 8 MiB is kept for it; more is dropped.`,
		);
	}
}

/** Sends batches to one player, or keeps what they can use later. */
export function ship(lane: Lane, link: Link, batches: readonly Batch[]): void {
	for (const whole of batches) {
		const peer = link.isReady ? undefined : peers.get(link.player);
		if (!link.isReady && (!lane.shape.isReliable || peer === undefined || peer.isLeaving)) return;
		const batch = link.isReady ? whole : withoutState(whole);
		if (batch === undefined) continue;
		link.messagesOut += batch.messages;
		link.bytesOut += batch.size;
		if (peer?.backlog !== undefined) keep(peer, batch);
		else fireBatch(lane, link.player, batch);
	}
}
