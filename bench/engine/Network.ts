//!native
//!optimize 2
import { createInstance } from "./createInstance";
import type { LeanInstance } from "./createInstance";
import { Signal } from "./Signal";

/** Remote calls on their way to one side. Parallel arrays, so that a call allocates nothing. */
class Mailbox {
	count = 0;
	private readonly signals = new Array<Signal>();
	private readonly firsts = new Array<unknown>();
	private readonly seconds = new Array<unknown>();
	private readonly thirds = new Array<unknown>();

	post(signal: Signal, first: unknown, second: unknown, third?: unknown) {
		const index = this.count;
		this.count = index + 1;
		this.signals[index] = signal;
		this.firsts[index] = first;
		this.seconds[index] = second;
		this.thirds[index] = third;
	}

	deliver() {
		for (const position of $range(1, this.count)) {
			const index = position - 1;
			this.signals[index].fire(this.firsts[index], this.seconds[index], this.thirds[index]);
		}
		this.count = 0;
	}
}

/** Sees the buffer of each remote call, and the player at the client's end: `undefined` stands for all of them. */
export type Tap = (payload: unknown, player: LeanInstance | undefined) => void;

/**
 * Remotes between a server and the one player whose client runs. What goes to the other players is only tapped.
 * Arguments are not copied, so they must be delivered before their sender's next frame.
 */
export class Network {
	readonly toServer = new Mailbox();
	readonly toClient = new Mailbox();
	tap?: Tap;
	/** While set, every player sends what the client sends, so that a library's greeting comes from them all. */
	chorus = true;

	constructor(private readonly players: readonly LeanInstance[]) {}

	createRemoteEvent(className: string): LeanInstance {
		const { toServer, toClient, players } = this;
		const [localPlayer] = players;
		const OnServerEvent = new Signal();
		const OnClientEvent = new Signal();
		return createInstance(className, {
			OnServerEvent,
			OnClientEvent,
			FireServer: (_: unknown, payload: unknown, extra: unknown) => {
				this.tap?.(payload, localPlayer);
				if (this.chorus) for (const player of players) toServer.post(OnServerEvent, player, payload, extra);
				else toServer.post(OnServerEvent, localPlayer, payload, extra);
			},
			FireClient: (_: unknown, player: LeanInstance, payload: unknown, extra: unknown) => {
				this.tap?.(payload, player);
				if (player === localPlayer) toClient.post(OnClientEvent, payload, extra);
			},
			FireAllClients: (_: unknown, payload: unknown, extra: unknown) => {
				this.tap?.(payload, undefined);
				toClient.post(OnClientEvent, payload, extra);
			},
		});
	}

	createRemoteFunction(spawnThread: (work: Callback | thread, ...args: unknown[]) => void): LeanInstance {
		const [localPlayer] = this.players;
		const invoked = new Signal();
		const answered = new Signal();
		const remote = createInstance("RemoteFunction", {
			OnServerInvoke: (..._: unknown[]) => $tuple<unknown[]>(),
			InvokeServer: (_: unknown, ...args: unknown[]) => {
				this.tap?.(args[0], localPlayer);
				this.toServer.post(invoked, coroutine.running(), args);
				return coroutine.yield();
			},
		});
		const serve = (caller: thread, args: unknown[]) => {
			const [payload, extra] = remote.OnServerInvoke(localPlayer, args[0], args[1], args[2]);
			this.tap?.(payload, localPlayer);
			this.toClient.post(answered, caller, payload, extra);
		};
		invoked.Connect((caller, args) => spawnThread(serve, caller, args));
		answered.Connect((caller, payload, extra) => spawnThread(caller as thread, payload, extra));
		return remote;
	}
}
