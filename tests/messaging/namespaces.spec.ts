/// <reference types="@rbxts/testez/globals" />
import { createGame, Bytelane } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { countTo, mentions, packetGame, record } from "../support/networkGames";
import { remotesOf } from "../transport/rawClient";

const chat = (B: Bytelane) => B.defineNamespace("Chat", () => ({ Say: B.definePacket({ value: B.string }) }));

export = () => {
	it("makes no Instance until the first namespace", () => {
		const { server } = createGame(0);
		const count = () => server.game.GetDescendants().size();
		const before = count();
		server.Bytelane.flush();
		server.Bytelane.stats();
		server.Bytelane.configure({ maxDepth: 8 });
		expect(count()).to.equal(before);
		chat(server.Bytelane);
		expect(count() > before).to.equal(true);
	});

	it("returns the shape that it was given, with types made outside and shared", () => {
		const { define } = createGame(1);
		const { server } = define((B) => {
			const value = B.struct({ id: B.uint8 });
			return {
				flat: B.defineNamespace("Flat", () => ({ packets: B.definePacket({ value }) })),
				nested: B.defineNamespace("Nested", () => ({ packets: { Hit: B.definePacket({ value }) } })),
			};
		});
		expect(server.flat.packets.sendToAll).to.be.a("function");
		expect(server.nested.packets.Hit.sendToAll).to.be.a("function");
	});

	it("ignores the keys that only ByteNet Max's types ask for", () => {
		const B = createGame(0).server.Bytelane;
		const ignored = { callbackBehavior: { spawnThread: true } };
		const net = B.defineNamespace("Max", () => ({
			structs: {},
			packets: { Hit: B.definePacket({ value: B.bool, ...ignored }) },
			queries: { Ask: B.defineQuery({ request: B.bool, response: B.bool, ...ignored }) },
		}));
		expect(net.packets.Hit.sendToAll).to.be.a("function");
		expectError(() => B.definePacket({ value: B.bool, reliable: true } as never), '"reliable"');
	});

	it("makes a client that defines first wait, with one warning after 5 s", () => {
		const { world, server, clients, settle } = createGame(1);
		const job = clients[0].spawn(() => chat(clients[0].Bytelane));
		world.advance(4.9);
		expectEqual(clients[0].warnings, []);
		world.advance(7);
		expect(clients[0].warnings.size()).to.equal(1);
		expect(mentions(clients[0].warnings[0], '"Chat"')).to.equal(true);
		expect(job.done).to.equal(false);

		const heard = record(chat(server.Bytelane).Say);
		settle();
		job.result!.Say.send("here");
		settle();
		expectEqual(heard, ["here"]);
	});

	for (const network of [{ instanceDelay: 0.5 }, { attributeDelay: 0.5 }, { remoteDelay: 0.5 }]) {
		it(`matches namespaces defined in another order, with ${next(network)[0]}`, () => {
			const { world, server, clients } = createGame(1, { network });
			const named = (B: Bytelane, name: string) =>
				B.defineNamespace(name, () => ({ Say: B.definePacket({ value: B.string }) })).Say;
			const heard = new Map<string, string[]>();
			for (const name of ["C", "B", "A"]) {
				clients[0].spawn(() => heard.set(name, record(named(clients[0].Bytelane, name))));
			}
			for (const name of ["A", "B", "C"]) {
				named(server.Bytelane, name).sendToAll(name);
				world.advance(0.7);
			}
			world.advance(2);
			expectEqual(heard, { A: ["A"], B: ["B"], C: ["C"] });
			expectEqual(world.errors, []);
		});
	}

	it("tells apart 1,200 packets, whose manifest is more than one StringValue holds", () => {
		const { define, settle, server } = createGame(1);
		const nameOf = (index: number) => `${"n".rep(130)}${index}`;
		const many = define((B) =>
			B.defineNamespace(
				"Many",
				() => new Map(countTo(1200).map((index) => [nameOf(index), B.definePacket({ value: B.uint16 })])),
			),
		);
		let manifestLength = 0;
		for (const page of remotesOf(server).folder.GetChildren())
			if (page.IsA("StringValue")) manifestLength += page.Value.size();
		expect(manifestLength > 200000).to.equal(true);

		const misses = new Array<number>();
		for (const index of countTo(1200)) {
			many.server.get(nameOf(index))!.listen((value) => misses.push(value - index));
			many.clients[0].get(nameOf(index))!.send(index);
		}
		settle();
		expectEqual(misses, table.create(1200, 0));
	});

	it("names the member that differs between the sides, and allows another try", () => {
		const { server, clients } = createGame(1);
		chat(server.Bytelane);
		const B = clients[0].Bytelane;
		const expectRefused = (members: object, ...words: string[]) =>
			expectError(() => clients[0].run(() => B.defineNamespace("Chat", () => members)), ...words);
		const say = B.definePacket({ value: B.string });
		expectRefused({ Say: B.definePacket({ value: B.buff }) }, "Chat.Say", "different schema");
		expectRefused({ Say: B.definePacket({ value: B.string, reliabilityType: "unreliable" }) }, "Chat.Say");
		expectRefused({ Say: say, Shout: say }, "Chat.Shout", "not on the server");
		expectRefused({}, "Chat.Say", "not on the client");
		expect(clients[0].run(() => chat(B))).to.be.ok();
	});

	it("refuses a name that is used twice, on either side", () => {
		const { server, clients, define } = createGame(1);
		define(chat);
		for (const peer of [server, clients[0]])
			expectError(() => peer.run(() => chat(peer.Bytelane)), '"Chat"', "twice");
	});

	it("blames the caller's line for a wrong default, and for a schema that differs", () => {
		const { server, clients, settle } = createGame(1);
		const define = (B: Bytelane, value: typeof B.uint8) => {
			B.defineNamespace("Net", () => ({ It: B.defineProperty({ value, default: 300 }) }));
		};
		expectError(() => define(server.Bytelane, server.Bytelane.uint8), "namespaces.spec", "Net.It's default");
		define(server.Bytelane, server.Bytelane.uint16);
		settle();
		const B = clients[0].Bytelane;
		expectError(() => define(B, B.uint32), "namespaces.spec", "different schema");
	});

	it("takes nil for a struct without fields, as ByteNet does", () => {
		const { define, clients, settle } = createGame(1);
		const net = define((B) => {
			const empty = B.struct({}) as unknown as typeof B.nothing;
			return B.defineNamespace("Net", () => ({
				Ping: B.definePacket({ value: empty }),
				Ask: B.defineQuery({ request: empty, response: empty }),
			}));
		});
		const heard = record(net.server.Ping);
		net.server.Ask.listen(() => {});
		net.clients[0].Ping.send();
		const job = clients[0].spawn(() => net.clients[0].Ask.invoke());
		settle();
		expectEqual([heard, job.result], [[{}], {}]);
	});

	it("explains a wrong definition", () => {
		const B = createGame(0).server.Bytelane;
		const packet = B.definePacket({ value: B.bool });
		expectError(() => B.defineNamespace("A", () => ({ Hit: B.bool })), "A.Hit", "definePacket");
		expectError(() => B.defineNamespace("A", () => ({ queries: { Hit: packet } })), "A.Hit", "packets");
		expectError(() => B.defineNamespace("", () => ({})), "a string that is not empty");
		expectError(() => B.defineNamespace("A", () => undefined as never), "A", "must return a table");
		expectError(
			() => B.defineNamespace("A", () => ({ Hp: B.defineProperty({ value: B.uint8, default: 300 }) })),
			"A.Hp's default",
		);
		expectError(() => packet.sendToAll(true), "defineNamespace returns");
		expectError(
			() => B.definePacket({ value: B.bool, reliabilityType: "fast" as never }),
			"reliabilityType",
			'"fast"',
		);
		expectError(() => B.definePacket({ value: B.bool, rateLimit: { perSecond: 0, burst: 1 } }), "perSecond");
		expectError(() => B.defineQuery({ request: B.bool, response: B.bool, timeout: -1 }), "timeout");
	});

	it("is not disturbed by a namespace that the client never requires", () => {
		const { server, onServer, onClient, settle, world } = packetGame((B) => ({ value: B.uint8 }));
		const unused = chat(server.Bytelane);
		const heard = record(onClient);
		for (const value of countTo(3)) {
			unused.Say.sendToAll("unheard");
			onServer.sendToAll(value);
		}
		settle();
		expectEqual(heard, [1, 2, 3]);
		expectEqual(world.errors, []);
	});
};
