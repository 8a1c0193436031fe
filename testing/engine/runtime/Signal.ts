import { isParallel, refuseInParallel } from "./phase";
import type { Scheduler } from "./Scheduler";
import { captureFailure, suspend, yieldingThread } from "./threads";
import { createUserdata } from "./userdata";
import { Args, variadic } from "./varargs";

interface Manner {
	readonly once?: boolean;
	/** Whether it is heard in a parallel phase. */
	readonly parallel?: boolean;
}

interface Listener extends Manner {
	/** A handler, or a thread inside `Wait`. */
	readonly target: Callback | thread;
	connected: boolean;
	/** Set by Disconnect alone: unlike Destroy, it also cancels the calls that are already deferred. */
	cancelled: boolean;
}

const MAX_REENTRANCY = 10;

function createObject(typeName: string, text: string, read: (key: string) => unknown): object {
	const readMember = (key: string) => read(key) ?? error(`${key} is not a valid member of ${typeName}`, 0);
	return createUserdata({ typeName }, { read: readMember, describe: () => text });
}

export function createConnection(isConnected: () => boolean, disconnect: () => void): object {
	const disconnectSerially = () => {
		refuseInParallel("RBXScriptConnection.Disconnect");
		disconnect();
	};
	return createObject("RBXScriptConnection", "Connection", (key) => {
		if (key === "Connected") return isConnected();
		return key === "Disconnect" || key === "disconnect" ? disconnectSerially : undefined;
	});
}

/** An engine event. Scripts see it as an RBXScriptSignal. */
export class Signal {
	/** Replaced and never changed, so that a handler can connect or disconnect during a fire. */
	private listeners: ReadonlyArray<Listener> = [];
	private depth = 0;
	private userdata?: object;
	/** Lets a remote hand over its backlog. */
	onConnect?: () => void;

	constructor(
		private readonly name: string,
		private readonly scheduler: Scheduler,
		private readonly deferred: boolean,
	) {}

	hasListeners(): boolean {
		return this.listeners.size() > 0;
	}

	/** Says whether a handler hit the script timeout meanwhile. */
	fire(args: Args): boolean {
		let timedOut = false;
		for (const listener of this.listeners) {
			if (!listener.connected) continue;
			if (listener.once) this.remove(listener);
			if (listener.parallel) this.notifyInParallel(listener, args);
			else if (this.deferred || isParallel()) this.notifyLater(listener, args);
			else if (this.notify(listener, args)) timedOut = true;
		}
		return timedOut;
	}

	disconnectAll(): void {
		for (const listener of this.listeners) listener.connected = false;
		this.listeners = [];
	}

	expose(): object {
		if (this.userdata) return this.userdata;
		const connector = (name: string, manner: Manner) => (_: unknown, handler: unknown) => {
			refuseInParallel(`RBXScriptSignal.${name}`);
			if (manner.parallel) this.scheduler.expectActor(name);
			return this.connect(handler, manner);
		};
		const connect = connector("Connect", {});
		const members: Record<string, Callback> = {
			Connect: connect,
			connect,
			ConnectParallel: connector("ConnectParallel", { parallel: true }),
			Once: connector("Once", { once: true }),
			Wait: variadic(() => {
				this.add(yieldingThread(), { once: true, parallel: isParallel() });
				return suspend();
			}),
		};
		this.userdata = createObject("RBXScriptSignal", `Signal ${this.name}`, (key) => members[key]);
		return this.userdata;
	}

	connect(handler: unknown, manner: Manner): object {
		if (!typeIs(handler, "function")) error("Attempt to connect failed: Passed value is not a function", 0);
		const listener = this.add(handler, manner);
		const disconnect = () => {
			listener.cancelled = true;
			this.remove(listener);
		};
		return createConnection(() => listener.connected, disconnect);
	}

	private add(target: Callback | thread, { once, parallel }: Manner): Listener {
		const listener = { target, once, parallel, connected: true, cancelled: false };
		this.listeners = [...this.listeners, listener];
		this.onConnect?.();
		return listener;
	}

	private remove(listener: Listener): void {
		listener.connected = false;
		this.listeners = this.listeners.filter((other) => other !== listener);
	}

	private notify({ target }: Listener, args: Args): boolean {
		return typeIs(target, "thread") ? this.scheduler.wake(target, args) : this.scheduler.runHandler(target, args);
	}

	private notifyInParallel(listener: Listener, args: Args): void {
		this.scheduler.desynchronize(() => {
			if (!listener.cancelled) this.notify(listener, args);
		});
	}

	private notifyLater(listener: Listener, args: Args): void {
		const depth = this.depth + 1;
		if (depth > MAX_REENTRANCY) {
			this.scheduler.report(captureFailure(`Maximum event re-entrancy depth exceeded for ${this.name}`));
			return;
		}
		this.scheduler.defer(() => {
			if (listener.cancelled) return;
			this.depth = depth;
			this.notify(listener, args);
			this.depth = 0;
		});
	}
}
