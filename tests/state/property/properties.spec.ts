/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { countTo, mentions, propertyGame, taskOf } from "../../support/networkGames";
import { readOnlyView } from "../../support/readOnlyView";

const coins = (clients = 2) => propertyGame((B) => ({ value: B.uint8, default: 1 }), clients);

function watch<T extends defined>(property: { observe: (observer: (value: T) => void) => unknown }): T[] {
	const seen = new Array<T>();
	property.observe((value) => seen.push(value));
	return seen;
}

export = () => {
	it("loads neither side's code on the other", () => {
		const { server, client } = propertyGame((B) => ({
			value: B.struct({ a: B.serverOnly(B.uint8) }),
			default: { a: 1 },
		}));
		const loaded = (peer: typeof server, part: string) =>
			peer.loadedModules().filter((name) => mentions(name, part));
		expectEqual(
			[loaded(client, ".server"), loaded(client, "Sieve"), loaded(server, "property.client")],
			[[], [], []],
		);
		expect(loaded(server, "property.server").isEmpty()).to.equal(false);
	});

	it("calls observers at once and on each change, on both sides, until they disconnect", () => {
		const { onServer, onClient, settle } = coins();
		const [here, there, brief] = [watch(onServer), watch(onClient), new Array<number>()];
		const disconnect = onClient.observe((value) => brief.push(value));
		expectEqual([here, there], [[1], [1]]);
		for (const value of [2, 2, 3]) onServer.set(value);
		settle();
		disconnect();
		onServer.set(4);
		settle();
		expectEqual([here, there, brief], [countTo(4), countTo(4), countTo(3)]);
	});

	it("gives a late joiner the current value", () => {
		const { onServer, join, settle } = coins(0);
		onServer.set(7);
		const late = join();
		settle();
		expect(late.get()).to.equal(7);
	});

	it("keeps an override, false too, until clearFor or any set", () => {
		const { onServer, onClients, client, settle } = propertyGame((B) => ({ value: B.bool, default: true }), 2);
		const state = () => {
			settle();
			return [onServer.get(), onServer.getFor(client.player), onClients[0].get(), onClients[1].get()];
		};
		for (const clear of [() => onServer.clearFor(client.player), () => onServer.set(true)]) {
			onServer.setFor(client.player, false);
			expectEqual(state(), [true, false, false, true]);
			clear();
			expectEqual(state(), [true, true, true, true]);
		}
	});

	it("sends no byte of an override to another player", () => {
		const { world, onServer, client, join, settle } = propertyGame(
			(B) => ({ value: B.array(B.string), default: ["a"] }),
			2,
		);
		const reached = new Set<unknown>();
		world.intercept((call) => {
			if (mentions(buffer.tostring(call.args[0] as buffer), "secret")) reached.add(call.client);
		});
		onServer.setFor(client.player, ["a", "secret"]);
		join();
		settle();
		onServer.set(["a", "b"]);
		settle();
		expectEqual([...reached], [client]);
	});

	it("counts a table that was changed in place, and no change made to a copy", () => {
		const { onServer, onClient, client, settle } = propertyGame((B) => ({
			value: B.array(B.array(B.uint8)),
			default: [],
		}));
		for (const property of [onServer, onClient]) property.observe((value) => value.forEach((row) => row.clear()));
		const value = [countTo(20), countTo(20)];
		onServer.set(value);
		settle();
		for (const copy of [onServer.get(), onServer.getFor(client.player), onClient.get()]) copy[0][0] = 99;
		value[1][5] = 0;
		expectEqual(onServer.get(), [countTo(20), countTo(20)]);
		onServer.set(value);
		settle();
		expectEqual([onServer.get(), onClient.get()], [value, value]);
	});

	it("copies a list that shows its items through a metatable", () => {
		const { onServer, onClient, settle } = propertyGame((B) => ({ value: B.array(B.uint8), default: [] }));
		onServer.set(readOnlyView([1, 2, 3]));
		settle();
		expectEqual(onServer.get(), [1, 2, 3]);
		expectEqual(onClient.get(), [1, 2, 3]);
	});

	it("shows the server its value as clients see it, and sends nothing for a change that rounds away", () => {
		const { server, onServer, settle } = propertyGame((B) => ({ value: B.quantized(0, 10, 0.5), default: 0 }));
		onServer.set(1.1);
		settle();
		const calls = server.sent.calls;
		onServer.set(0.9);
		settle();
		expectEqual([onServer.get(), server.sent.calls], [1, calls]);
	});

	it("survives observers that throw, yield or set the value again", () => {
		const { server, onServer, onClient, settle } = coins();
		const tasks = taskOf(server);
		onServer.observe((value) => (value === 5 ? error("on purpose") : tasks.wait(1)));
		onServer.observe((value) => onServer.set(math.min(value, 3)));
		const seen = watch(onServer);
		onServer.set(5);
		settle();
		expectEqual([seen, onClient.get(), server.errors.size()], [[1, 3], 3, 1]);
	});

	it("raises for a wrong value or side, and changes nothing", () => {
		const { onServer, onClient, client } = coins();
		onServer.setFor(client.player, 2);
		expectError(() => onServer.set(300), "Net.It", "300");
		expectError(() => onServer.setFor(5 as never, 1), "setFor needs a Player");
		expectError(() => onClient.set(1), "Net.It.set belongs to the server");
		expectEqual([onServer.get(), onServer.getFor(client.player)], [1, 2]);
	});

	it("keeps updates in order with packets", () => {
		const { define, settle } = createGame(1);
		const { server, clients } = define((B) =>
			B.defineNamespace("Net", () => ({
				Look: B.definePacket({ value: B.nothing }),
				Coins: B.defineProperty({ value: B.uint8, default: 0 }),
			})),
		);
		const seen = new Array<number>();
		clients[0].Look.listen(() => seen.push(clients[0].Coins.get()));
		for (const value of countTo(3)) {
			server.Coins.set(value);
			server.Look.sendToAll();
		}
		settle();
		expectEqual(seen, countTo(3));
	});

	it("copies a map whose metatable has __call", () => {
		const { onServer, onClient, settle } = propertyGame((B) => ({
			value: B.struct({ typed: B.map(B.string, B.uint8), any: B.auto, raw: B.unknown }),
			default: { typed: new Map() },
		}));
		const callable = (count: number) => setmetatable(new Map([["a", count]]), { __call: () => {} });
		// The first replaces, the second differs from what is kept, and the third does not.
		for (const count of [1, 2, 2]) {
			onServer.set({ typed: callable(count), any: callable(count), raw: callable(count) });
			settle();
			const expected = { typed: { a: count }, any: { a: count }, raw: { a: count } };
			expectEqual([onServer.get(), onClient.get()], [expected, expected]);
		}
	});

	it("refuses what a packet refuses, however little of a large value it is", () => {
		const { onServer, server, settle } = propertyGame<unknown>((B) => ({
			value: B.struct({
				list: B.array(B.uint8),
				few: B.bounded(B.set(B.uint8), { max: 2 }),
				on: B.flags(["a"]),
				any: B.auto,
				raw: B.unknown,
			}),
			default: { list: countTo(50), few: new Set([1]), on: {}, any: { deep: {} } },
		}));
		const cycle = new Map<string, unknown>();
		cycle.set("deep", cycle);
		const faults: [field: string, value: unknown, problem: string][] = [
			[
				"list",
				new Map<unknown, number>([...(countTo(50) as never as Map<number, number>), ["x", 1]]),
				"list must be a list",
			],
			["list", [...countTo(49), "50"], "list[50] must be"],
			["few", new Set([1, 2, 3]), "few must have a length"],
			["few", new Map([[1, false]]), "few[1] must be true"],
			["on", { b: true }, "a key of on must be"],
			["any", cycle, "cycle"],
			["any", { deep: print }, "any.deep must be"],
			["raw", new Map([[true, 1]]), "raw"],
		];
		const [before, calls] = [onServer.get(), server.sent.calls];
		for (const [field, value, problem] of faults) {
			expectError(() => onServer.set({ ...(before as object), [field]: value }), "Net.It", problem);
		}
		settle();
		expectEqual([onServer.get(), server.sent.calls], [before, calls]);
	});

	it("leaves out what fromWire refuses on a client, and warns", () => {
		let isRefusing = false;
		const { onServer, onClient, client, settle } = propertyGame((B) => {
			const even = B.transform(
				B.uint8,
				(count: number) => count,
				(count) => (isRefusing && count % 2 === 1 ? error("it is odd") : count),
			);
			return { value: B.struct({ one: even, list: B.array(even) }), default: { one: 2, list: [] } };
		});
		isRefusing = true;
		onServer.set({ one: 3, list: [1, 2] });
		settle();
		expectEqual([onClient.get(), mentions(client.warnings[0], "it is odd")], [{ one: 2, list: [2] }, true]);
		onServer.set({ one: 4, list: [0, 2] });
		settle();
		expectEqual(onClient.get(), { one: 4, list: [0, 2] });
	});
};
