/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { countTo, mentions, packetGame, queryGame, record, withMember } from "../support/networkGames";

type Loose = Record<string, (...args: unknown[]) => unknown>;

function expectWarnings(warnings: readonly string[], ...parts: string[]) {
	expectEqual(
		warnings.map((warning, index) => (mentions(warning, parts[index] ?? "nothing") ? parts[index] : warning)),
		parts,
	);
}

export = () => {
	it("warns once for each place that gives a send an argument too many, and sends as before", () => {
		const { server, clients, onServer, onClients, settle } = packetGame((B) => ({ value: B.uint8 }), 2);
		const [ada, ben] = clients.map(({ player }) => player);
		const [heard, fromClient] = [onClients.map((packet) => record(packet)), record(onServer)];
		const [loose, looseClient] = [onServer, onClients[0]] as unknown as Loose[];
		for (const _ of countTo(3)) {
			loose.sendToAll(1, ada);
			loose.sendTo(2, ada, ben);
			loose.sendToAll(3, "more");
			loose.sendToList(4, [ada], [ben]);
			loose.sendToAllExcept(5, ada, ben);
			looseClient.send(6, 7);
		}
		settle();
		expectEqual([heard[0].size(), heard[1].size(), fromClient], [12, 9, [6, 6, 6]]);
		expectWarnings(
			server.warnings,
			"call sendTo(data, player)",
			"call sendToList",
			"struct",
			"struct",
			"call sendToList",
		);
		expectWarnings(clients[0].warnings, "Net.It.send was given an argument too many");
	});

	it("warns of a Player in the place of the value of a packet that has none", () => {
		const { server, client, onServer, onClient, settle } = packetGame((B) => ({ value: B.nothing }));
		let heard = 0;
		onClient.listen(() => (heard += 1));
		const loose = onServer as unknown as Loose;
		loose.sendToAllExcept(client.player);
		loose.sendToAll(client.player);
		onServer.sendToAllExcept(undefined, client.player);
		onServer.sendToAll();
		settle();
		expect(heard).to.equal(3);
		expectWarnings(server.warnings, "Call sendToAllExcept(nil, player)", "Call sendTo(nil, player)");
	});

	it("sends a Player to everyone without a word, where that is the value", () => {
		const { server, client, onServer, settle } = packetGame((B) => ({ value: B.player }));
		onServer.sendToAll(client.player);
		(onServer as unknown as Loose).sendToAllExcept(client.player);
		settle();
		expectEqual(server.warnings, []);
	});

	it("says that the order is wrong when the Player comes first", () => {
		const { client, onServer } = packetGame((B) => ({ value: B.uint8 }));
		expectError(
			() => (onServer as unknown as Loose).sendTo(client.player, 5),
			"order is wrong",
			"sendTo(data, player)",
		);
		const asking = withMember(createGame(1), (B) =>
			B.defineQuery({ request: B.uint8, response: B.uint8, from: "server" }),
		);
		const loose = asking.onServer as unknown as Loose;
		expectError(() => loose.invokeClient(asking.client.player, 5), "order is wrong", "invokeClient(data, player)");
	});

	it("warns once of a handler that returns a reason after its answer, and of a second request", () => {
		const { server, client, onServer, onClient } = queryGame((B) => ({ request: B.uint8, response: B.bool }));
		const refuse = (): LuaTuple<[boolean, string]> => $tuple(false, "Not enough coins");
		onServer.listen(refuse as never);
		for (const _ of countTo(2))
			expect(client.run(() => (onClient as unknown as Loose).invoke(1, 2))).to.equal(false);
		expectWarnings(server.warnings, "the handler of Net.It returned more than one value");
		expectWarnings(client.warnings, "Net.It was invoked with an argument too many");
	});

	it("says that a format is no data type", () => {
		const B = createGame(0).server.Bytelane;
		const format = B.defineFormat([{ value: B.uint8 }]);
		expectError(() => B.definePacket({ value: format as never }), "got a format", "newest version");
	});
};
