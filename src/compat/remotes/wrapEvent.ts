import { expectFunction } from "../../codec/schema/define";
import { warnOccasionally, type WarningLog } from "../../scheduling/warnOccasionally";
import { createAllowance, currentSide, KEPT_BOUND, mayKeep } from "../../transport";
import { capture } from "../shared/capture";
import { createEventRoute, inboxOf, type Senders } from "./eventRoute";
import { findRoute, type Wrapping } from "./findRoute";
import { type Members, methodOf, takePlayer } from "./members";
import { firing, firingTo, waitFor } from "./varargs";
import { address, type Values } from "./Way";

const warnings: WarningLog = new Map();

function signalOf({ remote, label, toServer, toClient }: Wrapping, name: "OnServerEvent" | "OnClientEvent"): Members {
	const inbox = inboxOf(remote, label);
	const { count } = name === "OnServerEvent" ? toServer : toClient;
	// To pass such a call on would let a client get around the types and the limits.
	const warnOfBypass = (): void =>
		warnOccasionally(
			warnings,
			label,
			`${label} was fired without wrapRemote, and is not heard. Wrap it there too.`,
		);
	const connect = (listener: Callback, isOnce: boolean): RBXScriptConnection => {
		expectFunction(listener, `${label}: the listener`);
		const connection = ((remote as RemoteEvent)[name] as RBXScriptSignal).Connect(warnOfBypass);
		inbox.connect(listener, count, connection, isOnce);
		return connection;
	};
	const Connect = (_: unknown, listener: Callback): unknown => connect(listener, false);
	const Once = (_: unknown, listener: Callback): unknown => connect(listener, true);
	const Wait = waitFor((listener) => connect(listener, true));
	// Older games use the names that Roblox has deprecated.
	return { Connect, Once, Wait, connect: Connect, wait: Wait };
}

/** Gives `wrapper` the methods and signals of a RemoteEvent or an UnreliableRemoteEvent. */
export function wrapEvent(wrapping: Wrapping, wrapper: Members): void {
	const { remote, label } = wrapping;
	const way = currentSide() === "client" ? wrapping.toServer : wrapping.toClient;
	const route = findRoute(wrapping, createEventRoute);
	const [unsent, allowance] = [new Array<Values>(), createAllowance()];
	let senders: Senders | undefined;

	const warnOfLoss = (): void =>
		warn(`Bytelane: the server has not wrapped ${label}. Past ${KEPT_BOUND} what is fired is dropped.`);
	const fire = (values: Values): void => {
		if (senders !== undefined) senders.send(address(label, way, values, remote));
		else if (mayKeep(allowance, 0, warnOfLoss))
			unsent.push(capture(label, way.addressed, address(label, way, values, remote)));
	};
	wrapper.OnServerEvent = signalOf(wrapping, "OnServerEvent");
	wrapper.OnClientEvent = signalOf(wrapping, "OnClientEvent");
	wrapper.FireServer = methodOf(wrapper, label, "FireServer", "client", fire);
	wrapper.FireAllClients = methodOf(wrapper, label, "FireAllClients", "server", fire);
	wrapper.FireClient = methodOf(wrapper, label, "FireClient", "server", (values) => {
		const player = takePlayer(values);
		senders!.sendTo(address(label, way, values, remote), player);
	});

	route.whenReady(({ isShared, senders: declared, admit }) => {
		admit(remote);
		declared.whenReady((ready) => {
			senders = ready;
			unsent.forEach((values) => ready.send(values));
			unsent.clear();
			if (isShared || way.count === undefined) return;
			// The arguments are then the message itself, and take a packet's quickest way.
			const name = currentSide() === "client" ? "FireServer" : "FireAllClients";
			wrapper[name] = firing(wrapper, way.count, ready.send, wrapper[name] as Callback);
			if (currentSide() === "client") return;
			wrapper.FireClient = firingTo(wrapper, way.count, ready.sendTo, wrapper.FireClient as Callback);
		});
	});
}
