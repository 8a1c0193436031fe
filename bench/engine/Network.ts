//!native
//!optimize 2
import { type Call, createCallLog } from "./CallLog";
import { createInstance } from "./createInstance";
import type { LeanInstance } from "./createInstance";
import { Mailbox } from "./Mailbox";
import { offerCollectorSteps } from "./offerCollectorSteps";
import { type Scheduler, spawnTask } from "./Scheduler";
import { type Handler, Signal } from "./Signal";

/** About what Roblox adds to each remote call. It counts, since some libraries make a call for each message. */
export const CALL_OVERHEAD = 9;

/** One direction of one remote. */
export interface Route {
	toServer: boolean;
	unreliable: boolean;
	/** The handlers on the server, or on the client that was started for `owner`. */
	handlersOf: (owner?: LeanInstance) => readonly Handler[];
}

/** Buffers' bytes, with the overhead of each call. A call to all players counts for each of them. */
export interface Traffic {
	bytes: number;
	calls: number;
}

/** The remotes of a game. Firing one only takes the call down: `carry` does the rest, outside any timing. */
export class Network {
	readonly toServer: Traffic = { bytes: 0, calls: 0 };
	readonly toClients: Traffic = { bytes: 0, calls: 0 };
	/** Sees each call once, as it leaves. */
	tap?: (call: Call<Route>) => void;
	/** Says which unreliable calls never arrive. */
	loses?: (call: Call<Route>) => boolean;
	/** While set, the players without a client repeat what the first player sends. */
	chorus = false;
	/** The player whose client is running. */
	sender: LeanInstance;
	readonly serverMailbox = new Mailbox();
	/** By player. `owner` is the player for whom the client was started. What goes to others is only counted. */
	readonly seats = new Map<LeanInstance, { owner: LeanInstance; mailbox: Mailbox }>();
	private readonly log = createCallLog<Route>();
	private readonly inFlight = new Map<number, Call<Route>[]>();
	private arrivedFrame = 0;

	constructor(
		private readonly players: readonly LeanInstance[],
		private readonly server: Scheduler,
		private readonly delayFrames: number,
	) {
		this.sender = players[0];
	}

	/** Puts the calls that were fired on their way, and readies those that are due for the receivers' `deliver`. */
	carry() {
		const { frame } = this.server;
		const leaving = this.inFlight.get(frame + this.delayFrames) ?? [];
		this.inFlight.set(frame + this.delayFrames, leaving);
		const bytes = this.log.drain((call) => {
			this.count(call);
			this.tap?.(call);
			if (!(call.route.unreliable && this.loses?.(call))) leaving.push(call);
		});
		for (const due of $range(this.arrivedFrame, frame)) {
			for (const call of this.inFlight.get(due) ?? []) this.arrive(call);
			this.inFlight.delete(due);
		}
		this.arrivedFrame = frame;
		offerCollectorSteps(math.ceil(bytes / 1024));
	}

	createRemoteEvent(className: string): LeanInstance {
		const { write } = this.log;
		const unreliable = className === "UnreliableRemoteEvent";
		const OnServerEvent = new Signal();
		const clientSignals = new Map<LeanInstance, Signal>();
		const signalOf = (owner: LeanInstance) => {
			if (!clientSignals.has(owner)) clientSignals.set(owner, new Signal());
			return clientSignals.get(owner)!;
		};
		const up: Route = { toServer: true, unreliable, handlersOf: () => OnServerEvent.handlers };
		const down: Route = { toServer: false, unreliable, handlersOf: (owner) => signalOf(owner!).handlers };
		return createInstance(className, {
			OnServerEvent,
			OnClientEvent: { Connect: (_: unknown, handler: Handler) => signalOf(this.sender).Connect(handler) },
			FireServer: (_: unknown, payload: unknown, a: unknown, b: unknown, c: unknown, d: unknown) =>
				write(up, this.sender, payload, a, b, c, d),
			FireClient: (
				_: unknown,
				player: LeanInstance,
				payload: unknown,
				a: unknown,
				b: unknown,
				c: unknown,
				d: unknown,
			) => write(down, player, payload, a, b, c, d),
			FireAllClients: (_: unknown, payload: unknown, a: unknown, b: unknown, c: unknown, d: unknown) =>
				write(down, undefined, payload, a, b, c, d),
		});
	}

	createRemoteFunction(): LeanInstance {
		const { write } = this.log;
		// The last argument's place also holds the thread that waits for the answer.
		type Tail = { caller: thread; third?: unknown };
		const resume: Handler = (payload, second, caller) => spawnTask(caller as thread, payload, second);
		const serve = (player: LeanInstance, payload: unknown, second: unknown, { caller, third }: Tail) => {
			const [answer, extra] = remote.OnServerInvoke(player, payload, second, third);
			write(down, player, answer, extra, caller);
		};
		const start: Handler = (player, payload, second, tail) => spawnTask(serve, player, payload, second, tail);
		const up: Route = { toServer: true, unreliable: false, handlersOf: () => [start] };
		const down: Route = { toServer: false, unreliable: false, handlersOf: () => [resume] };
		const remote = createInstance("RemoteFunction", {
			OnServerInvoke: (..._: unknown[]) => $tuple<unknown[]>(),
			InvokeServer: (_: unknown, payload: unknown, second: unknown, third: unknown) => {
				write(up, this.sender, payload, second, identity<Tail>({ caller: coroutine.running(), third }));
				return coroutine.yield();
			},
		});
		return remote;
	}

	private count({ route, player, payload }: Call<Route>) {
		const traffic = route.toServer ? this.toServer : this.toClients;
		const copies = player === undefined ? this.players.size() : 1;
		traffic.calls += copies;
		traffic.bytes += copies * (CALL_OVERHEAD + (typeIs(payload, "buffer") ? buffer.len(payload) : 0));
	}

	private arrive({ route, player, payload, second, third, fourth, fifth }: Call<Route>) {
		if (!route.toServer) {
			for (const addressee of player === undefined ? this.players : [player]) {
				const seat = this.seats.get(addressee);
				seat?.mailbox.post(route.handlersOf(seat.owner), payload, second, third, fourth, fifth);
			}
			return;
		}
		this.serverMailbox.post(route.handlersOf(), player, payload, second, third, fourth, fifth);
		if (!this.chorus || player !== this.players[0]) return;
		for (const other of this.players) {
			if (!this.seats.has(other))
				this.serverMailbox.post(route.handlersOf(), other, payload, second, third, fourth, fifth);
		}
	}
}
