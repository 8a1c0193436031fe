/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import {
	countTo,
	mentions,
	packetGame,
	propertyGame,
	queryGame,
	record,
	recordViolations,
	taskOf,
} from "../support/networkGames";
import { batchOf, FIRST_ID, remotesOf, varint } from "./rawClient";
import { collectGarbage } from "../../testing/engine/runtime/collectGarbage";

const kindsOf = (violations: Array<{ kind: string }>) => [...new Set(violations.map(({ kind }) => kind))];
const requests = (count: number) => batchOf([FIRST_ID, countTo(count).map(varint).join("")]);

export = () => {
	it("admits a second's worth of messages at once, and no more", () => {
		const net = packetGame((B) => ({ value: B.uint8 }));
		const [heard, violations] = [record(net.onServer), recordViolations(net)];
		const { reliable } = remotesOf(net.client);
		for (const _ of countTo(20)) reliable.FireServer(batchOf([FIRST_ID, "x".rep(1000)]));
		net.settle();
		expectEqual([heard.size(), kindsOf(violations)], [15000, ["messageRate"]]);
	});

	it("admits the burst of bytes, and then their rate", () => {
		const net = packetGame((B) => ({ value: B.string }));
		const [heard, violations] = [record(net.onServer), recordViolations(net)];
		const { reliable } = remotesOf(net.client);
		const size = 2 ** 16 - 7;
		for (const expected of [16, 20]) {
			for (const _ of countTo(30)) reliable.FireServer(batchOf([FIRST_ID, varint(size) + "x".rep(size)]));
			net.world.advance(1);
			expectEqual([heard.size(), kindsOf(violations)], [expected, ["byteRate"]]);
		}
	});

	for (const hasListener of [true, false]) {
		it(`bounds threads and memory in a flood of requests ${hasListener ? "to a handler that yields" : "with no listener"}`, () => {
			const net = queryGame((B) => ({ request: B.nothing, response: B.nothing }), 2);
			const tasks = taskOf(net.server);
			if (hasListener)
				net.onServer.listen((_, player) => {
					if (player === net.client.player) tasks.wait(100);
				});
			const { reliable, invoke } = remotesOf(net.client);
			// The replies would only be thrown away.
			net.world.intercept((call) => call.direction === "toServer" || call.client !== net.client);
			const flood = () => {
				for (const _ of countTo(10)) {
					reliable.FireServer(requests(1000));
					net.client.spawn(() => invoke.InvokeServer(requests(1)));
					net.world.advance(0.1);
				}
				return collectGarbage();
			};
			const settled = flood();
			flood();
			expect(flood() - settled < 512).to.equal(true);
			expect(net.server.threadCount()).to.be.near(hasListener ? 1024 : 0, 5);
			expect(mentions(net.server.warnings[0], "1024 queries are already in flight")).to.equal(true);
			if (!hasListener) net.onServer.listen(() => {});
			expect(net.clients[1].run(() => net.onClients[1].tryInvoke()[0], 0.2)).to.equal(true);
		});
	}

	it("warns of a player's violations once in five seconds, and not at all with a hook", () => {
		const { server, client, world } = packetGame((B) => ({ value: B.uint8 }));
		const flood = () => {
			for (const _ of countTo(360)) {
				remotesOf(client).reliable.FireServer("junk");
				world.step();
			}
		};
		const disconnect = server.Bytelane.onViolation(() => {});
		flood();
		expectEqual(server.warnings, []);
		disconnect();
		flood();
		expect(server.warnings.size()).to.equal(2);
		expect(mentions(server.warnings[1], client.name) && mentions(server.warnings[1], "299 more")).to.equal(true);
	});

	it("reports a batch of many bad entries once", () => {
		const net = packetGame((B) => ({ value: B.uint16 }));
		const violations = recordViolations(net);
		remotesOf(net.client).reliable.FireServer(
			batchOf(...countTo(2000).map((): [number, string] => [FIRST_ID, "x"])),
		);
		net.settle();
		expect(violations.size()).to.equal(1);
	});

	it("caps the hook's calls for one kind, without hiding another kind", () => {
		const net = packetGame((B) => ({ value: B.uint8 }));
		const violations = recordViolations(net);
		const { reliable } = remotesOf(net.client);
		for (const _ of countTo(2000)) reliable.FireServer();
		reliable.FireServer(batchOf([999, ""]));
		net.world.advance(4);
		expect(violations.size()).to.be.near(1300, 10);
		expect(violations[violations.size() - 1].kind).to.equal("unknownId");
	});

	it("carries on after a hook that throws, yields or kicks", () => {
		const net = packetGame((B) => ({ value: B.uint8 }), 2);
		const tasks = taskOf(net.server);
		net.server.Bytelane.onViolation(() => error("on purpose"));
		net.server.Bytelane.onViolation(() => tasks.wait(1));
		net.server.Bytelane.onViolation(({ player }) => player.Kick());
		const heard = record(net.onServer);
		remotesOf(net.client).reliable.FireServer("junk");
		net.onClients[1].send(1);
		net.settle();
		expectEqual([heard, net.server.errors.size(), net.world.clients().size()], [[1], 1, 1]);
	});

	it("logs only the first few failures of a handler", () => {
		const net = queryGame((B) => ({ request: B.nothing, response: B.nothing }));
		net.onServer.listen(() => error("on purpose"));
		const jobs = countTo(200).map(() => net.client.spawn(() => net.onClient.invoke()));
		net.settle();
		expectEqual([jobs.every((job) => job.done), net.server.warnings.size()], [true, 10]);
	});

	it("answers a flood of greetings, pings and requests for a property with one call each", () => {
		const net = propertyGame((B) => ({ value: B.string, default: "x".rep(1000) }));
		const violations = recordViolations(net);
		const { reliable } = remotesOf(net.client);
		const before = net.server.sent.bytes;
		for (const _ of countTo(100)) {
			for (const signal of ["H", "P"]) reliable.FireServer(buffer.fromstring(string.char(3) + signal));
			reliable.FireServer(batchOf([FIRST_ID, ""]));
		}
		net.settle();
		expect(net.server.sent.bytes - before).to.be.near(1030, 15);
		// A client may ask for a property again. All that came too soon share one more answer, a second later.
		net.world.advance(5);
		expect(net.server.sent.bytes - before).to.be.near(2045, 30);
		expectEqual(violations, []);
	});
};
