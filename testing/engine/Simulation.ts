import { Budgets } from "./dataStores/Budgets";
import { SeededRandom } from "./datatypes/SeededRandom";
import { addContainer } from "./instances/addContainer";
import { removeCharacter } from "./instances/character";
import type { ClassTable } from "./instances/ClassTable";
import type { Node } from "./instances/Node";
import { nodeOf } from "./instances/proxy";
import { restoreSnapshots, Snapshot } from "./instances/snapshot";
import { setParent } from "./instances/tree";
import { Machine } from "./Machine";
import type { Station } from "./messaging/Broker";
import { Link, Network } from "./network/Link";
import { loadClient } from "./network/loadClient";
import { Replicator } from "./network/Replicator";
import type { Clock } from "./runtime/Clock";
import type { Role } from "./scripts/ScriptOwner";
import type { Client, Interceptor, NetworkConditions, ServerStatus, WorldOptions } from "./types";
import type { Universe } from "./Universe";

const CLIENT_ROLE: Role = { isClient: true, isServer: false, isRunning: true };
const MODES: Record<NonNullable<WorldOptions["mode"]>, Role> = {
	play: { isClient: false, isServer: true, isRunning: true },
	edit: { isClient: true, isServer: true, isRunning: false },
	teamEdit: { isClient: true, isServer: false, isRunning: false },
	headless: { isClient: false, isServer: true, isRunning: false },
};
const STANDARD_SERVICES = [
	"Workspace",
	"Players",
	"Lighting",
	"ReplicatedFirst",
	"ReplicatedStorage",
	"ServerScriptService",
	"ServerStorage",
	"StarterGui",
	"StarterPack",
	"StarterPlayer",
];

function usesDeferredSignals(place: ReadonlyArray<Snapshot>): boolean {
	const saved = place.find((service) => service.className === "Workspace")?.saved;
	return (saved?.get("SignalBehavior") as EnumItem | undefined)?.Name === "Deferred";
}

/** The inside of a world. */
export class Simulation implements Network {
	readonly clock: Clock;
	readonly errors: Array<string>;
	readonly station: Station;
	readonly jobId: string;
	readonly random: SeededRandom;
	readonly deferredSignals: boolean;
	readonly studio: boolean;
	readonly server: Machine<Simulation>;
	readonly budgets: Budgets;
	status: ServerStatus = "open";
	/** The BindToClose functions that have started. */
	readonly closingThreads = new Array<thread>();
	conditions: Partial<NetworkConditions> = {};
	sentCount = 0;
	savedPlace?: ReadonlyArray<Snapshot>;

	/** By the server's Player. */
	readonly links = new Map<Node, Link<Simulation>>();
	// These lists are replaced and never changed, because scripts run while they are walked.
	interceptors: ReadonlyArray<Interceptor> = [];
	connected: ReadonlyArray<Link<Simulation>> = [];
	/** Links of players who left with calls still on their way. */
	private draining: ReadonlyArray<Link<Simulation>> = [];

	private readonly replicator = new Replicator();

	constructor(
		readonly universe: Universe,
		readonly place: ReadonlyArray<Snapshot>,
		readonly options: WorldOptions,
		readonly classes: ClassTable,
		readonly isHost = false,
	) {
		const role = MODES[options.mode ?? "play"];
		const position = universe.members.push(this);
		this.clock = universe.clock;
		this.errors = universe.errors;
		this.station = universe.broker.join();
		this.random = new SeededRandom((options.seed ?? 0) + (position - 1) * 2 ** 32);
		this.deferredSignals = options.signals ? options.signals === "deferred" : usesDeferredSignals(place);
		this.studio = options.studio ?? role.isClient;
		this.jobId = options.jobId ?? (this.studio ? "" : "00000000-0000-4000-8000-%012x".format(position));
		this.server = new Machine<Simulation>(this, position === 1 ? "Server" : `Server${position}`, role);
		this.budgets = new Budgets(universe.backend, this.server.scheduler);
		this.server.replicator = this.replicator;

		const nodes = restoreSnapshots(this.server, place);
		for (const service of place) setParent(nodes.get(service.source)!, this.server.root);
		for (const name of STANDARD_SERVICES) this.server.service(name);
	}

	addPlayer(name: string, userId: number, createHandle: (link: Link<Simulation>) => Client): Link<Simulation> {
		const { server } = this;
		const player = server.createNode("Player");
		player.name = name;
		player.store("DisplayName", name);
		player.store("UserId", userId);
		addContainer(player, "PlayerGui", server.service("StarterGui"));
		addContainer(player, "Backpack", server.service("StarterPack"));

		const client = new Machine<Simulation>(this, name, CLIENT_ROLE);
		const link = new Link<Simulation>(this, player, client);
		link.handle = createHandle(link);
		this.links.set(player, link);
		this.setConnected([...this.connected, link]);
		setParent(player, server.service("Players"));
		loadClient(link, () => this.replicator.replicas.push(link.replica));
		server.scheduler.runDeferred();
		return link;
	}

	/** A client's connection, while it is in the game. */
	linkOf({ localPlayer }: Machine): Link | undefined {
		return localPlayer?.original && this.links.get(localPlayer.original);
	}

	removePlayer(player: Node): void {
		const link = this.links.get(player);
		if (link === undefined) return;
		this.links.delete(player);
		this.setConnected(this.connected.filter((other) => other !== link));
		this.draining = [...this.draining, link];
		const { replicas } = this.replicator;
		replicas.remove(replicas.indexOf(link.replica));
		link.close();
		setParent(player, undefined);
		this.server.scheduler.defer(() => removeCharacter(player));
		this.server.scheduler.runDeferred();
	}

	/** Ends the server and its clients where they stand. None of their code runs again. */
	halt(): void {
		this.status = "closed";
		for (const link of this.connected) link.close();
		this.links.clear();
		this.setConnected([]);
		this.draining = [];
		this.server.scheduler.stop();
		this.universe.broker.leave(this.station);
	}

	settle(): void {
		this.server.scheduler.runDeferred();
	}

	runFrame(): void {
		if (this.server.scheduler.stopped) return;
		const lastOrder = this.sentCount;
		for (const link of this.connected) link.deliver(lastOrder);
		if (this.draining.size() > 0) {
			for (const link of this.draining) link.deliver(lastOrder);
			this.draining = this.draining.filter((link) => link.inFlight > 0);
		}
		this.server.runFrame();
		for (const link of this.connected) link.client.runFrame();
	}

	private setConnected(links: ReadonlyArray<Link<Simulation>>): void {
		this.connected = links;
		this.budgets.setPlayers(links.size());
	}
}

/** The whole of the peer that a Node is on. Only a Simulation makes peers, so this holds for every Node. */
export function ownerOf(node: Node): Machine<Simulation> {
	return node.machine as Machine<Simulation>;
}

export function machineOf(instance: Instance): Machine<Simulation> {
	return ownerOf(nodeOf(instance));
}
