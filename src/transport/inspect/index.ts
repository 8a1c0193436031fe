// What the traffic profile needs of the transport, and no other game loads.
import { lastPosition, type List } from "../../codec/stream/lists";
import { type Channel, channels } from "../Channel";
import { ownHalf } from "../controls";
import { isOwnRemote, type StandIn } from "../home";
import { memberNamesIn } from "../manifest";
import { type Arguments, spread } from "../references";
import { entriesInCall, EVERYONE, isProfiling, showBatch, type Watcher, watchers } from "../watching";
import { type Entry, isSignal, Signal } from "../wire";

/** Takes a remote's place where batches are fired, and shows each to the watchers. */
function standInFor<Remote extends Instance>(remote: Remote, audience: () => number): Remote {
	const real = remote as unknown as RemoteEvent;
	// An argument that is nil at the end of a call arrives as one that was left out does.
	const countOf = (given: Arguments): number => lastPosition(given as List);
	return {
		FireServer: (_: unknown, bytes: buffer, ...given: Arguments) => {
			real.FireServer(bytes, spread(given as List, 1, countOf(given)));
			showBatch(bytes, given, 1, undefined);
		},
		FireClient: (_: unknown, player: Player, bytes: buffer, ...given: Arguments) => {
			real.FireClient(player, bytes, spread(given as List, 1, countOf(given)));
			showBatch(bytes, given, 1, player.UserId);
		},
		FireAllClients: (_: unknown, bytes: buffer, ...given: Arguments) => {
			real.FireAllClients(bytes, spread(given as List, 1, countOf(given)));
			showBatch(bytes, given, audience(), EVERYONE);
		},
	} as unknown as Remote;
}

// The fast paths never ask whether they are watched. Watching swaps what they call, and stopping swaps that back.
const standIn: StandIn = (remotes, audience) => {
	if (!isProfiling()) return remotes;
	const { reliable, unreliable } = remotes;
	return { ...remotes, reliable: standInFor(reliable, audience), unreliable: standInFor(unreliable, audience) };
};

/** Shows `watcher` what this side sends, and what it receives and can decode. Returns a function that stops that. */
export function watchTraffic(watcher: Watcher): () => void {
	watchers.add(watcher);
	ownHalf().tap(standIn);
	return () => {
		watchers.delete(watcher);
		ownHalf().tap(standIn);
	};
}

export interface NamedEntry {
	readonly entry: Entry;
	/** Nil for an id that the server has not given out. */
	readonly name: string | undefined;
	/** Nil where this copy of the library has not defined the member. */
	readonly channel: Channel | undefined;
}

/** The entries of any remote call, or a word for one that has none. Nil for a remote that is not this copy's. */
export function openCall(remote: unknown, bytes: unknown, given: Arguments): NamedEntry[] | string | undefined {
	if (!isOwnRemote(remote)) return undefined;
	if (!typeIs(bytes, "buffer") || buffer.len(bytes) === 0) return "malformed";
	if (isSignal(bytes, Signal.Hello)) return "hello";
	if (isSignal(bytes, Signal.Ping)) return "ping";
	let names: Map<number, string> | undefined;
	const named = entriesInCall(bytes, given)?.map((entry) => {
		const channel = channels.get(entry.id);
		return { entry, channel, name: channel?.name ?? (names ??= memberNamesIn(remote.Parent!)).get(entry.id) };
	});
	return named === undefined || named.isEmpty() ? "malformed" : named;
}
