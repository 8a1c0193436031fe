/// <reference types="@rbxts/testez/globals" />
import { createGame, Bytelane } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { record } from "../support/networkGames";
import type { Peer } from "../../testing";

const say = (B: Bytelane) => B.defineNamespace("Chat", () => ({ Say: B.definePacket({ value: B.string }) })).Say;

function loadCopy(peer: Peer, name: string, transportName?: string): Bytelane {
	const copy = peer.find<ModuleScript>("ReplicatedStorage.Bytelane").Clone();
	copy.Name = name;
	copy.SetAttribute("TRANSPORT_NAME", transportName);
	copy.Parent = peer.find("ReplicatedStorage");
	return peer.require<Bytelane>(copy);
}

export = () => {
	it("keeps two copies of the library apart, and joins two that share a TRANSPORT_NAME", () => {
		const { server, clients, define, settle } = createGame(1);
		const first = define(say);
		const [fromFirst, fromSecond] = [record(first.server), record(say(loadCopy(server, "Here", "Second")))];
		const second = loadCopy(clients[0], "There", "Second");
		clients[0].run(() => say(second).send("second"));
		first.clients[0].send("first");
		settle();
		expectEqual([fromFirst, fromSecond], [["first"], ["second"]]);
	});

	it("refuses to start a second copy under the same name", () => {
		const { server } = createGame(0);
		say(server.Bytelane);
		expectError(() => say(loadCopy(server, "Bytelane")), "already exists");
	});
};
