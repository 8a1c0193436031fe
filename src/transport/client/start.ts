//!native
//!optimize 2
import { runInThread } from "../../scheduling/runInThread";
import { claimRemotes, findRemotes, type Remotes, type StandIn } from "../home";
import { LIMIT_NAMES, limits } from "../limits";
import { findManifest, type Manifest } from "../manifest";
import { Signal } from "../wire";
import { applyClientLimits, connection, fireSignal, fireThrough, flushClient } from "./flush";
import { refillBudgets } from "./pacer";
import { receive, Remote, updateHandlers } from "./receive";

const PATIENCE_SECONDS = 5;

let tapped: StandIn = (real) => real;

function readLimits(text: string): void {
	// The time until now refills at the rates that held for it.
	refillBudgets();
	text.split(" ").forEach((word, index) => (limits[LIMIT_NAMES[index]] = tonumber(word)!));
	applyClientLimits();
}

/** Has batches fired through what `standIn` makes of the remotes, and handlers made anew. */
export function tap(standIn: StandIn): void {
	tapped = standIn;
	if (connection.remotes !== undefined) fireThrough(standIn(connection.remotes, () => 1));
	updateHandlers();
}

function connect(remotes: Remotes): void {
	connection.remotes = remotes;
	tap(tapped);
	readLimits(remotes.limits.Value);
	remotes.limits.Changed.Connect(readLimits);
	const listen = (remote: Pick<RemoteEvent, "OnClientEvent">, key: Remote): unknown =>
		remote.OnClientEvent.Connect((bytes: unknown, a: unknown, b: unknown, c: unknown, d: unknown) => {
			receive(key, bytes, a, b, c, d);
		});
	listen(remotes.reliable, Remote.Reliable);
	listen(remotes.unreliable, Remote.Unreliable);
	game.GetService("RunService").Heartbeat.Connect(flushClient);
	while (!fireSignal(Signal.Hello)) task.wait();
}

/** Starts the transport if need be, and yields until the server has defined the namespace. */
export function awaitManifest(namespaceName: string): Manifest {
	let warnAt = os.clock() + PATIENCE_SECONDS;
	for (;;) {
		const found = connection.remotes ?? findRemotes(LIMIT_NAMES.size());
		if (found !== undefined && connection.remotes === undefined) {
			claimRemotes(found);
			runInThread(connect, found);
		}
		const manifest = found !== undefined ? findManifest(found.folder, namespaceName) : undefined;
		if (manifest !== undefined) return manifest;
		if (os.clock() >= warnAt) {
			warnAt = math.huge;
			warn(
				`Bytelane: still waiting for the server to define the namespace "${namespaceName}". Require it there too.`,
			);
		}
		task.wait();
	}
}

/** Flushes in the middle of a frame. */
export function flush(): void {
	if (connection.remotes !== undefined) flushClient();
}
