import { raise } from "../../codec/raise";
import { runInThread } from "../../scheduling/runInThread";
import { currentSide } from "../../transport";
import { Pending } from "../shared/Pending";
import type { Remote } from "./types";
import type { Way } from "./Way";

// A route is the channels that carry a remote's calls. Channels are never closed, and any client can send on any of them.
// So only a remote that every client sees, and that is the first of its name, has a route to itself. All others of one
// name and type share a route and name themselves in each message. Roblox then decides who can reach each, as it did.

/** A remote as one side has wrapped it. */
export interface Wrapping {
	readonly remote: Remote;
	readonly label: string;
	/** Stands for its class and types. */
	readonly fingerprint: string;
	readonly toServer: Way;
	readonly toClient: Way;
}

/** What a route is made from. */
export interface RoutePlan extends Pick<Wrapping, "label" | "toServer" | "toClient"> {
	readonly key: string;
	readonly className: string;
	/** Nil for a route that is shared. */
	readonly owner: Remote | undefined;
}

const MARKER_NAME = "BytelaneRoute";
const PATIENCE_SECONDS = 5;

const storage = game.GetService("ReplicatedStorage");
const routes = new Map<string, unknown>();
const ownedLabels = new Set<string>();

/** A remote's name in errors, statistics and middleware. */
export function labelOf(remote: Remote): string {
	return remote.IsDescendantOf(storage) ? remote.GetFullName().sub(storage.GetFullName().size() + 2) : remote.Name;
}

/** Chooses a remote's route, and tells clients through a child that is neither cloned nor saved. */
function announce({ remote, label, fingerprint }: Wrapping): string {
	const isOwner = remote.IsDescendantOf(storage) && !ownedLabels.has(label);
	if (isOwner) ownedLabels.add(label);
	const key = `${label} ${isOwner ? "own" : "shared"} ${fingerprint}`;
	if (currentSide() === "edit") return key;
	const marker = new Instance("StringValue");
	[marker.Name, marker.Value, marker.Archivable] = [MARKER_NAME, key, false];
	marker.Parent = remote;
	return key;
}

function announcedKey(remote: Remote): string | undefined {
	const key = (remote.FindFirstChild(MARKER_NAME) as StringValue | undefined)?.Value;
	return key === "" ? undefined : key;
}

/** Yields until the server has wrapped the remote. Gives nothing if it is destroyed first. */
function awaitKey({ remote, label }: Wrapping): string | undefined {
	const lifeline = remote.Destroying.Connect(() => {});
	let warnAt = os.clock() + PATIENCE_SECONDS;
	while (announcedKey(remote) === undefined && lifeline.Connected) {
		if (os.clock() >= warnAt) {
			warnAt = math.huge;
			warn(`Bytelane: still waiting for the server to wrap ${label}. Call wrapRemote there too.`);
		}
		task.wait();
	}
	lifeline.Disconnect();
	return announcedKey(remote);
}

function routeFor<Route>(wrapping: Wrapping, key: string, create: (plan: RoutePlan) => Route): Route {
	const { remote, fingerprint, toServer, toClient } = wrapping;
	const [label, kind, theirs] = key.match("^(.*) (%a+) (%x+)$") as LuaTuple<string[]>;
	if (theirs !== fingerprint)
		raise(`${label} has other types on the server. Give wrapRemote the same on both sides.`);
	const owner = kind === "own" ? remote : undefined;
	if (!routes.has(key))
		routes.set(key, create({ label, key, className: remote.ClassName, owner, toServer, toClient }));
	return routes.get(key) as Route;
}

/** Gives a remote's route, without yielding: a client's comes once the server has wrapped the remote too. */
export function findRoute<Route>(wrapping: Wrapping, create: (plan: RoutePlan) => Route): Pending<Route> {
	const route = new Pending<Route>();
	const settle = (key: string | undefined): void => {
		if (key !== undefined) route.provide(routeFor(wrapping, key, create));
	};
	const key = currentSide() === "client" ? announcedKey(wrapping.remote) : announce(wrapping);
	if (key !== undefined) settle(key);
	else runInThread(() => settle(awaitKey(wrapping)));
	return route;
}
