/// <reference types="@rbxts/testez/globals" />
import { type Bytelane, createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { countTo, record, taskOf } from "../../support/networkGames";
import { evaluate } from "../../testing/evaluate";
import { callsOf } from "./profileGame";

const defineShop = (B: Bytelane) =>
	B.defineNamespace("Shop", () => ({
		Coins: B.defineProperty({ value: B.uint8, default: 100 }),
		Bag: B.defineProperty({
			value: B.struct({ gems: B.uint8, pets: B.array(B.string) }),
			default: { gems: 0, pets: [] },
		}),
		Bought: B.definePacket({ value: B.uint8 }),
	}));

function shopGame() {
	const base = createGame(2);
	const { server: onServer, clients: onClients } = base.define(defineShop);
	const { player } = base.clients[0];
	const [coins, pets] = [onServer.Coins.of(player), onServer.Bag.of(player).at("pets")];
	const buy = (pet = "rex") => {
		coins.update((count) => count - 10);
		pets.insert(pet);
	};
	/** What each observer, on both sides, finds in both properties. */
	const seen = new Array<string>();
	for (const [side, money, list] of [
		["server", coins, pets],
		["client", onClients[0].Coins, onClients[0].Bag.at("pets")],
	] as const) {
		for (const { onChange } of [money, list]) onChange(() => seen.push(`${side} ${money.get()} ${list.size()}`));
	}
	return {
		...base,
		onServer,
		onClients,
		player,
		coins,
		pets,
		buy,
		seen,
		transaction: base.server.Bytelane.transaction,
	};
}

const WHOLE_PURCHASE = ["server 90 1", "server 90 1", "client 90 1", "client 90 1"];

export = () => {
	it("shows observers on both sides a purchase whole, and nothing to another player", () => {
		const { transaction, buy, seen, settle, clients } = shopGame();
		const calls = clients[1].received.calls;
		transaction(buy);
		settle();
		expectEqual([seen, clients[1].received.calls], [WHOLE_PURCHASE, calls]);
	});

	it("returns all of the function's results", () => {
		const run = evaluate<Callback>(
			shopGame().server,
			`return function(t) return table.pack(t(function() return 1, nil, 3, nil end)) end`,
		);
		expectEqual(run(shopGame().transaction), { [1]: 1, [3]: 3, n: 4 });
	});

	it("calls an observer once with the net change, and not at all where there is none", () => {
		const { server, transaction, coins, pets, settle } = shopGame();
		pets.insert("tom");
		const [changes, lists] = [callsOf(coins.onChange, 2), callsOf(pets.observe)];
		const churn = () => {
			for (const count of [1, 2, 3]) coins.set(count);
			pets.insertAt(1, "tom");
			expect(pets.removeAt(2)).to.equal("tom");
		};
		transaction(churn);
		settle();
		const calls = server.sent.calls;
		transaction(churn);
		settle();
		expectEqual([changes, lists, server.sent.calls], [[[3, 100]], [["tom"]], calls]);
	});

	it("changes nothing if the function raises or yields, and does not take back packets", () => {
		const { world, server, transaction, onServer, onClients, coins, buy, seen, settle } = shopGame();
		const heard = record(onClients[0].Bought);
		const problem = { code: 7 };
		const fail = (last: () => unknown) => () => {
			buy();
			onServer.Coins.set(1);
			onServer.Bought.sendToAll(1);
			last();
			buy();
		};
		expect(
			pcall(
				transaction,
				fail(() => error(problem)),
			)[1],
		).to.equal(problem);
		expectError(() => transaction(fail(() => coins.set(300))), "Shop.Coins: the value must be");
		expectError(() => transaction(fail(() => taskOf(server).wait())), "yielded, so nothing was changed");
		settle();
		expectEqual([seen, heard, coins.get(), world.errors], [[], [1, 1, 1], 100, []]);
		// Nor did the player get an override.
		onServer.Coins.setShared(5);
		expect(coins.get()).to.equal(5);
	});

	it("changes nothing if the script timeout ends it, and lets later changes through", () => {
		const { server, transaction, coins, pets, buy, onClients, settle } = shopGame();
		server.spawn(() =>
			transaction(() => {
				buy();
				server.timeOut();
			}),
		);
		coins.update((count) => count + 1);
		settle();
		expectEqual([pets.get(), onClients[0].Coins.get()], [[], 101]);
	});

	it("takes back only an inner transaction that fails, and an inner one with the outer", () => {
		const { transaction, pets, buy, seen, settle } = shopGame();
		pcall(transaction, () => {
			transaction(buy);
			error("on purpose");
		});
		transaction(() => {
			transaction(() => buy("kept"));
			pcall(transaction, () => {
				buy("lost");
				error("on purpose");
			});
		});
		settle();
		expectEqual([seen, pets.get()], [WHOLE_PURCHASE, ["kept"]]);
	});

	it("trades between two players' values of one property", () => {
		const { transaction, onServer, onClients, clients, pets, settle } = shopGame();
		const theirs = onServer.Bag.of(clients[1].player).at("pets");
		pets.insert("rex");
		const totals = callsOf((observer) => pets.onChange(() => observer(pets.size() + theirs.size())));
		transaction(() => theirs.insert(pets.removeAt(1)));
		settle();
		expectEqual([totals, onClients.map(({ Bag }) => Bag.get().pets)], [[1], [[], ["rex"]]]);
	});

	it("is shown whole when it takes several batches, which arrive apart", () => {
		const { world, transaction, buy, seen, onClients } = shopGame();
		let count = 0;
		world.intercept(({ direction }) => (direction === "toClient" ? 0.1 * count++ : 0));
		transaction(() => buy("x".rep(2 ** 21)));
		for (const _ of countTo(30)) {
			world.step();
			expect(onClients[0].Coins.get() + 10 * onClients[0].Bag.at("pets").size()).to.equal(100);
		}
		expectEqual([seen, count > 1], [WHOLE_PURCHASE, true]);
	});

	for (const lost of [1, 2]) {
		it(`is shown whole after batch ${lost} of it was lost`, () => {
			const { world, transaction, buy, seen } = shopGame();
			let count = 0;
			world.intercept(({ direction }) =>
				direction === "toClient" && ++count === lost ? error("on purpose") : 0,
			);
			transaction(() => buy("x".rep(2 ** 21)));
			world.advance(2);
			expectEqual(seen, WHOLE_PURCHASE);
		});
	}

	it("does not hold a client up for a namespace that it has not defined, and gives it that later", () => {
		const { server, clients, transaction, buy, seen, settle } = shopGame();
		const defineLate = (B: Bytelane) =>
			B.defineNamespace("Late", () => ({ It: B.defineProperty({ value: B.uint8, default: 0 }) })).It;
		const late = defineLate(server.Bytelane);
		transaction(() => {
			buy();
			late.set(1);
		});
		settle();
		expectEqual(seen, WHOLE_PURCHASE);
		expectEqual([clients[0].run(() => defineLate(clients[0].Bytelane)).get(), clients[0].warnings], [1, []]);
	});
};
