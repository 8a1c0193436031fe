/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { counted, countTo, packetGame, record } from "../support/networkGames";
import { seededRandom } from "../support/seededRandom";

export = () => {
	it("reaches the players that each method names, in the order sent", () => {
		const { onServer, onClients, clients, settle } = packetGame((B) => ({ value: B.uint8 }), 3);
		const heard = onClients.map((packet) => record(packet));
		const [first, second, third] = clients.map((client) => client.player);
		onServer.sendTo(1, first);
		onServer.sendToAll(2);
		onServer.sendToList(3, [second, third, second]);
		onServer.sendToAllExcept(4, second);
		onServer.sendTo(5, first);
		onServer.sendToList(6, []);
		onServer.sendToAll(7);
		settle();
		expectEqual(heard, [
			[1, 2, 4, 5, 7],
			[2, 3, 7],
			[2, 3, 4, 7],
		]);
	});

	for (const signals of ["immediate", "deferred"] as const) {
		it(`keeps random sends of several packets in order on a bad network, with ${signals} signals`, () => {
			const network = { latency: 0.05, jitter: 0.1, loss: 0.2 };
			const { world, server, clients, define } = createGame(3, { signals, network });
			const nets = define((B) =>
				B.defineNamespace("Net", () => ({
					A: B.definePacket<unknown>({ value: B.uint16 }),
					B: B.definePacket<unknown>({ value: B.auto }),
					C: B.definePacket<unknown>({ value: B.unknown }),
				})),
			);
			const names = ["A", "B", "C"] as const;
			const players = clients.map((client) => client.player);
			const [expected, heard] = [1, 2].map(() => clients.map(() => new Array<defined>()));
			nets.clients.forEach((net, index) => {
				for (const name of names) net[name].listen((value) => heard[index].push(value as defined));
			});
			const random = seededRandom(3);
			for (const value of countTo(600)) {
				const packet = nets.server[random.pick(names)];
				const one = random.pick(players);
				const some = players.filter(() => random.chance());
				const [send, audience] = random.pick<[() => void, Player[]]>([
					[() => packet.sendTo(value, one), [one]],
					[() => packet.sendToAll(value), players],
					[() => packet.sendToList(value, some), some],
					[() => packet.sendToAllExcept(value, one), players.filter((player) => player !== one)],
				]);
				send();
				for (const player of audience) expected[players.indexOf(player)].push(value);
				if (random.chance(0.05)) world.step();
				if (random.chance(0.02)) server.Bytelane.flush();
			}
			world.advance(4);
			expectEqual(heard, expected);
		});
	}

	it("gives the server the sender, and a client nothing", () => {
		const { onServer, onClients, clients, settle } = packetGame((B) => ({ value: B.nothing }), 2);
		const senders = new Array<Player | string>();
		for (const packet of [onServer, onClients[0]]) packet.listen((_, player) => senders.push(player ?? "none"));
		onClients[1].send();
		onClients[1].send();
		settle();
		onServer.sendToAll();
		settle();
		expectEqual(senders, [clients[1].player, clients[1].player, "none"]);
	});

	it("captures a value when it is sent", () => {
		const { onServer, onClient, settle } = packetGame((B) => ({
			value: B.struct({ n: B.uint8, extra: B.unknown }),
		}));
		const heard = record(onServer);
		const value = { n: 1, extra: [1] };
		onClient.send(value);
		value.n = value.extra[0] = 2;
		settle();
		expectEqual(heard, [{ n: 1, extra: [1] }]);
	});

	it("makes one call a frame, none when idle, and one at once on flush", () => {
		const { world, client, onClient } = packetGame((B) => ({ value: B.uint8 }));
		const before = client.sent.calls;
		for (const value of countTo(100)) onClient.send(value);
		expect(client.sent.calls - before).to.equal(0);
		world.step(30);
		expect(client.sent.calls - before).to.equal(1);
		onClient.send(1);
		client.Bytelane.flush();
		expect(client.sent.calls - before).to.equal(2);
	});

	it("encodes a message for many players once", () => {
		const counter = { writes: 0 };
		const { onServer, onClients, clients, settle } = packetGame(
			(B) => ({ value: counted(B, B.uint8, counter) }),
			3,
		);
		const heard = record(onClients[2]);
		onServer.sendToAll(1);
		onServer.sendToAllExcept(2, clients[0].player);
		onServer.sendToList(
			3,
			clients.map((client) => client.player),
		);
		settle();
		expectEqual(heard, [1, 2, 3]);
		expect(counter.writes).to.equal(3);
	});

	it("lets a transform send and flush in the middle of a send", () => {
		const { define, settle } = createGame(1);
		const nets = define((B) => {
			const { Log } = B.defineNamespace("Inner", () => ({ Log: B.definePacket({ value: B.string }) }));
			const noisy = (text: string) => {
				Log.send("inner");
				B.flush();
				return text;
			};
			const value = B.tuple([B.string, B.transform(B.string, noisy, (text) => text)]);
			return { Log, ...B.defineNamespace("Outer", () => ({ Pair: B.definePacket({ value }) })) };
		});
		const [logs, sent] = [record(nets.server.Log), record(nets.server.Pair)];
		nets.clients[0].Pair.send(["a", "b"]);
		settle();
		expectEqual([logs, sent], [["inner"], [["a", "b"]]]);
	});

	it("carries a 70,000-item array and a half-turn CFrame", () => {
		const { onServer, onClient, settle } = packetGame((B) => ({
			value: B.struct({ list: B.array(B.uint24), turn: B.cframe }),
		}));
		const heard = record(onServer);
		const turn = CFrame.fromAxisAngle(new Vector3(1, 2, 3).Unit, math.pi);
		onClient.send({ list: countTo(70000), turn });
		settle();
		expectEqual(heard[0].list, countTo(70000));
		expect(heard[0].turn.LookVector.sub(turn.LookVector).Magnitude).to.be.near(0, 1e-3);
		expect(heard[0].turn.UpVector.sub(turn.UpVector).Magnitude).to.be.near(0, 1e-3);
	});

	it("carries 4 MB in one message to a client", () => {
		const { onServer, onClient, settle } = packetGame((B) => ({ value: B.string }));
		const heard = record(onClient);
		const texts = ["before", "abcd".rep(2 ** 20), "after"];
		for (const text of texts) onServer.sendToAll(text);
		settle();
		expectEqual(heard, texts);
	});
};
