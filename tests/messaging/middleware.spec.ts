/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import { countTo, mentions, packetGame, queryGame, record } from "../support/networkGames";

export = () => {
	it("sees packets on both sides in the order added, and drops on false only", () => {
		const { server, client, onServer, onClient, settle } = packetGame((B) => ({ value: B.uint8 }));
		const [up, down, seen] = [record(onServer), record(onClient), new Array<defined>()];
		const disconnect = server.Bytelane.use((_, data) => (data === 1 ? false : undefined));
		server.Bytelane.use((name, data, player) => {
			seen.push([name, data, player]);
		});
		client.Bytelane.use((_, data, player) => data === 1 && player === undefined);
		for (const value of [1, 2]) {
			onClient.send(value);
			onServer.sendToAll(value);
		}
		settle();
		expectEqual([up, down, seen], [[2], [1], [["Net.It", 2, client.player]]]);
		disconnect();
		onClient.send(1);
		settle();
		expectEqual(up, [2, 1]);
	});

	it("drops only the packet that it throws on, kept ones too", () => {
		const { server, onServer, onClient, settle } = packetGame((B) => ({ value: B.uint8 }));
		server.Bytelane.use((_, data) => (data as number) % 2 === 0 || error("on purpose"));
		for (const value of [1, 2]) onClient.send(value);
		settle();
		const heard = record(onServer);
		for (const value of [3, 4]) onClient.send(value);
		settle();
		expectEqual([heard, server.errors.size()], [[2, 4], 2]);
	});

	it("fails a query at once when it drops it or throws", () => {
		const { server, client, onServer, onClient } = queryGame((B) => ({ request: B.uint8, response: B.uint8 }));
		onServer.listen((value) => value);
		server.Bytelane.use((name, data) => (data === 1 ? error("on purpose") : name === "Net.It" && data !== 2));
		const answers = countTo(3).map((value) => client.run(() => onClient.tryInvoke(value)[1], 0.2));
		expectEqual(answers, ["Net.It: the server refused the call", "Net.It: the server refused the call", 3]);
		expect(mentions(server.warnings[0], "on purpose")).to.equal(true);
	});
};
