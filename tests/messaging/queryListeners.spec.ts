/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { mentions, queryGame, taskOf } from "../support/networkGames";

export = () => {
	it("has the oldest listener answer", () => {
		const { client, onServer, onClient } = queryGame((B) => ({
			request: B.nothing,
			response: B.string,
			timeout: 0.5,
		}));
		const ask = () => client.run(() => onClient.tryInvoke()[1]);
		onServer.listenOnce(() => "once");
		const disconnect = onServer.listen(() => "first");
		onServer.listen(() => "second");
		expectEqual([ask(), ask(), ask()], ["once", "first", "first"]);
		disconnect();
		expect(ask()).to.equal("second");
		onServer.disconnectAll();
		expect(mentions(ask(), "timed out")).to.equal(true);
	});

	it("shows `wait` the next call, which a listener answers, or else nil does", () => {
		const { server, client, onServer, onClient } = queryGame((B) => ({
			request: B.uint8,
			response: B.optional(B.uint8),
		}));
		const first = server.spawn(() => [...onServer.wait()]);
		expectEqual(
			client.run(() => [...onClient.tryInvoke(1)], 0.2),
			[true],
		);
		const second = server.spawn(() => [...onServer.wait()]);
		onServer.listen((value) => value * 2);
		expect(client.run(() => onClient.invoke(2))).to.equal(4);
		expectEqual(
			[first.result, second.result],
			[
				[1, client.player],
				[2, client.player],
			],
		);
	});

	it("keeps calls in order with packets, and sends an unbatched one ahead", () => {
		const { clients, define, settle } = createGame(1);
		const nets = define((B) =>
			B.defineNamespace("Net", () => ({
				Say: B.definePacket({ value: B.uint8 }),
				Ask: B.defineQuery({ request: B.uint8, response: B.nothing }),
				Now: B.defineQuery({ request: B.uint8, response: B.nothing, batched: false }),
			})),
		);
		const order = new Array<number>();
		const note = (value: number): undefined => {
			order.push(value);
		};
		nets.server.Say.listen(note);
		nets.server.Ask.listen(note);
		nets.server.Now.listen(note);
		const { Say, Ask, Now } = nets.clients[0];
		Say.send(2);
		clients[0].spawn(() => Ask.invoke(3));
		Say.send(4);
		clients[0].spawn(() => Now.invoke(1));
		settle();
		expectEqual(order, [1, 2, 3, 4]);
	});

	it("says which side a method belongs to", () => {
		const { onServer, onClient } = queryGame((B) => ({ request: B.bool, response: B.bool }));
		expectError(() => onServer.invoke(true), "Net.It.invoke belongs to the client");
		expectError(() => onServer.tryInvoke(true), "Net.It.tryInvoke belongs to the client");
		expectError(() => onClient.listen(() => true), "Net.It.listen belongs to the server");
	});

	it("is not disturbed by a caller that was cancelled", () => {
		const { world, client, onServer, onClient } = queryGame((B) => ({ request: B.uint8, response: B.uint8 }));
		onServer.listen((value) => value);
		const tasks = taskOf(client);
		tasks.cancel(tasks.spawn(() => onClient.invoke(1)));
		expect(client.run(() => onClient.invoke(2))).to.equal(2);
		expectEqual(world.errors, []);
	});
};
