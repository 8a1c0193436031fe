/// <reference types="@rbxts/testez/globals" />
import { collectGarbage } from "../../../testing/engine/runtime/collectGarbage";
import type { DataType } from "../../../src/codec/schema/Schema";
import { type Bytelane, createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { countTo, propertyGame, taskOf } from "../../support/networkGames";
import { callsOf, profileGame } from "./profileGame";

type Loose = Record<string, Callback>;

const LISTS: [string, (B: Bytelane) => DataType<unknown>][] = [
	["an array", (B) => B.struct({ list: B.array(B.struct({ text: B.string })) })],
	["auto", (B) => B.auto],
];

export = () => {
	it("changes and shows one player's value through of, and no other's", () => {
		const { onServer, onClients, client, settle } = profileGame(2);
		const data = onServer.of(client.player);
		const [coins, pets] = [callsOf(data.at("coins").onChange, 2), callsOf(data.at("pets").observeEntries)];
		onServer.at("coins").set(10);
		expect(data.at("coins").update((count) => count - 3)).to.equal(7);
		data.at("pets", "tom").set({ level: 2 });
		data.at("log").insert("c");
		onServer.at("coins").update((count) => count + 1);
		settle();
		expectEqual(
			[coins, pets],
			[
				[
					[10, 0],
					[7, 10],
				],
				["rex", "tom"],
			],
		);
		expectEqual([data.get(), onServer.getFor(client.player)], [onClients[0].get(), onClients[0].get()]);
		expectEqual(
			onClients.map((side) => [side.at("coins").get(), side.at("pets").size(), side.at("log").size()]),
			[
				[7, 2, 3],
				[11, 1, 2],
			],
		);
	});

	it("leaves overrides alone when the property itself is updated or inserted into", () => {
		const { onServer, client } = propertyGame((B) => ({ value: B.array(B.uint8), default: [1] }));
		onServer.of(client.player).insert(2);
		onServer.insert(3);
		onServer.update((list) => [...list, 4]);
		expectEqual(
			[onServer.get(), onServer.getFor(client.player)],
			[
				[1, 3, 4],
				[1, 2],
			],
		);
	});

	it("changes nothing in an update whose function raises, yields or returns nothing", () => {
		const { world, server, onServer } = profileGame();
		const rex = onServer.at("pets", "rex");
		let hasResumed = false;
		const spoil = (after: () => unknown) => (pet?: { level: number }) => {
			pet!.level = 9;
			after();
			hasResumed = true;
			return pet;
		};
		expectError(() => rex.update(spoil(() => error("on purpose"))), "on purpose");
		expectError(() => rex.update(spoil(() => taskOf(server).wait())), "yielded, so pets.rex was not changed");
		expectError(() => rex.update((() => {}) as never), "returned nothing");
		expectError(() => rex.update(() => ({ level: 300 })), "at pets.rex: level must be");
		world.step(5);
		expectEqual([rex.get(), hasResumed, world.errors], [{ level: 1 }, false, []]);
		rex.update(() => undefined);
		expect(onServer.at("pets").size()).to.equal(0);
	});

	for (const [name, typeFor] of LISTS) {
		it(`sends only the items that a list in ${name} gains or loses, in a transaction too`, () => {
			const item = (index: number) => ({ text: `item number ${index}` });
			const expected = countTo(200).map(item);
			const net = propertyGame<{ list: { text: string }[] }>((B) => ({
				value: typeFor(B) as never,
				default: { list: expected },
			}));
			const list = net.onServer.at("list");
			const second = callsOf(net.onClient.at("list", 2, "text").observe);
			const costOf = (change: () => void) => {
				const before = net.server.sent.bytes;
				change();
				net.settle();
				expectEqual(
					[net.onClient.at("list").get(), net.onClient.at("list").size(), list.size()],
					[expected, expected.size(), expected.size()],
				);
				return net.server.sent.bytes - before;
			};
			const insertAt = (position: number) => {
				list.insertAt(position, item(-position));
				expected.insert(position - 1, item(-position));
			};
			const removeAt = (position: number) => expectEqual(list.removeAt(position), expected.remove(position - 1));
			for (const position of [1, 100, 203]) expect(costOf(() => insertAt(position)) <= 52).to.equal(true);
			for (const position of [203, 100, 1]) expect(costOf(() => removeAt(position)) <= 22).to.equal(true);
			const craft = () => {
				for (const position of [10, 150, 70]) removeAt(position);
				insertAt(30);
			};
			expect(costOf(() => net.server.Bytelane.transaction(craft)) <= 70).to.equal(true);
			expectEqual(
				second,
				[2, 1, 2].map((index) => item(index).text),
			);
		});
	}

	it("tells observeEntries of the positions that change when items move in auto", () => {
		const { onServer, onClient, settle } = propertyGame<unknown>((B) => ({ value: B.auto, default: ["a", "b"] }));
		const shown = new Map<unknown, unknown>();
		onClient.observeEntries((key, value) => shown.set(key, value));
		onServer.insertAt(1, "c");
		settle();
		expectEqual(shown, ["c", "a", "b"]);
		onServer.removeAt(2);
		settle();
		expectEqual(shown, ["c", "b"]);
	});

	it("refuses a wrong change to a list, names the cause and changes nothing", () => {
		const { onServer, onClient, client } = profileGame();
		onServer.at("extra").set({ named: { a: 1 }, sparse: new Map([[2, 1]]), leaf: 1 });
		const before = onServer.get();
		const at = (...keys: defined[]) => (onServer.at as Callback)(...keys) as Loose;
		expectError(() => at("log").insert(5), "at log[3]: the value must be a string");
		expectError(() => at("log").insertAt(1, 5), "at log[1]: the value must be a string");
		expectError(() => at("log").insert(undefined), "cannot be nil");
		expectError(() => at("log").insert(1, "x"), "use insertAt");
		expectError(() => at("log").insert("x", client.player), "of(player)");
		expectError(() => at("log").insertAt("x", 1), "the position must be a number");
		for (const position of [0, 4, 1.5, 0 / 0])
			expectError(() => at("log").insertAt(position, "x"), "its length is 2");
		expectError(() => at("log").removeAt(3), "cannot change log, because it has no position 3");
		expectError(() => at("extra", "none").insert(1), "cannot change extra.none, because it is absent");
		for (const key of ["named", "sparse", "leaf"]) expectError(() => at("extra", key).insert(1), "is not a list");
		expectError(() => at("pets").insert({ level: 1 }), "is not a list");
		expectError(() => at("coins").size(), "coins is not a list, a map or a set");
		expectError(() => at("coins").update(math.abs, client.player), "of(player)");
		expectError(
			() => (onServer.of(client.player) as unknown as Loose).setFor(client.player, 1),
			"already one player's",
		);
		expectError(() => onClient.at("log").insert("x"), "Net.It.insert belongs to the server");
		expectError(() => onClient.of(client.localPlayer), "Net.It.of belongs to the server");
		expectEqual(onServer.get(), before);
	});

	it("holds a list to its bounds", () => {
		const { onServer } = propertyGame(
			(B) => ({ value: B.bounded(B.array(B.uint8), { min: 2, max: 2 }), default: [1, 2] }),
			0,
		);
		expectError(() => onServer.insertAt(1, 0), "at most 2");
		expectError(() => onServer.removeAt(1), "at least 2");
	});

	it("gives the same part, and the same methods, for a path while it is held", () => {
		const { onServer, onClient, client } = propertyGame((B) => ({
			value: B.map(B.struct({ x: B.uint8 }), B.map(B.string, B.uint8)),
			default: new Map(),
		}));
		for (const root of [onServer, onClient]) {
			const key = { x: 1 };
			const held = root.at(key, "a");
			key.x = 2;
			collectGarbage();
			expect(root.at({ x: 1 }).at("a")).to.equal(held);
			expect(root.at({ x: 1 }, "a").observeSnapshot).to.equal(held.observeSnapshot);
			expect(root.at(key, "a")).never.to.equal(held);
		}
		const own = onServer.of(client.player).at({ x: 1 });
		collectGarbage();
		expect(onServer.of(client.player).at({ x: 1 })).to.equal(own);
		expect(onServer.at({ x: 1 })).never.to.equal(own);
	});

	it("keeps neither the parts that a game lets go of, nor the Player of one who has left", () => {
		const { server, onServer, settle } = profileGame(0);
		const watched = new WeakSet<object>();
		server.run(() => {
			const player = server.create<Player>("Player", { Parent: server.find("Players") });
			const data = onServer.of(player);
			data.at("coins").update((coins) => coins + 1);
			data.observeSnapshot(() => player);
			server.Bytelane.transaction(() => data.at("log").insert("x"));
			watched.add(player).add(onServer.at("pets", "tom"));
			player.Destroy();
		});
		for (const _ of countTo(2)) settle();
		collectGarbage();
		expect(watched.size()).to.equal(0);
	});

	it("lets a story use of, which is the shared value where there are no players", () => {
		const B = createGame(0, { mode: "edit" }).server.Bytelane;
		const { It } = B.defineNamespace("Story", () => ({
			It: B.defineProperty({
				value: B.struct({ notes: B.serverOnly(B.array(B.uint8)) }),
				default: { notes: [] },
			}),
		}));
		B.transaction(() =>
			It.of(undefined as never)
				.at("notes")
				.insert(1),
		);
		expectEqual(It.snapshot(), { notes: [1] });
	});
};
