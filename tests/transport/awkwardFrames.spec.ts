/// <reference types="@rbxts/testez/globals" />
import { SEQUENCE_ID } from "../../src/transport/wire";
import { Bytelane, createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { packetGame, record, recordViolations, withMember } from "../support/networkGames";
import { batchOf, FIRST_ID, remotesOf } from "./rawClient";

export = () => {
	for (const method of ["sendTo", "sendToAll"] as const) {
		for (const note of ["text", { nested: 1 }]) {
			it(`keeps for a loading client a cut batch that ${method} follows with an unknown ${typeOf(note)}`, () => {
				const base = createGame(0);
				const build = (B: Bytelane) =>
					B.defineNamespace("Net", () => ({
						Map: B.definePacket({ value: B.buff }),
						Note: B.definePacket({ value: B.unknown }),
					}));
				const { Map, Note } = base.define(build).server;
				const client = base.addClient();
				const send = (packet: Record<typeof method, Callback>, value: unknown) =>
					packet[method](value, method === "sendTo" ? client.player : undefined);
				send(Map, buffer.create(2 ** 20));
				send(Note, note);
				base.settle();
				const net = client.run(() => build(client.Bytelane));
				const [maps, notes] = [record(net.Map), record(net.Note)];
				base.settle();
				expectEqual([base.world.errors, base.server.warnings], [[], []]);
				expectEqual([maps.size(), notes], [1, [note]]);
			});
		}
	}

	// One of the two runs after Bytelane's own handler.
	for (const when of ["before", "after"] as const) {
		it(`sends the Player from a PlayerRemoving connected ${when} the namespace, after a refused broadcast`, () => {
			const base = createGame(2, { signals: "immediate" });
			const connect = () =>
				base.server.find<Players>("Players").PlayerRemoving.Connect((player) => net.onServer.sendToAll(player));
			if (when === "before") connect();
			const net = withMember(base, (B: Bytelane) => B.definePacket({ value: B.inst }));
			if (when === "after") connect();
			net.settle();
			const heard = new Array<boolean>();
			net.onClients[1].listen((player) => heard.push(player !== undefined));
			expect(() => net.onServer.sendToAll(1 as never)).to.throw();
			net.clients[0].leave();
			net.settle();
			expectEqual(heard, [true]);
		});
	}

	it("drops a batch at a second sequence number, as those count against no limit on messages", () => {
		const net = packetGame((B) => ({ value: B.uint8 }));
		const [heard, violations] = [record(net.onServer), recordViolations(net)];
		const numbers = string.rep(buffer.tostring(batchOf([SEQUENCE_ID, ""])), 1000);
		const message = buffer.tostring(batchOf([FIRST_ID, "a"]));
		net.client.run(() => remotesOf(net.client).reliable.FireServer(buffer.fromstring(numbers + message)));
		net.settle();
		expectEqual([heard, violations.map(({ kind }) => kind)], [[], ["unknownId"]]);
	});
};
