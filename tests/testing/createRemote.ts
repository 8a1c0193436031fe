import { createWorld, WorldOptions } from "../../testing";

/** A world with one client and one remote, as each side sees it. */
export function createRemote(className = "RemoteEvent", options?: WorldOptions) {
	const world = createWorld(options);
	const storage = world.server.find("ReplicatedStorage");
	const onServer = world.server.create<RemoteEvent>(className, { Name: "Remote", Parent: storage });
	const client = world.addPlayer();
	return { world, client, storage, onServer, onClient: client.replicaOf(onServer)! };
}

/** Collects the arguments of each fire. */
export function record(signal: RBXScriptSignal<Callback>): Array<Array<unknown>> {
	const heard = new Array<Array<unknown>>();
	signal.Connect((...args: Array<unknown>) => heard.push(args));
	return heard;
}
