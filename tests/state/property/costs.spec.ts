/// <reference types="@rbxts/testez/globals" />
import type { DataType } from "../../../src/codec/schema/Schema";
import type { Property } from "../../../src/state/property/types";
import { type Bytelane, createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { countTo, propertyGame, recordViolations, taskOf } from "../../support/networkGames";
import { seededRandom } from "../../support/seededRandom";
import { batchOf, FIRST_ID, remotesOf } from "../../transport/rawClient";

function largeGame(count: number) {
	const base = createGame(2);
	const notes = "x".rep(50_000);
	const net = base.define((B) =>
		countTo(count).map(
			(index) =>
				B.defineNamespace(`N${index}`, () => ({ It: B.defineProperty({ value: B.string, default: "" }) })).It,
		),
	);
	for (const property of net.server) property.set(notes);
	base.settle();
	const askForAll = (position: number) => {
		for (const index of countTo(count))
			remotesOf(base.clients[position]).reliable.FireServer(batchOf([FIRST_ID + index - 1, ""]));
	};
	return { ...base, askForAll, violations: recordViolations(base) };
}

/** A number that counts how often a side converts it, which shows how much of a value a change goes through. */
function countedNumber(B: Bytelane, counter: { reads: number }) {
	return B.transform(
		B.uint16,
		(value: number) => value,
		(value) => value + 0 * counter.reads++,
	);
}

export = () => {
	it("holds one player's requests to one limit over 20 properties, reports the excess, and still serves another", () => {
		const { world, clients, askForAll, violations } = largeGame(20);
		const before = clients.map(({ received }) => received.bytes);
		for (const _ of countTo(20)) {
			askForAll(0);
			world.advance(0.5);
		}
		remotesOf(clients[1]).reliable.FireServer(batchOf([FIRST_ID, ""]));
		world.step(3);
		const [greedy, other] = clients.map(({ received }, index) => received.bytes - before[index]);
		expect(greedy).to.be.near((256 + 10 * 32) * 1024, 51_000);
		expect(other).to.be.near(50_000, 100);
		expectEqual(
			new Set(violations.map(({ player, kind }) => `${player} ${kind}`)),
			new Set([`${clients[0].player} rateLimit`]),
		);
	});

	it("answers each request that had to wait, once", () => {
		const { world, clients, askForAll } = largeGame(10);
		const before = clients[0].received.bytes;
		askForAll(0);
		world.advance(15);
		expect(clients[0].received.bytes - before).to.be.near(500_000, 1000);
	});

	it("keeps each change to a leaving player's parts, before and after a yield, and after it is put away", () => {
		const { world, server, onServer, client } = propertyGame((B) => ({
			value: B.map(B.uint16, B.struct({ level: B.uint8 })),
			default: new Map(countTo(300).map((id) => [id, { level: 0 }])),
		}));
		const levels = countTo(300).map((id) => onServer.at(id, "level"));
		server.find<Players>("Players").PlayerRemoving.Connect((player) => {
			for (const seconds of [0, 0.03, 1, 1]) {
				for (const level of levels) level.setFor(player, level.getFor(player)! + 1);
				taskOf(server).wait(seconds);
			}
		});
		client.leave();
		world.advance(4);
		expectEqual(
			[new Set(levels.map((level) => level.getFor(client.player)!)), levels[0].get(), world.errors],
			[new Set([4]), 0, []],
		);
	});

	it("goes through only the changed item of a list, or of nothing, beside an Instance that is unseen", () => {
		const counter = { reads: 0 };
		const { server, onServer, onClient, settle } = propertyGame<unknown>((B) => {
			const list = B.array(B.struct({ level: countedNumber(B, counter), model: B.instanceOf("Instance") }));
			return { value: B.map(B.string, B.struct({ list, owner: B.instanceOf("Instance") })), default: {} };
		});
		const [seen, unseen] = [server.find("Workspace"), server.create("Part")];
		const list = countTo(500).map((level) => ({ level, model: level === 3 ? unseen : seen }));
		onServer.set({ shown: { list, owner: seen }, hidden: { list, owner: unseen } });
		settle();
		counter.reads = 0;
		for (const key of ["shown", "hidden"]) {
			onServer.at(key, "list", 400, "level").set(1);
			onServer
				.at(key, "list")
				.set(
					list
						.filter((_, index) => index > 0)
						.map((item) => (item.level === 400 ? { ...item, level: 1 } : item)),
				);
		}
		settle();
		expect(counter.reads <= 2).to.equal(true);
		expectEqual([onClient.at("shown", "list", 398, "level").get(), onClient.at("hidden").get()], [1, undefined]);
	});

	it("shows a list without its unseen items through random edits and streaming", () => {
		const { world, server, client, onServer, onClient } = propertyGame((B) => ({
			value: B.array(B.struct({ note: B.string, model: B.instanceOf("Folder") })),
			default: [],
		}));
		const random = seededRandom(1);
		const folders = countTo(6).map(() => server.create<Folder>("Folder"));
		for (const folder of folders) client.hide(folder);
		for (const folder of folders) folder.Parent = server.find("Workspace");
		const item = () => ({ note: random.text(40), model: random.pick(folders) });
		let observed: unknown;
		onClient.observe((list) => (observed = list));
		const shown = new Set<Folder>();
		for (const round of countTo(300)) {
			const list = onServer.get();
			for (const _ of countTo(random.integer(1, 3))) {
				const index = random.integer(0, list.size());
				if (index === list.size() || random.chance(0.3)) list.insert(index, item());
				else if (random.chance(0.35)) list.remove(index);
				else list[index] = { ...list[index], ...random.pick([{ note: item().note }, { model: item().model }]) };
			}
			onServer.set(list);
			if (round % 60 === 1) {
				shown.add(folders[shown.size()]);
				client.show(folders[shown.size() - 1]);
				world.advance(1);
			}
			world.step(2);
			const expected = list
				.filter(({ model }) => shown.has(model))
				.map(({ note, model }) => ({ note, model: client.replicaOf(model) }));
			expectEqual(observed, expected, `round ${round}`);
		}
	});

	const DEEP: [string, (B: Bytelane) => DataType<unknown>, (inner: unknown, leaf: number) => unknown][] = [
		["auto", (B) => B.auto, (inner, leaf) => ({ inner, leaf })],
		[
			"lists",
			(B) => {
				const node: DataType<unknown> = B.lazy(() => B.struct({ inner: B.array(node), leaf: B.uint8 }));
				return node;
			},
			(inner, leaf) => ({ inner: [inner], leaf }),
		],
	];
	for (const [name, typeFor, wrap] of DEEP) {
		it(`reads each table of a value a few times at most, to change a leaf deep in ${name}`, () => {
			const base = createGame(1);
			base.server.Bytelane.configure({ maxDepth: 1000 });
			let reads = 0;
			const nest = (leaf: number, isCounted: boolean) => {
				let value = wrap(undefined, leaf);
				for (const _ of countTo(300)) {
					const row = wrap(value, 0) as Map<unknown, unknown>;
					const __index = (_: unknown, key: unknown) => {
						reads += 1;
						return row.get(key);
					};
					const __iter = () => {
						reads += 1;
						return pairs(row);
					};
					value = isCounted ? setmetatable({}, { __index, __iter } as never) : row;
				}
				return value;
			};
			const { server, clients } = base.define(
				(B) =>
					B.defineNamespace("Net", () => ({
						It: B.defineProperty({ value: B.optional(typeFor(B)), default: undefined }),
					})).It as Property<unknown>,
			);
			server.set(nest(1, false));
			server.set(nest(2, true));
			base.settle();
			expectEqual([clients[0].get(), reads < 300 * 20], [nest(2, false), true]);
		});
	}
};
