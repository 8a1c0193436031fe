import { Client, createWorld, Peer, World, WorldOptions } from "../../testing";

export type Bytelane = typeof import("../../src");
export type GameServer = Peer & { readonly Bytelane: Bytelane };
export type GameClient = Client & { readonly Bytelane: Bytelane };

export interface Game {
	readonly world: World;
	readonly server: GameServer;
	/** Every client that has joined, in order. */
	readonly clients: Array<GameClient>;
	readonly addClient: (name?: string, userId?: number) => GameClient;
	/** Steps long enough for a message and its answer to travel when there is no latency. */
	readonly settle: () => void;
	/** Runs `build` on the server and then on each client, with that peer's Bytelane, and settles. */
	readonly define: <T>(build: (Bytelane: Bytelane) => T) => { server: T; clients: Array<T> };
}

const SETTLE_FRAMES = 10;

function withBytelane<T extends Peer>(peer: T): T & { Bytelane: Bytelane } {
	// The same table, so that it still equals the `client` of an intercepted call.
	const extended = peer as T & { Bytelane: Bytelane };
	extended.Bytelane = peer.require<Bytelane>("ReplicatedStorage.Bytelane");
	return extended;
}

/** Starts a server and clients on this place, each with its own copy of Bytelane. */
export function createGame(clientCount = 1, options: WorldOptions = {}): Game {
	const world = createWorld({ place: game, runScripts: false, ...options });
	const server = withBytelane(world.server);
	const clients = new Array<GameClient>();
	const settle = () => world.step(SETTLE_FRAMES);
	const addClient = (name?: string, userId?: number) => {
		const client = withBytelane(world.addPlayer(name, userId));
		clients.push(client);
		return client;
	};
	for (const _ of $range(1, clientCount)) addClient();

	const define = <T>(build: (Bytelane: Bytelane) => T) => {
		const onServer = server.run(() => build(server.Bytelane));
		const onClients = new Array<T>();
		clients.forEach((client, index) => (onClients[index] = client.run(() => build(client.Bytelane))));
		settle();
		return { server: onServer, clients: onClients };
	};
	return { world, server, clients, addClient, settle, define };
}
