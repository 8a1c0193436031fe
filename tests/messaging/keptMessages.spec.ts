/// <reference types="@rbxts/testez/globals" />
import { createGame, Bytelane } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { countTo, mentions, packetGame, record } from "../support/networkGames";
import { batchOf, FIRST_ID, remotesOf, varint } from "../transport/rawClient";
import { collectGarbage } from "../../testing/engine/runtime/collectGarbage";

const pair = (B: Bytelane) =>
	B.defineNamespace("Late", () => ({
		A: B.definePacket({ value: B.uint16 }),
		B: B.definePacket({ value: B.uint16 }),
		Fast: B.definePacket({ value: B.uint16, reliabilityType: "unreliable" }),
	}));

export = () => {
	for (const wasConnected of [false, true]) {
		it(`hands over in order what came before the definition, on a client ${wasConnected ? "with" : "without"} another namespace`, () => {
			const { server, clients, define, settle, world } = createGame(1);
			if (wasConnected) define((B) => B.defineNamespace("Other", () => ({})));
			const late = pair(server.Bytelane);
			// More calls than Roblox keeps for a remote without a listener.
			for (const value of countTo(300)) {
				(value % 3 === 0 ? late.A : late.B).sendToAll(value);
				late.Fast.sendToAll(0);
				world.step();
			}
			settle();
			const heard = new Array<number>();
			clients[0].run(() => {
				const { A, B, Fast } = pair(clients[0].Bytelane);
				for (const packet of [A, B, Fast]) packet.listen((value) => heard.push(value));
			});
			late.A.sendToAll(301);
			settle();
			expectEqual(heard, countTo(301));
			expectEqual(clients[0].warnings, []);
		});
	}

	it("gives listenOnce and wait one kept message each, and a listener the rest", () => {
		const { server, onServer, onClient, settle } = packetGame((B) => ({ value: B.uint8 }));
		for (const value of countTo(4)) onClient.send(value);
		settle();
		const heard = new Array<number>();
		onServer.listenOnce((value) => heard.push(value));
		settle();
		heard.push(server.run(() => onServer.wait()[0]));
		onClient.send(5);
		settle();
		onServer.listen((value) => heard.push(value));
		settle();
		expectEqual(heard, countTo(5));
	});

	it("keeps the first 4,096 of each sender, and warns once", () => {
		const { server, onServer, onClients, world } = packetGame((B) => ({ value: B.uint16 }), 2);
		for (const value of countTo(5000)) onClients[0].send(value);
		world.step(10);
		onClients[1].send(4097);
		world.step(10);
		const heard = record(onServer);
		world.step();
		expectEqual(heard, countTo(4097));
		expect(server.warnings.size()).to.equal(1);
		expect(mentions(server.warnings[0], "Net.It")).to.equal(true);
	});

	it("keeps 1 MiB for a packet that is not defined yet, and names it in the warning", () => {
		const { server, clients, define, settle } = createGame(1);
		define((B) => B.defineNamespace("Other", () => ({})));
		const big = (B: Bytelane) =>
			B.defineNamespace("Big", () => ({ Text: B.definePacket({ value: B.string }) })).Text;
		const onServer = big(server.Bytelane);
		for (const _ of countTo(6)) {
			onServer.sendToAll("x".rep(2 ** 18));
			settle();
		}
		const heard = clients[0].run(() => record(big(clients[0].Bytelane)));
		settle();
		expect(heard.size()).to.equal(4);
		expect(clients[0].warnings.size()).to.equal(1);
		expect(mentions(clients[0].warnings[0], "Big.Text")).to.equal(true);
	});

	it("keeps no more than four packets' worth for one player", () => {
		const { world, define } = createGame(1);
		const nets = define((B) =>
			countTo(8).map(
				(index) => B.defineNamespace(`N${index}`, () => ({ It: B.definePacket({ value: B.uint8 }) })).It,
			),
		);
		for (const packet of nets.clients[0]) for (const _ of countTo(4096)) packet.send(1);
		world.advance(3);
		const heard = nets.server.map((packet) => record(packet));
		world.step();
		expectEqual(
			heard.map((values) => values.size()),
			[4096, 4096, 4096, 4096, 0, 0, 0, 0],
		);
	});

	it("keeps the order when a listener comes in the middle of a batch", () => {
		const { define, settle } = createGame(1);
		const { server, clients } = define(pair);
		const heard = new Array<number>();
		server.A.listenOnce(() => server.B.listen((value) => heard.push(value)));
		clients[0].A.send(0);
		for (const value of countTo(4)) {
			clients[0].B.send(value);
			if (value === 2) settle();
		}
		settle();
		expectEqual(heard, countTo(4));
	});

	it("keeps a client's message as bytes, however large its value", () => {
		const { onServer, client, settle } = packetGame((B) => ({ value: B.array(B.struct({ on: B.bool })) }));
		const before = collectGarbage();
		remotesOf(client).reliable.FireServer(batchOf([FIRST_ID, varint(80000) + "x".rep(10000)]));
		settle();
		// The tables take about 8,000 KB.
		expect(collectGarbage() - before < 500).to.equal(true);
		const heard = record(onServer);
		settle();
		expect(heard[0].size()).to.equal(80000);
	});

	it("keeps 8 MiB for a client that has defined nothing, and warns once", () => {
		const { server, onServer, addClient, build, settle } = packetGame((B) => ({ value: B.string }), 0);
		const client = addClient();
		for (const _ of countTo(10)) onServer.sendToAll("x".rep(2 ** 20));
		settle();
		expect(server.warnings.size()).to.equal(1);
		const heard = client.run(() => record(build(client.Bytelane)));
		settle();
		expect(heard.size()).to.equal(8);
	});
};
