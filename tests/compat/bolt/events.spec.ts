/// <reference types="@rbxts/testez/globals" />
import type { BufferReader, BufferWriter } from "../../../src/compat/bolt/types";
import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";

function writeHit(writer: BufferWriter, target: Instance, damage: number) {
	writer.WriteInstance(target);
	writer.WriteU16(damage);
}

function readHit(reader: BufferReader) {
	return $tuple(reader.ReadInstance()!, reader.ReadU16());
}

export = () => {
	it("carries any arguments both ways, gaps included", () => {
		const { world, server, clients, define, settle } = createGame();
		const event = define(({ Bolt }) => Bolt.ReliableEvent("Any"));
		const keys = new Map<unknown, unknown>([
			[true, [1, 2]],
			[2.5, { deep: Enum.Material.Wood }],
			["bytes", buffer.fromstring("abc")],
		]);
		const values = [0.1, "text", false, keys, Vector2.one, Vector3.one, new CFrame(1, 2, 3), new Color3(1, 0, 1)];
		const got = new Array<unknown[]>();
		server.run(() => event.server.OnServerEvent.Connect((...args) => got.push(args)));
		clients[0].run(() => {
			event.clients[0].OnClientEvent.Connect((first, second, third) => got.push([first, second, third]));
			event.clients[0].FireServer(...values);
			event.clients[0].FireServer();
			event.clients[0].FireServer(undefined, 2, undefined, undefined, 5, undefined);
		});
		settle();
		server.run(() => event.server.FireClient(clients[0].player, 1, undefined, clients[0].player, undefined));
		settle();
		const { player, localPlayer } = clients[0];
		expectEqual(got, [
			[player, ...values],
			[player],
			[player, undefined, 2, undefined, undefined, 5],
			[1, undefined, localPlayer],
		]);
		expectEqual(world.errors, []);
	});

	it("fires one client or all, in one order with packets", () => {
		const { server, clients, define, settle } = createGame(2);
		const net = define((B) => ({
			event: B.Bolt.ReliableEvent<[number]>("Step"),
			packet: B.defineNamespace("Own", () => ({ step: B.definePacket({ value: B.uint8 }) })).step,
		}));
		const got = clients.map((client, index) => {
			const steps = new Array<number>();
			client.run(() => {
				net.clients[index].event.OnClientEvent.Connect((step) => steps.push(step));
				net.clients[index].packet.listen((step) => steps.push(step));
			});
			return steps;
		});
		server.run(() => {
			net.server.event.FireAllClients(1);
			net.server.packet.sendToAll(2);
			net.server.event.FireClient(clients[1].player, 3);
			net.server.packet.sendToAll(4);
		});
		settle();
		expectEqual(got, [
			[1, 2, 4],
			[1, 2, 3, 4],
		]);
		expect(clients[1].Bytelane.stats().packets.get("Bolt.Step")!.messagesIn).to.equal(2);
	});

	it("stops at Disconnect or Destroy, and leaves the other side's signal silent", () => {
		const { server, clients, define, settle } = createGame();
		const event = define(({ Bolt }) => Bolt.ReliableEvent("Ping"));
		const got = new Array<string>();
		clients[0].run(() => {
			const { OnClientEvent, OnServerEvent } = event.clients[0];
			OnClientEvent.Connect(() => got.push("kept"));
			OnClientEvent.Connect(() => got.push("disconnected")).Disconnect();
			OnClientEvent.Connect(() => got.push("destroyed")).Destroy();
			OnServerEvent.Connect(() => got.push("wrong side"));
		});
		server.run(() => event.server.FireAllClients());
		settle();
		expectEqual(got, ["kept"]);
	});

	it("raises at the caller on the wrong side, or for what cannot travel", () => {
		const { server, clients, define } = createGame();
		const event = define(({ Bolt }) => Bolt.ReliableEvent("Ping"));
		expectError(() => server.run(() => event.server.FireServer()), "Bolt.Ping:FireServer belongs to the client");
		expectError(() => clients[0].run(() => event.clients[0].FireAllClients()), "belongs to the server");
		expectError(() => clients[0].run(() => event.clients[0].FireServer(1, print)), "Bolt.Ping", "arguments[2]");
		expectError(() => server.Bytelane.Bolt.ReliableEvent(5 as never), "name must be a string");
		expectError(() => server.Bytelane.Bolt.ReliableEvent("Bad", 5 as never), "serializer must be a function");
	});

	it("uses a serializer that one side has and a deserializer that the other has", () => {
		const { server, clients, settle } = createGame();
		const part = server.create("Part", { Parent: server.find("Workspace") });
		const hidden = server.create("Part", { Parent: server.find("Workspace") });
		clients[0].hide(hidden);
		const sent = server.run(() => server.Bytelane.Bolt.ReliableEvent("Hit", writeHit));
		const got = new Array<unknown[]>();
		clients[0].run(() => {
			const received = clients[0].Bytelane.Bolt.ReliableEvent<[Instance, number]>("Hit", undefined, readHit);
			received.OnClientEvent.Connect((target, damage) => got.push([target, damage]));
		});
		settle();
		server.run(() => {
			sent.FireAllClients(hidden, 1);
			expectError(() => sent.FireAllClients(part, -1), "out of range");
			sent.FireAllClients(part, 500);
		});
		settle();
		expectEqual(got, [
			[undefined, 1],
			[clients[0].replicaOf(part), 500],
		]);
	});

	it("carries payloads above 65,535 bytes without harming their neighbours", () => {
		const { server, clients, define, settle } = createGame();
		const big = "x".rep(200_000);
		const net = define(({ Bolt }) => ({
			plain: Bolt.ReliableEvent<[string]>("Plain"),
			custom: Bolt.ReliableEvent<[string]>(
				"Custom",
				(writer, text) => writer.WriteString(text, text.size()),
				(reader) => reader.ReadString(buffer.len(reader.Buffer)),
			),
		}));
		const got = new Array<string>();
		for (const event of [net.server.plain, net.server.custom]) {
			server.run(() => event.OnServerEvent.Connect((_, text) => got.push(text)));
		}
		clients[0].run(() => {
			for (const event of [net.clients[0].plain, net.clients[0].custom]) {
				event.FireServer(big);
				event.FireServer("after");
			}
		});
		settle();
		expectEqual(got, [big, "after", big, "after"]);
	});

	it("gives a serializer a clean buffer with room to write in directly", () => {
		const { server, clients, define, settle } = createGame();
		const event = define(({ Bolt }) =>
			Bolt.ReliableEvent<[string]>(
				"Direct",
				(writer, text) => {
					buffer.writestring(writer.Buffer, 90_000, text);
					writer.Cursor = 90_003;
				},
				(reader) => buffer.readstring(reader.Buffer, 90_000, 3),
			),
		);
		const got = new Array<string>();
		clients[0].run(() => event.clients[0].OnClientEvent.Connect((text) => got.push(text)));
		server.run(() => ["abc", "d"].forEach((text) => event.server.FireAllClients(text)));
		settle();
		expectEqual(got, ["abc", "d\0\0"]);
	});

	it("reports a forged Instance, a short message and a skipped serializer, and delivers none", () => {
		const { world, server, clients, settle } = createGame(2);
		const got = new Array<number>();
		const violations = new Array<string>();
		server.run(() => {
			server.Bytelane.onViolation(({ kind, name }) => violations.push(`${kind} ${name}`));
			const event = server.Bytelane.Bolt.ReliableEvent<[Instance, number]>("Hit", writeHit, readHit);
			event.OnServerEvent.Connect((_, __, damage) => got.push(damage));
		});
		const [faulty, plain] = clients;
		const event = faulty.run(() =>
			faulty.Bytelane.Bolt.ReliableEvent<[number]>("Hit", (writer, damage) => {
				writer.WriteInstance(faulty.localPlayer);
				if (damage > 0) writer.WriteU16(damage);
			}),
		);
		const stopForging = world.intercept(({ args }) => {
			if (args[1] !== undefined) args[1] = [[{ Name: "Fake" }]];
		});
		faulty.run(() => event.FireServer(1));
		settle();
		stopForging();
		faulty.run(() => event.FireServer(0));
		plain.run(() => plain.Bytelane.Bolt.ReliableEvent("Hit").FireServer("not an Instance", 2));
		settle();
		faulty.run(() => event.FireServer(3));
		settle();
		expectEqual(got, [3]);
		expectEqual(violations, new Array<string>(3, "malformed Bolt.Hit"));
		expectEqual(world.errors, []);
	});
};
