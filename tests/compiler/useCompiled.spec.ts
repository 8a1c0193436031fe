/// <reference types="@rbxts/testez/globals" />
import type { Peer } from "../../testing";
import { type Bytelane, createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { mentions, packetGame, queryGame, record, recordViolations } from "../support/networkGames";

type Side = Peer & { Bytelane: Bytelane };

function install(side: Side, source: string) {
	const module = side.require(side.addModule("Codecs", source));
	side.run(() => side.Bytelane.useCompiled(module));
}

const hit = (B: Bytelane) => ({
	value: B.struct({
		target: B.uint16,
		damage: B.float32,
		kind: B.enumeration(["cut", "burn"]),
		marks: B.array(B.struct({ name: B.string, deep: B.bool })),
	}),
});
const HIT = {
	target: 7,
	damage: 1.5,
	kind: "burn" as const,
	marks: [1, 2, 3].map((n) => ({ name: `m${n}`, deep: n === 2 })),
};

function sourceFor(build: (B: Bytelane) => unknown) {
	const { server } = createGame(0);
	return server.run(() => {
		build(server.Bytelane);
		return server.Bytelane.compile();
	});
}

export = () => {
	it("says to use a dot where compiled code would take the packet for its value", () => {
		const { server, client, onServer, onClient, settle } = packetGame((B) => ({
			value: B.struct({ n: B.optional(B.uint8), text: B.optional(B.string) }),
		}));
		for (const side of [server, client]) install(side, server.Bytelane.compile());
		const heard = [record(onServer), record(onClient)];
		expectError(() => onClient.send(onClient as never), "Net.It", "Use a dot");
		expectError(() => onServer.sendToAll(onServer as never), "Net.It", "Use a dot");
		onClient.send({});
		onServer.sendToAll({ n: 1 });
		settle();
		expectEqual(heard, [[{}], [{ n: 1 }]]);
	});

	it("lets one side swap codecs between two sends, with the same bytes on the wire", () => {
		const { world, server, clients, onServer, onClients, settle } = packetGame(hit);
		const heard = record(onServer);
		const batches = new Array<string>();
		world.intercept((call) => {
			batches.push(buffer.tostring(call.args[0] as buffer));
		});
		const send = () => {
			onClients[0].send(HIT);
			settle();
		};
		send();
		install(clients[0], server.Bytelane.compile());
		send();
		install(server, server.Bytelane.compile());
		send();

		expectEqual(heard, [HIT, HIT, HIT]);
		expectEqual(batches, [batches[0], batches[0], batches[0]]);
		expectEqual([server.warnings, clients[0].warnings], [[], []]);
	});

	it("runs the module's code, for a namespace that is defined later too", () => {
		const build = (B: Bytelane) =>
			B.defineNamespace("Net", () => ({ It: B.definePacket({ value: B.struct({ n: B.uint8 }) }) }));
		const [tampered, changes] = sourceFor(build).gsub("= buffer%.readu8", "= 100 + buffer.readu8");
		expect(changes > 0).to.equal(true);
		const { server, define, settle } = createGame(1);
		install(server, tampered);
		const net = define(build);
		const heard = record(net.server.It);
		net.clients[0].It.send({ n: 1 });
		settle();
		expectEqual(heard, [{ n: 101 }]);
	});

	for (const [part, isEarly] of [["createSender", true] as const, ["write", false] as const]) {
		it(`sends with the module's ${part} when it comes ${isEarly ? "before" : "after"} the namespace`, () => {
			const build = (B: Bytelane) =>
				B.defineNamespace("Net", () => ({ It: B.definePacket({ value: B.struct({ n: B.uint8 }) }) }));
			const [tampered, changes] = sourceFor(build).gsub(`(%s${part} = .-)(v%d+%.n)`, "%1100 + %2");
			expect(changes).to.equal(1);
			const { clients, define, settle } = createGame(1);
			if (isEarly) install(clients[0], tampered);
			const net = define(build);
			if (!isEarly) install(clients[0], tampered);
			const heard = record(net.server.It);
			net.clients[0].It.send({ n: 1 });
			settle();
			expectEqual(heard, [{ n: 101 }]);
		});
	}

	it("still runs a game whose module is of version 2, and warns", () => {
		const { server, onServer, onClient, settle } = packetGame(hit);
		install(server, "return { version = 2, members = {}, link = function() error('linked') end }");
		const heard = record(onServer);
		onClient.send(HIT);
		settle();
		expectEqual([heard, mentions(server.warnings[0], "another version of Bytelane")], [[HIT], true]);
	});

	it("has tryInvoke return false when reading a nested field raises", () => {
		const { server, client, onClient, settle, world } = queryGame((B) => ({
			request: B.struct({ inner: B.struct({ n: B.uint8 }) }),
			response: B.bool,
		}));
		install(client, server.Bytelane.compile());
		const inner = setmetatable({}, { __index: () => error("no such member") }) as { n: number };
		const job = client.spawn(() => onClient.tryInvoke({ inner })[0]);
		settle();
		expectEqual([job.result, world.errors], [false, []]);
	});

	it("gives the same errors for wrong values", () => {
		const { server, clients, onClients } = packetGame(hit);
		const wrongValues = [
			5,
			{ ...HIT, target: 70000 },
			{ ...HIT, target: "7" },
			{ ...HIT, damage: 0 / 0 },
			{ ...HIT, damage: 1e39 },
			{ ...HIT, kind: "freeze" },
			{ ...HIT, marks: [HIT.marks[0], { name: 2, deep: true }] },
		];
		const errors = () =>
			wrongValues.map((value) => expectError(() => onClients[0].send(value as never), "Net.It: "));
		const before = errors();
		install(clients[0], server.Bytelane.compile());
		expectEqual(errors(), before);
		expect(mentions(before[6], "marks[2].name must be a string")).to.equal(true);
	});

	it("gives the same reports for damaged batches", () => {
		const reportsFor = (isCompiled: boolean) => {
			const session = packetGame(hit);
			if (isCompiled) install(session.server, session.server.Bytelane.compile());
			const violations = recordViolations(session);
			const heard = record(session.onServer);
			let position = 0;
			session.world.intercept((call) => {
				const bytes = call.args[0] as buffer;
				position += 1;
				buffer.writeu8(bytes, 1 + (position % (buffer.len(bytes) - 1)), 255);
				if (position % 7 === 0) buffer.writeu32(bytes, 2, 0x7fc00000);
			});
			for (const _ of $range(1, 40)) {
				session.onClients[0].send(HIT);
				session.world.step(2);
			}
			return { reasons: violations.map((violation) => violation.message), heard: heard.size() };
		};
		const runtime = reportsFor(false);
		expect(new Set(runtime.reasons).size() >= 3).to.equal(true);
		expectEqual(reportsFor(true), runtime);
	});

	it("serves queries and properties", () => {
		const { server, clients, define, settle } = createGame(1);
		const net = define((B) => {
			const point = B.struct({ x: B.int8, y: B.int8 });
			return B.defineNamespace("Net", () => ({
				Flip: B.defineQuery({ request: point, response: B.tuple([B.int8, B.int8]) }),
				Spawn: B.defineProperty({ value: point, default: { x: 0, y: 0 } }),
			}));
		});
		for (const side of [server, clients[0]]) install(side, server.Bytelane.compile());
		net.server.Flip.listen(({ x, y }) => [y, x]);
		net.server.Spawn.set({ x: -3, y: 4 });
		settle();
		expectEqual(
			clients[0].run(() => net.clients[0].Flip.invoke({ x: 1, y: -2 })),
			[-2, 1],
		);
		expectEqual(net.clients[0].Spawn.get(), { x: -3, y: 4 });
	});

	it("only warns, by name and once, when the module is stale", () => {
		const build = (size: "uint8" | "uint16") => (B: Bytelane) =>
			B.defineNamespace("Net", () => ({
				Same: B.definePacket({ value: B.struct({ on: B.bool }) }),
				Changed: B.definePacket({ value: B.struct({ n: B[size] }) }),
				Bare: B.definePacket({ value: B[size] }),
			}));
		const { server, define, settle } = createGame(1);
		const net = define(build("uint16"));
		install(server, sourceFor(build("uint8")));
		const heard = record(net.server.Changed);
		net.clients[0].Changed.send({ n: 300 });
		settle();

		expectEqual(heard, [{ n: 300 }]);
		expectEqual(server.warnings.size(), 1);
		expect(mentions(server.warnings[0], "does not match Net.Bare, Net.Changed.")).to.equal(true);
	});

	it("does not call a module stale for Bolt's declarations", () => {
		const { server, settle } = createGame(0);
		install(server, server.Bytelane.compile());
		server.run(() => {
			server.Bytelane.Bolt.ReliableEvent("Plain");
			server.Bytelane.Bolt.ReliableEvent(
				"Custom",
				() => {},
				() => $tuple(),
			);
			server.Bytelane.Bolt.RemoteFunction("Ask");
			server.Bytelane.Bolt.RemoteProperty("Score", 0);
		});
		settle();
		expectEqual(server.warnings, []);
	});

	it("warns of a module from another version, and refuses what is no module", () => {
		const { server } = createGame(0);
		server.Bytelane.useCompiled({ version: 1, link: () => error("Its code counts no memory, and must not run") });
		expect(mentions(server.warnings[0], "another version")).to.equal(true);
		expectError(() => server.Bytelane.useCompiled(server.Bytelane.compile()), "useCompiled takes the module");
	});
};
