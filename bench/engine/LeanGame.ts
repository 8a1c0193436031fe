//!native
//!optimize 2
import { createGlobals } from "./createGlobals";
import { createInstance } from "./createInstance";
import type { LeanInstance } from "./createInstance";
import { createLoader } from "./createLoader";
import type { Host, SourceNode } from "./Host";
import { Mailbox } from "./Mailbox";
import { Network } from "./Network";
import { FRAME_SECONDS, Scheduler } from "./Scheduler";
import { Signal } from "./Signal";

/** The server or a client. Each has its own modules, and its own clock, which `step` moves on by a frame. */
export interface LeanSide extends ReturnType<typeof createLoader> {
	/** Requires a module of ReplicatedStorage, such as `"Bytelane"` or `"bench", "frame", "variants"`. */
	requirePath: (...path: string[]) => unknown;
	/** Hands over the remote calls that `network.carry` has brought. */
	deliver: () => void;
	/** Ends the frame, which is when libraries flush. */
	step: () => void;
}

export interface LeanClient extends LeanSide {
	/** Makes the client send and receive for this player, until it is called again. */
	playAs: (player: LeanInstance) => void;
}

export interface GameOptions {
	players: number;
	/** How many of the players, from the first on, have a client that runs. 1 by default. */
	clients?: number;
	/** How many of the server's frames a remote call takes in each direction. 0 by default. */
	delayFrames?: number;
}

/** The rest of the development place would only give the garbage collector more to mark. */
const NEEDED = ["rbxts_include", "Bytelane", "bench"];
const GREETING_FRAMES = 5;

function mirror(node: SourceNode): LeanInstance {
	const Source = node.ClassName === "ModuleScript" ? node.Source : undefined;
	const instance = createInstance(node.ClassName, { Name: node.Name, Source });
	for (const child of node.GetChildren()) mirror(child).Parent = instance;
	return instance;
}

export function descend(root: LeanInstance, path: string[]): LeanInstance {
	return path.reduce((parent, name) => parent.WaitForChild(name), root);
}

/**
 * A server and its clients on an engine that does as little as it can, so that a timing holds the library's work alone.
 * The simulator in `testing/` copies arguments as it goes and wraps `typeof`, both of which would dilute it.
 */
export class LeanGame {
	readonly storage = createInstance("ReplicatedStorage", {});
	readonly peers?: LeanInstance;
	readonly players = new Array<LeanInstance>();
	readonly network: Network;
	readonly server: LeanSide;
	readonly clients = new Array<LeanClient>();
	/** The first player's. */
	readonly client: LeanClient;
	private readonly serverScheduler = new Scheduler();
	private readonly workspace = createInstance("Workspace", { GetServerTimeNow: this.serverScheduler.clock.read });

	constructor(
		private readonly host: Host,
		readonly native: boolean,
		private readonly options: GameOptions,
	) {
		for (const child of host.storage.GetChildren()) {
			if (NEEDED.includes(child.Name)) mirror(child).Parent = this.storage;
		}
		this.peers = host.peers && mirror(host.peers);
		const service = this.createPlayerService();
		for (const id of $range(1, options.players)) {
			const player = createInstance("Player", { Name: `Player${id}`, UserId: id });
			player.Parent = service;
			this.players.push(player);
		}
		this.network = new Network(this.players, this.serverScheduler, options.delayFrames ?? 0);
		this.server = this.createSide(this.serverScheduler, service);
		for (const position of $range(1, options.clients ?? 1)) {
			const player = this.players[position - 1];
			this.network.seats.set(player, { owner: player, mailbox: new Mailbox() });
			this.clients.push(this.createSide(new Scheduler(), this.createPlayerService(player), player));
		}
		this.client = this.clients[0];
	}

	/** Plays a frame on the server and then on every client. */
	frame() {
		for (const sides of [[this.server], this.clients]) {
			this.network.carry();
			for (const side of sides) {
				side.deliver();
				side.step();
			}
		}
	}

	/** Plays the frames in which a library's clients introduce themselves. The first does so for players without one. */
	greet() {
		this.network.chorus = true;
		for (const _ of $range(1, GREETING_FRAMES + 2 * (this.options.delayFrames ?? 0))) this.frame();
		this.network.chorus = false;
	}

	/** Gives every player to the first client, which then takes their turns through `playAs`. */
	shareClient() {
		const [owner] = this.players;
		for (const player of this.players) {
			if (player !== owner) this.network.seats.set(player, { owner, mailbox: new Mailbox() });
		}
	}

	private createPlayerService(LocalPlayer?: LeanInstance): LeanInstance {
		return createInstance("Players", {
			GetPlayers: () => table.clone(this.players),
			LocalPlayer,
			PlayerAdded: new Signal(),
			PlayerRemoving: new Signal(),
		});
	}

	private createSide(scheduler: Scheduler, players: LeanInstance, player?: LeanInstance): LeanClient {
		const { host, network, storage } = this;
		const frameEnded = new Signal();
		const services = [storage, this.workspace, players];
		const globals = createGlobals(host, network, { isServer: !player, scheduler, frameEnded, services });
		const loader = createLoader(host, this.native, globals);
		let mailbox = player ? network.seats.get(player)!.mailbox : network.serverMailbox;
		const enter = () => {
			if (player) network.sender = player;
		};
		const requireModule = (module: LeanInstance) => {
			enter();
			return loader.requireModule(module);
		};
		return {
			...loader,
			requireModule,
			requirePath: (...path) => requireModule(descend(storage, path)),
			playAs: (other) => {
				player = network.sender = other;
				mailbox = network.seats.get(other)!.mailbox;
			},
			deliver: () => {
				enter();
				mailbox.deliver();
				if (scheduler.hasDeferred) scheduler.runDeferred();
			},
			step: () => {
				enter();
				scheduler.step();
				for (const handler of frameEnded.handlers) handler(FRAME_SECONDS);
				if (scheduler.hasDeferred) scheduler.runDeferred();
			},
		};
	}
}
