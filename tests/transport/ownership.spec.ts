/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { withMember } from "../support/networkGames";

export = () => {
	// Roblox ends the connections that a script's threads made when it is destroyed, as on each respawn.
	it("connects to Heartbeat in no thread of the game's", () => {
		const connectors = new Array<thread>();
		const Heartbeat = (service: Instance) => {
			connectors.push(coroutine.running());
			return (service as RunService).PostSimulation;
		};
		const callers = new Set<thread>();
		const base = createGame(1, { classes: { RunService: { getters: { Heartbeat } } } });
		// The engine's own look-ups.
		connectors.clear();
		const { client, onClient } = withMember(base, (B) => {
			callers.add(coroutine.running());
			return B.defineQuery({ request: B.nothing, response: B.nothing, timeout: 1 });
		});
		client.run(() => {
			callers.add(coroutine.running());
			onClient.tryInvoke();
		});
		expectEqual(
			connectors.map((thread) => callers.has(thread)),
			[false, false, false],
		);
	});
};
