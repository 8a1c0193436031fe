/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import { countTo, packetGame, queryGame } from "../support/networkGames";

export = () => {
	it("counts messages and bytes by packet and by player, in a copy", () => {
		const { server, client, clients, onServer, onClient, settle } = packetGame((B) => ({ value: B.uint32 }), 2);
		const before = server.Bytelane.stats();
		for (const value of countTo(3)) onClient.send(value);
		onServer.sendToAll(1);
		onServer.sendTo(2, client.player);
		settle();
		const { packets, players } = server.Bytelane.stats();
		expectEqual(packets, { "Net.It": { messagesIn: 3, bytesIn: 12, messagesOut: 3, bytesOut: 12 } });
		// A player's bytes include each batch's own.
		expectEqual(players.get(client.player), { messagesIn: 3, bytesIn: 14, messagesOut: 2, bytesOut: 12 });
		expectEqual(players.get(clients[1].player), { messagesIn: 0, bytesIn: 0, messagesOut: 1, bytesOut: 6 });
		expectEqual(client.Bytelane.stats(), {
			packets: { "Net.It": { messagesIn: 2, bytesIn: 8, messagesOut: 3, bytesOut: 12 } },
			players: {},
		});
		expect(before.players.get(client.player)!.messagesIn).to.equal(0);
	});

	it("counts a broadcast for those who are in the game, through joins and leaves", () => {
		const { server, clients, onServer, join, settle } = packetGame((B) => ({ value: B.uint32 }), 2);
		onServer.sendToAll(1);
		settle();
		clients[0].leave();
		join();
		settle();
		onServer.sendToAll(1);
		settle();
		const { broadcastAudience } = server.require<{ broadcastAudience: () => number }>(
			"ReplicatedStorage.Bytelane.transport.server.peers",
		);
		expect(broadcastAudience()).to.equal(2);
		const { players } = server.Bytelane.stats();
		expectEqual(players.get(clients[1].player), { messagesIn: 0, bytesIn: 0, messagesOut: 2, bytesOut: 12 });
		expectEqual(players.get(clients[2].player), { messagesIn: 0, bytesIn: 0, messagesOut: 1, bytesOut: 6 });
	});

	for (const batched of [true, false]) {
		it(`counts a query's requests and replies under one name${batched ? "" : ", unbatched too"}`, () => {
			const { server, client, onServer, onClient } = queryGame((B) => ({
				request: B.uint8,
				response: B.uint32,
				batched,
			}));
			onServer.listen((value) => value);
			client.run(() => onClient.invoke(1));
			const { packets, players } = server.Bytelane.stats();
			expectEqual(packets, { "Net.It": { messagesIn: 1, bytesIn: 2, messagesOut: 1, bytesOut: 5 } });
			expectEqual(players.get(client.player), { messagesIn: 1, bytesIn: 4, messagesOut: 1, bytesOut: 7 });
		});
	}
};
