/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../../support/expectEqual";
import { countTo, propertyGame } from "../../support/networkGames";
import { callsOf, profileGame } from "./profileGame";
import { tablesIn } from "./tablesIn";

/** How many tables of a snapshot were not in the one before. */
function countNew(snapshot: unknown, last: unknown): number {
	const known = tablesIn(last);
	return [...tablesIn(snapshot)].filter((part) => !known.has(part)).size();
}

export = () => {
	for (const side of ["onServer", "onClient"] as const) {
		it(`copies only the tables on the path of a change in 10,000 entries, and none with no change, ${side}`, () => {
			const net = propertyGame((B) => ({
				value: B.struct({
					coins: B.uint8,
					pets: B.map(B.uint16, B.struct({ wear: B.float32, tags: B.array(B.string) })),
				}),
				default: { coins: 0, pets: new Map(countTo(10_000).map((id) => [id, { wear: 0, tags: ["a"] }])) },
			}));
			const part = net[side].at("pets", 5).snapshot();
			const first = net[side].snapshot();
			expectEqual([first.pets.get(5) === part, net[side].snapshot() === first], [true, true]);
			net.onServer.at("pets", 7, "wear").set(0.1);
			net.settle();
			const second = net[side].snapshot();
			expectEqual([countNew(second, first), first.pets.get(7)!.wear, second], [3, 0, net[side].get()]);
			expect([...tablesIn(second)].every((entry) => table.isfrozen(entry))).to.equal(true);
			expect(net[side].at("pets").snapshot()).to.equal(second.pets);
		});

		it(`keeps the items of a list that move, and what a whole set leaves as it was, ${side}`, () => {
			const net = propertyGame((B) => ({
				value: B.array(B.struct({ n: B.uint8, tags: B.array(B.bool) })),
				default: countTo(4).map((n) => ({ n, tags: [] })),
			}));
			const first = net[side].snapshot();
			net.onServer.removeAt(1);
			net.onServer.insertAt(2, { n: 9, tags: [] });
			net.settle();
			const second = net[side].snapshot();
			expectEqual([countNew(second, first), second.map(({ n }) => n)], [3, [2, 9, 3, 4]]);
			net.onServer.set(second.map(({ n }) => ({ n: n + 1, tags: [] })));
			net.settle();
			expect(countNew(net[side].snapshot(), second)).to.equal(5);
		});

		it(`keeps keys that are tables, and what a transform made, ${side}`, () => {
			const net = propertyGame((B) => ({
				value: B.map(
					B.struct({ x: B.uint8 }),
					B.transform(
						B.uint8,
						(box: { n: number }) => box.n,
						(n) => ({ n }),
					),
				),
				default: new Map(countTo(3).map((x) => [{ x }, { n: x }])),
			}));
			const first = net[side].snapshot();
			net.onServer.at({ x: 1 }).set({ n: 5 });
			net.onServer.at({ x: 2 }).set(undefined);
			net.settle();
			const second = net[side].snapshot();
			expectEqual(
				[countNew(second, first), new Map([...second].map(([{ x }, { n }]) => [x, n]))],
				[
					2,
					new Map([
						[1, 5],
						[3, 3],
					]),
				],
			);
		});

		it(`calls observeSnapshot at once and only when its part changes, ${side}`, () => {
			const net = profileGame();
			const pets = callsOf(net[side].at("pets").observeSnapshot);
			net.onServer.at("coins").set(1);
			net.onServer.at("pets", "tom").set({ level: 2 });
			net.settle();
			expectEqual(
				[pets, countNew(pets[1], pets[0])],
				[[{ rex: { level: 1 } }, { rex: { level: 1 }, tom: { level: 2 } }], 2],
			);
			expect(net[side].at("pets").snapshot()).to.equal(pets[1]);
		});
	}

	it("keeps a player's tables as their value becomes their own, and the shared one again", () => {
		const { onServer, client } = profileGame();
		const data = onServer.of(client.player);
		const first = data.snapshot();
		data.at("coins").set(1);
		const second = data.snapshot();
		onServer.clearFor(client.player);
		expectEqual([countNew(second, first), countNew(data.snapshot(), second), data.snapshot().coins], [1, 1, 0]);
	});

	it("shows a transaction its own changes, and forgets those of one that fails", () => {
		const { server, onServer } = profileGame();
		const first = onServer.snapshot();
		const seen = new Array<defined>();
		pcall(server.Bytelane.transaction, () => {
			for (const level of [5, 6]) {
				onServer.at("pets", "rex", "level").set(level);
				seen.push([
					onServer.snapshot().pets,
					countNew(onServer.snapshot(), first),
					onServer.snapshot() === onServer.snapshot(),
				]);
			}
			error("on purpose");
		});
		expectEqual(
			seen,
			[5, 6].map((level) => [{ rex: { level } }, 3, true]),
		);
		expect(onServer.snapshot()).to.equal(first);
	});

	it("follows a player's value after they have left", () => {
		const { onServer, client, settle } = profileGame();
		const coins = onServer.of(client.player).at("coins");
		coins.set(1);
		const seen = [coins.snapshot()];
		client.leave();
		for (const _ of countTo(2)) {
			coins.update((count) => count + 1);
			seen.push(coins.snapshot());
			settle();
		}
		expectEqual(seen, [1, 2, 3]);
	});
};
