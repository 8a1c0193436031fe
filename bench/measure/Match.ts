//!native
//!optimize 2
import type { Entry } from "../contestants";
import type { Contestant, Side } from "../contestants/Contestant";
import type { LeanInstance } from "../engine/createInstance";
import type { Host } from "../engine/Host";
import { LeanGame } from "../engine/LeanGame";
import type { LeanSide } from "../engine/LeanGame";
import type { PacketWorkload, QueryWorkload, Workload } from "../workloads/Workload";
import { findDifference } from "./findDifference";

export const BROADCAST_PLAYERS = 50;
const GREETING_FRAMES = 5;
const MAX_ROUND_TRIPS = 10;

/** Reads the clock for a timing, or the size of the heap for an allocation. */
type Meter = () => number;

type Play = (values: defined[], meter: Meter) => LuaTuple<[send: number, receive: number]>;

/** One contestant playing one workload in a game of its own. */
export class Match {
	readonly world: LeanGame;
	private readonly inbox = new Array<defined>();
	private readonly play: Play;
	private frameIndex = 0;

	constructor(
		host: Host,
		private readonly native: boolean,
		readonly entry: Entry,
		readonly workload: Workload,
		readonly frames: readonly defined[][],
	) {
		this.world = new LeanGame(host, native, workload.kind === "broadcast" ? BROADCAST_PLAYERS : 1);
		entry.prepare?.(this.world.peers!.WaitForChild(entry.peer!));
		this.play = workload.kind === "query" ? this.startQueries(workload) : this.startPackets(workload);
		for (const _ of $range(1, GREETING_FRAMES)) {
			for (const side of [this.world.client, this.world.server]) {
				side.deliver();
				side.step();
			}
		}
		this.world.client.deliver();
		this.world.network.chorus = false;
	}

	/** Plays the next frame, and returns how far the meter moved on the sending and on the receiving side. */
	frame(meter: Meter) {
		this.frameIndex = (this.frameIndex + 1) % this.frames.size();
		const values = this.frames[this.frameIndex];
		this.inbox.clear();
		const [send, receive] = this.play(values, meter);
		if (this.inbox.size() !== values.size()) this.fail(`${this.inbox.size()} of ${values.size()} messages arrived`);
		return $tuple(send, receive);
	}

	/** Raises unless the last frame delivered what was sent. */
	verify() {
		const { workload } = this;
		const sent = this.frames[this.frameIndex];
		const expected = workload.kind === "query" ? sent.map((request) => workload.respond(request)) : sent;
		const difference = findDifference(expected, this.inbox, workload.tolerance ?? 0);
		if (difference !== undefined) this.fail(`message ${difference}`);
	}

	fail(problem: string): never {
		error(`${this.entry.name}, ${this.workload.name}: ${problem}`, 0);
	}

	private load(side: LeanSide): LuaTuple<[Contestant, Side]> {
		const { storage, peers, server } = this.world;
		const requireAt = (root: LeanInstance, path: string[]) =>
			side.requireModule(path.reduce((parent, name) => parent.WaitForChild(name), root));
		const { contestant } = requireAt(storage, ["bench", "contestants", this.entry.module]) as {
			contestant: Contestant;
		};
		return $tuple(contestant, {
			isServer: side === server,
			native: this.native,
			requirePeer: (...path: string[]) => requireAt(peers!, path),
			requireSource: side.requireSource,
		});
	}

	private startPackets(workload: PacketWorkload): Play {
		const { server, client } = this.world;
		const [serverEnd, clientEnd] = [server, client].map((side) => {
			const [contestant, context] = this.load(side);
			return contestant.packet(workload, context);
		});
		const fromServer = workload.kind === "broadcast";
		const sender = fromServer ? server : client;
		const receiver = fromServer ? client : server;
		const { send } = fromServer ? serverEnd : clientEnd;
		(fromServer ? clientEnd : serverEnd).listen(this.inbox);
		return (values, meter) => {
			const start = meter();
			send(values);
			sender.step();
			const sent = meter();
			receiver.deliver();
			receiver.step();
			return $tuple(sent - start, meter() - sent);
		};
	}

	/** Sending is the client's whole share: invoking, flushing and resuming the callers. Receiving is the server's. */
	private startQueries(workload: QueryWorkload): Play {
		const { server, client } = this.world;
		const [{ answer }, { invoke }] = [server, client].map((side) => {
			const [contestant, context] = this.load(side);
			return contestant.query(workload, context);
		});
		answer();
		let waiting = 0;
		// The callers' threads are reused, since making them is the game's cost and not the library's.
		const callers = this.frames[0].map((_, index) =>
			coroutine.wrap((request: defined) => {
				for (;;) {
					this.inbox[index] = invoke(request);
					waiting -= 1;
					[request] = coroutine.yield() as LuaTuple<[defined]>;
				}
			}),
		);
		return (values, meter) => {
			waiting = values.size();
			let serving = 0;
			const start = meter();
			for (const position of $range(1, waiting)) callers[position - 1](values[position - 1]);
			for (const _ of $range(1, MAX_ROUND_TRIPS)) {
				client.step();
				if (waiting === 0) break;
				const before = meter();
				server.deliver();
				server.step();
				serving += meter() - before;
				client.deliver();
			}
			return $tuple(meter() - start - serving, serving);
		};
	}
}
