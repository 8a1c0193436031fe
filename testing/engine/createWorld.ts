import { createClassTable } from "./classes/createClassTable";
import { close, shutDown } from "./closing";
import { createFaults } from "./createFaults";
import { createPeer } from "./createPeer";
import { createDataStores } from "./dataStores/createDataStores";
import { removeCharacter, spawnCharacter } from "./instances/character";
import { loadPlace } from "./instances/loadFile";
import { nodeBeside } from "./instances/proxy";
import type { Snapshot } from "./instances/snapshot";
import type { Link } from "./network/Link";
import { checkConditions, checkMessagingConditions, checkOptions, checkShutdown } from "./options";
import { machineOf, Simulation } from "./Simulation";
import { stepUntil } from "./stepUntil";
import { recordTraffic } from "./traffic/recordTraffic";
import type { Client, NetworkConditions, SavedPlace, World, WorldOptions } from "./types";
import { Universe } from "./Universe";

function findPlace(place: WorldOptions["place"]): ReadonlyArray<Snapshot> {
	if (place === undefined) return [];
	if (typeIs(place, "string")) return loadPlace(place);
	if (!typeIs(place, "table")) return machineOf(place).simulation.place;
	const services = (place as Partial<SavedPlace>).services as ReadonlyArray<Snapshot> | undefined;
	return services ?? error('Option "place" must be a path, a host\'s game or what world.savedPlace() gave', 0);
}

function createClient(simulation: Simulation, link: Link<Simulation>): Client {
	const serverNode = (instance: Instance) => nodeBeside(link.player, instance);
	const client: Omit<Client, "localPlayer"> = {
		...createPeer(link.client),
		player: link.player.instance() as Player,
		replicaOf: <T extends Instance>(instance: T) => link.replica.find(serverNode(instance))?.instance() as T,
		hide: (instance) => link.replica.setHidden(serverNode(instance), true),
		show: (instance) => link.replica.setHidden(serverNode(instance), false),
		setNetwork: (conditions) => {
			link.line.overrides = { ...link.line.overrides, ...checkConditions(conditions) };
		},
		spawnCharacter: (position) => {
			const character = spawnCharacter(link.player, simulation.server.service("Workspace"), position);
			simulation.server.scheduler.runDeferred();
			return character.instance() as Model;
		},
		removeCharacter: () => {
			removeCharacter(link.player);
			simulation.server.scheduler.runDeferred();
		},
		leave: () => simulation.removePlayer(link.player),
	};
	return client as Client;
}

function startServer(universe: Universe, options: WorldOptions): World {
	const { broker, backend } = universe;
	const messaging = { ...createFaults(broker, checkMessagingConditions), counts: broker.counts };
	const dataStores = createDataStores(backend);
	messaging.set(options.messaging ?? {});
	dataStores.set(options.dataStores ?? {});
	const simulation = new Simulation(universe, findPlace(options.place), options, createClassTable(options.classes));
	const { clock, server } = simulation;
	const setNetwork = (conditions: Partial<NetworkConditions>) => {
		simulation.conditions = { ...simulation.conditions, ...checkConditions(conditions) };
	};
	setNetwork(options.network ?? {});
	server.scheduler.runDeferred();
	let joined = 0;

	return {
		server: createPeer(server),
		errors: simulation.errors,
		messaging,
		dataStores,
		addServer: (changes = {}) => {
			const inherited = { ...options };
			delete inherited.jobId;
			delete inherited.messaging;
			delete inherited.dataStores;
			return startServer(universe, { ...inherited, ...checkOptions(changes) });
		},
		recordTraffic: (peer) => recordTraffic(peer ? machineOf(peer.game) : server),
		clients: () => simulation.connected.map((link) => link.handle),
		addPlayer: (name, userId) => {
			if (!server.role.isRunning) error(`Players cannot join a world in "${options.mode}" mode`, 0);
			if (simulation.status === "closing" || server.scheduler.stopped)
				error(`Players cannot join ${server.name}, which is ${simulation.status}`, 0);
			joined += 1;
			const createHandle = (link: Link<Simulation>) => createClient(simulation, link);
			const { handle, client } = simulation.addPlayer(name ?? `Player${joined}`, userId ?? -joined, createHandle);
			(handle as Writable<Client>).localPlayer = client.localPlayer!.instance() as Player;
			return handle;
		},
		step: (frames = 1) => {
			for (const _ of $range(1, frames)) universe.step();
		},
		advance: (seconds) => {
			const deadline = clock.now + seconds;
			while (!clock.hasReached(deadline)) universe.step();
		},
		stepUntil: (condition, timeout) => stepUntil(universe, condition, timeout),
		now: () => clock.now,
		setFrameRate: (rate) => {
			const isValid = typeIs(rate, "number") && rate > 0 && rate < math.huge;
			if (!isValid) error(`setFrameRate takes the frames in a second, got ${rate}`, 0);
			clock.setFrameRate(rate);
		},
		setNetwork,
		intercept: (interceptor) => {
			simulation.interceptors = [...simulation.interceptors, interceptor];
			return () => {
				simulation.interceptors = simulation.interceptors.filter((other) => other !== interceptor);
			};
		},
		savedPlace: () => ({ services: simulation.savedPlace ?? error("SavePlaceAsync has not been called", 0) }),
		close: () => close(simulation),
		shutDown: (manner = {}) => shutDown(simulation, checkShutdown(manner)),
		crash: () => simulation.halt(),
		status: () => simulation.status,
	};
}

/** Starts a server on a place and runs its scripts up to their first yield. */
export function createWorld(options: WorldOptions = {}): World {
	return startServer(new Universe(checkOptions(options).seed), options);
}
