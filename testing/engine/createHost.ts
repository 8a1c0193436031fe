import { createClassTable } from "./classes/createClassTable";
import { createPeer } from "./createPeer";
import { createWorld } from "./createWorld";
import { datatypes } from "./datatypes/datatypes";
import { loadPlace } from "./instances/loadFile";
import { pack } from "./runtime/varargs";
import { runFile } from "./scripts/runFile";
import { Simulation } from "./Simulation";
import type { Peer } from "./types";
import { Universe } from "./Universe";
import { virtualTask } from "./virtualTask";

export type Host = Pick<Peer, "game" | "find" | "require">;

/**
 * Opens a place so that its modules can be required as ordinary Lune code: on the real clock, printing to the terminal,
 * and able to require "@lune/...". This is how tests that live in a place are started.
 */
export function createHost(placePath: string): Host {
	const { server } = new Simulation(
		new Universe(),
		loadPlace(placePath),
		{ mode: "headless" },
		createClassTable(),
		true,
	);

	// A copy of this kit in the place must be the running one, or the two would not know each other's Instances.
	for (const node of server.root.descendants()) {
		if (node.name === "testing" && node.child("engine")?.child("createHost")) {
			server.scripts.provide(
				node,
				pack(true, { createWorld, createHost, datatypes, runFile, task: virtualTask }),
			);
		}
	}

	const peer = createPeer(server);
	return { game: peer.game, find: peer.find, require: peer.require };
}
