//!native
//!optimize 2
import { createInstance } from "./createInstance";
import type { LeanInstance } from "./createInstance";
import { createLoader } from "./createLoader";
import type { Host, SourceNode } from "./Host";
import { Network } from "./Network";
import { Scheduler } from "./Scheduler";
import { Signal } from "./Signal";

/** The server or the client. */
export interface LeanSide extends ReturnType<typeof createLoader> {
	/** Hands over the remote calls that have arrived. */
	deliver: () => void;
	/** Ends the frame, which is when libraries flush. */
	step: () => void;
}

/** The rest of the development place would only give the garbage collector more to mark. */
const NEEDED = ["rbxts_include", "Bytelane", "bench"];

function mirror(node: SourceNode): LeanInstance {
	const Source = node.ClassName === "ModuleScript" ? node.Source : undefined;
	const instance = createInstance(node.ClassName, { Name: node.Name, Source });
	for (const child of node.GetChildren()) mirror(child).Parent = instance;
	return instance;
}

/**
 * A server and a client on an engine that does as little as it can, so that a timing holds the library's work alone.
 * The simulator in `testing/` copies arguments, models latency and wraps `typeof`, all of which would dilute it.
 */
export class LeanGame {
	readonly storage: LeanInstance;
	readonly peers?: LeanInstance;
	readonly network: Network;
	readonly server: LeanSide;
	readonly client: LeanSide;
	private readonly players = new Array<LeanInstance>();

	constructor(
		private readonly host: Host,
		private readonly native: boolean,
		playerCount: number,
	) {
		this.storage = createInstance("ReplicatedStorage", {});
		for (const child of host.storage.GetChildren()) {
			if (NEEDED.includes(child.Name)) mirror(child).Parent = this.storage;
		}
		this.peers = host.peers && mirror(host.peers);
		for (const id of $range(1, playerCount)) {
			this.players.push(createInstance("Player", { Name: `Player${id}`, UserId: id }));
		}
		const service = createInstance("Players", {
			GetPlayers: () => table.clone(this.players),
			LocalPlayer: this.players[0],
			PlayerAdded: new Signal(),
			PlayerRemoving: new Signal(),
		});
		for (const player of this.players) player.Parent = service;
		this.network = new Network(this.players);
		this.server = this.createSide(true, service);
		this.client = this.createSide(false, service);
	}

	private createSide(isServer: boolean, playerService: LeanInstance): LeanSide {
		const { host, network } = this;
		const scheduler = new Scheduler();
		const frameEnded = new Signal();
		const services: Record<string, object> = {
			ReplicatedStorage: this.storage,
			Players: playerService,
			RunService: createInstance("RunService", {
				IsServer: () => isServer,
				IsClient: () => !isServer,
				IsRunning: () => true,
				IsStudio: () => false,
				PostSimulation: frameEnded,
				Heartbeat: frameEnded,
			}),
			HttpService: createInstance("HttpService", {
				JSONEncode: (_: unknown, value: unknown) => host.encodeJson(value),
				JSONDecode: (_: unknown, text: string) => host.decodeJson(text),
			}),
		};

		const construct = (className: string) => {
			if (className === "RemoteFunction") return network.createRemoteFunction(scheduler.task.spawn);
			if (className.match("RemoteEvent$")[0] !== undefined) return network.createRemoteEvent(className);
			return createInstance(className, {});
		};
		const dataModel = createInstance("DataModel", {
			GetService: (_: unknown, name: string) =>
				services[name] ?? error(`The benchmark's engine has no ${name}`, 2),
			IsLoaded: () => true,
		});
		const globals = new Map<string, unknown>([
			["game", dataModel],
			["Instance", { new: construct }],
			["task", scheduler.task],
			["tick", os.clock],
			["_G", {}],
			// A library warns when it drops a message, and then the timing would mean nothing.
			["warn", (message: unknown) => error(`warned: ${message}`, 2)],
		]);
		const mailbox = isServer ? network.toServer : network.toClient;
		return {
			...createLoader(host, this.native, globals),
			deliver: () => mailbox.deliver(),
			step: () => {
				scheduler.step();
				frameEnded.fire(1 / 60);
			},
		};
	}
}
