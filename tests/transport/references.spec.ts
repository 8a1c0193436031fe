/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import { countTo, mentions, packetGame, record, recordViolations } from "../support/networkGames";
import { batchOf, FIRST_ID, remotesOf } from "./rawClient";

export = () => {
	it("gives nil for an Instance that the receiver cannot see, and keeps the rest in place", () => {
		const { server, onServer, onClients, clients, settle } = packetGame(
			(B) => ({ value: B.tuple([B.inst, B.inst, B.unknown]) }),
			2,
		);
		const [hidden, seen] = ["Hidden", "Seen"].map((Name) =>
			server.create("Part", { Name, Parent: server.find("Workspace") }),
		);
		clients[0].hide(hidden);
		settle();
		const heard = onClients.map((packet) => record(packet));
		onServer.sendToAll([hidden, seen, false]);
		onServer.sendToAll([seen, undefined, "last"]);
		settle();
		clients.forEach((client, index) => {
			const [first, second] = [index === 0 ? undefined : client.replicaOf(hidden), client.replicaOf(seen)];
			expectEqual(heard[index], [
				[first, second, false],
				[second, undefined, "last"],
			]);
		});
	});

	it("passes up to four Instances as the call's own arguments, and more in boxes, with the unseen ones as nil", () => {
		const net = packetGame((B) => ({ value: B.struct({ n: B.uint8, at: B.inst }) }));
		const { server, client, onServer, onClient, world, settle } = net;
		const parts = countTo(6).map(() => server.create("Part", { Parent: server.find("Workspace") }));
		for (const hidden of [parts[0], parts[2]]) client.hide(hidden);
		settle();
		const heard = record(onClient);
		let isBoxed = false;
		world.intercept(({ args }) => {
			isBoxed = typeIs(args[1], "table");
		});
		for (const count of [4, 6, 1]) {
			for (const order of [(n: number) => n - 1, (n: number) => count - n]) {
				heard.clear();
				for (const n of countTo(count)) {
					if (n % 2 === 0) onServer.sendToAll({ n, at: parts[order(n)] });
					else onServer.sendTo({ n, at: parts[order(n)] }, client.player);
				}
				settle();
				expectEqual(
					heard,
					countTo(count).map((n) => ({ n, at: client.replicaOf(parts[order(n)]) })),
				);
				expect(isBoxed).to.equal(count > 4);
			}
		}
	});

	it("gives no client's message an Instance that came with another's batch", () => {
		const { clients, onServer, onClients, settle } = packetGame((B) => ({ value: B.struct({ at: B.inst }) }), 2);
		const heard = record(onServer);
		for (const _ of countTo(3)) {
			for (const at of [clients[0].localPlayer, clients[0].find("Workspace")]) onClients[0].send({ at });
			remotesOf(clients[0]).reliable.FireServer(
				batchOf([FIRST_ID, "", 1]),
				clients[0].localPlayer,
				clients[0].localPlayer,
			);
			remotesOf(clients[1]).reliable.FireServer(batchOf([FIRST_ID, "", 1]));
			settle();
		}
		expectEqual([heard.size(), heard.filter(({ at }) => at === undefined).size()], [12, 3]);
	});

	it("sends a Font in an unknown value as it was at the call", () => {
		const { onServer, onClient, settle } = packetGame((B) => ({ value: B.unknown }));
		const [heard, font] = [record(onClient), new Font("rbxasset://fonts/families/Arial.json")];
		onServer.sendToAll(font);
		font.Bold = true;
		settle();
		expect((heard[0] as Font).Bold).to.equal(false);
	});

	it("refuses only the message in which a client names an Instance that the server's scripts cannot access", () => {
		let isClosed = false;
		const closable = (member: unknown) => () => (isClosed ? error("The current thread cannot access it") : member);
		const classes = { Part: { getters: { IsA: closable(() => true), ClassName: closable("Part") } } };
		const base = packetGame((B) => ({ value: B.instanceOf("PVInstance") }), 1, { classes });
		const { server, client, onServer, onClient, world, settle } = base;
		const part = server.create("Part", { Parent: server.find("Workspace") });
		settle();
		const [heard, violations] = [record(onServer), recordViolations(base)];
		onClient.send(client.replicaOf(part) as Part);
		onClient.send(client.find("Workspace") as Workspace);
		remotesOf(client).reliable.FireServer(client.replicaOf(part));
		isClosed = true;
		settle();
		expectEqual([heard, world.errors], [[server.find("Workspace")], []]);
		expectEqual(
			violations.map(({ kind }) => kind),
			["malformed", "malformed"],
		);
	});

	it("refuses only the message whose instanceOf has not replicated yet", () => {
		const { server, client, onServer, onClient, world } = packetGame((B) => ({ value: B.instanceOf("Instance") }));
		world.setNetwork({ instanceDelay: 1 });
		const heard = record(onClient);
		onServer.sendToAll(server.create("Part", { Parent: server.find("Workspace") }));
		onServer.sendToAll(server.find("Lighting"));
		world.advance(2);
		expectEqual(heard, [client.find("Lighting")]);
		expect(mentions(client.warnings[0], "Net.It")).to.equal(true);
		expectEqual(world.errors, []);
	});

	it("reports only the message in which a client names an Instance of its own", () => {
		const net = packetGame((B) => ({ value: B.instanceOf("Instance") }));
		const [heard, violations] = [record(net.onServer), recordViolations(net)];
		net.onClient.send(net.client.create("Part", { Parent: net.client.find("Workspace") }));
		net.onClient.send(net.client.localPlayer);
		net.settle();
		expectEqual(heard, [net.client.player]);
		expectEqual(
			violations.map(({ kind }) => kind),
			["malformed"],
		);
	});
};
