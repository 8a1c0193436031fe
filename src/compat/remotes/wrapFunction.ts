import { expectFunction } from "../../codec/schema/define";
import { defineQuery } from "../../messaging/query/defineQuery";
import type { ClientQuery, QueryOptions, ServerQuery } from "../../messaging/types";
import { currentSide } from "../../transport";
import { capture } from "../shared/capture";
import { Declaration } from "../shared/Declaration";
import { expectSide } from "../shared/expectSide";
import { Pending } from "../shared/Pending";
import { ByRemote } from "./ByRemote";
import { findRoute, type RoutePlan, type Wrapping } from "./findRoute";
import { type Members, methodOf, takePlayer } from "./members";
import { callWith } from "./varargs";
import { address, refuseSurplus, type Values, type Way } from "./Way";

/** Where one side keeps a remote's callback. */
interface Slot {
	callback?: Callback;
	/** Calls wait on it while there is no callback. */
	filled: Pending<true>;
}

interface FunctionRoute {
	readonly askServer: Declaration<ClientQuery<Values, Values>>;
	readonly askClient: Declaration<ServerQuery<Values, Values>>;
	/** Lets in the calls of a remote. */
	readonly admit: (remote: Instance) => void;
}

// Roblox has no timeout, and a query that the server asks needs a finite one.
const TIMEOUT_SECONDS = 2 ** 30;
// A server has no callback for a function that only it invokes, and must not keep what a client sends it for ever.
const SERVER_PATIENCE_SECONDS = 30;

declare function unpack(values: Values, first: number, last: number): unknown;

const slots = new ByRemote<Slot>((slot) => {
	slot.callback = undefined;
	slot.filled.provide(true);
});
const slotOf = (remote: Instance): Slot => slots.findOrCreate(remote, () => ({ filled: new Pending() }));

function createFunctionRoute({ label, key, owner, toServer, toClient }: RoutePlan): FunctionRoute {
	const isClient = currentSide() === "client";
	const admitted = new ByRemote<Slot>();
	const admit = (remote: Instance): Slot => admitted.findOrCreate(remote, () => slotOf(remote));
	if (owner !== undefined) admit(owner);
	const [incoming, outgoing] = isClient ? [toClient, toServer] : [toServer, toClient];

	const answer = (values: Values, player?: Player): Values => {
		const remote = owner ?? values.remote;
		// A client may be asked before it has wrapped the remote. The server takes no word for which are this route's.
		const slot = remote && (isClient && owner === undefined ? admit(remote) : admitted.find(remote));
		if (slot === undefined) error("the remote has been destroyed, or cannot be seen here", 0);
		slot.filled.wait(isClient ? undefined : SERVER_PATIENCE_SECONDS);
		const callback = slot.callback ?? error(`it has no ${isClient ? "OnClientInvoke" : "OnServerInvoke"}`, 0);
		const results = callWith(callback, values, incoming.count ?? values.n!, player);
		refuseSurplus(label, outgoing, results);
		return results;
	};
	const optionsOf = (request: Way, response: Way): Omit<QueryOptions<Values, Values>, "from"> => ({
		request: owner !== undefined ? request.bare : request.addressed,
		response: response.bare,
		timeout: TIMEOUT_SECONDS,
	});
	const askServer = new Declaration(label, defineQuery(optionsOf(toServer, toClient)), `${key} asks server`);
	const fromServer = defineQuery({ ...optionsOf(toClient, toServer), from: "server" });
	const askClient = new Declaration(label, fromServer, `${key} asks client`);
	if (isClient) askClient.whenReady((query) => query.listen(answer));
	else askServer.whenReady((query) => query.listen(answer));
	return { askServer, askClient, admit };
}

/** Gives `wrapper` the methods of a RemoteFunction. Returns what sets its callbacks. */
export function wrapFunction(wrapping: Wrapping, wrapper: Members): (name: string, callback: unknown) => void {
	const { remote, label, toServer, toClient } = wrapping;
	const route = findRoute(wrapping, createFunctionRoute);
	const slot = slotOf(remote);
	route.whenReady(({ admit }) => admit(remote));

	wrapper.InvokeServer = methodOf(wrapper, label, "InvokeServer", "client", (values) => {
		let request = address(label, toServer, values, remote);
		if (route.api?.askServer.api === undefined) request = capture(label, toServer.addressed, request);
		const results = route.wait()!.askServer.wait()!.invoke(request);
		return unpack(results, 1, toClient.count ?? results.n!);
	});
	wrapper.InvokeClient = methodOf(wrapper, label, "InvokeClient", "server", (values) => {
		const player = takePlayer(values);
		const results = route.api!.askClient.api!.invokeClient(address(label, toClient, values, remote), player);
		return unpack(results, 1, toServer.count ?? results.n!);
	});

	// Its caller would otherwise wait for ever. To answer would let a client get around the types and the limits.
	const refuseBypass = (): never => error(`${label} was invoked without wrapRemote. Wrap it there too.`, 0);
	return (name, callback) => {
		expectSide(name === "OnServerInvoke" ? "server" : "client", label, name);
		if (callback !== undefined) expectFunction(callback, `${label}: ${name}`);
		(remote as unknown as Members)[name] = refuseBypass;
		slot.callback = callback as Callback | undefined;
		// Calls that have waited run once the script has gone on, as on a remote.
		task.defer(() => {
			if (slot.callback !== undefined) slot.filled.provide(true);
		});
		if (callback === undefined && slot.filled.api !== undefined) slot.filled = new Pending();
	};
}
