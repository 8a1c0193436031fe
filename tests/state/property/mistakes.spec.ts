/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { countTo, mentions, propertyGame } from "../../support/networkGames";
import { evaluate } from "../../testing/evaluate";
import { profileGame } from "./profileGame";

/** Each is Luau that has the property `p` and a Player, and what its warning must say. */
const MISTAKES: [call: string, advice: string][] = [
	[`p.at("coins").set(5, player)`, "setFor(player, value)"],
	[`p.at("coins").setShared(5, player)`, "setFor(player, value)"],
	[`p.at("extra").set(player, 5)`, "setFor(player, value)"],
	[`p.get(player)`, "getFor(player)"],
	[`p.at("coins").get(player)`, "getFor(player)"],
	[`p.observe(function() end, player)`, "observeFor(player, fn)"],
	[`p.onChange(function() end, player)`, "of(player).onChange"],
	[`p.at("pets").observeEntries(function() end, player)`, "of(player).observeEntries"],
	[`p.isReady(player)`, "says nothing of any client"],
	[`p.waitUntilReady(5)`, "takes no timeout"],
	[`p.get("coins")`, "at(key).get"],
	[`p.getFor(player, "coins")`, "at(key).getFor"],
	[`p.at("extra").set("coins", 5)`, "at(key).set"],
	[`p.at("extra").setFor(player, "coins", 5)`, "at(key).setFor"],
	[`p.clearFor(player, "coins")`, "clears the whole override"],
];

export = () => {
	it("warns once for each line that passes an argument which is ignored, and names the line and the right call", () => {
		for (const [call, advice] of MISTAKES) {
			const { server, onServer, client } = profileGame();
			const run = evaluate<Callback>(server, `return function(p, player)\n${call}\n${call}\nend`);
			for (const _ of countTo(3)) run(onServer, client.player);
			const found = server.warnings.map((warning) => [mentions(warning, advice), warning.match(":(%d)%)$")[0]!]);
			expectEqual(
				found,
				[
					[true, "2"],
					[true, "3"],
				],
				call,
			);
		}
	});

	it("still does what such a call always did", () => {
		const { onServer, client } = profileGame();
		const coins = onServer.at("coins");
		coins.setFor(client.player, 1);
		(coins.set as Callback)(5, client.player);
		expectEqual([(coins.get as Callback)(client.player), coins.getFor(client.player)], [5, 1]);
	});

	it("tells a client that it has no other player's value", () => {
		const { client, onClient } = profileGame();
		(onClient.get as Callback)(client.localPlayer);
		expectEqual(
			client.warnings.map((warning) => mentions(warning, "only its own")),
			[true],
		);
	});

	it("does not warn of what a loop or an event passes besides", () => {
		const { server, onServer, client } = profileGame();
		[client.player].map(onServer.getFor);
		[client.player].forEach(onServer.clearFor);
		["a"].forEach(onServer.at("log", 1).set);
		expectEqual(server.warnings, []);
	});

	it("says that the Player comes first", () => {
		const { onServer, client } = profileGame();
		const coins = onServer.at("coins") as unknown as Record<string, Callback>;
		expectError(() => coins.setFor(5, client.player), "Net.It.setFor: the order is wrong");
		expectError(() => coins.observeFor(print, client.player), "Net.It.observeFor: the order is wrong");
	});

	it("lists the fields beside a part that is unknown, over all variants", () => {
		const at = profileGame(0).onServer.at as Callback;
		expectError(() => at("coin"), "Its fields are badges, coins, extra, job, log, pets, sound.");
		expectError(() => at("job", "dpeth"), "Its fields are depth, kind.");
	});

	it("says that a format is no data type", () => {
		const define = () =>
			propertyGame((B) => ({ value: B.defineFormat([{ value: B.uint8 }]) as never, default: 0 as never }));
		expectError(define, "got a format. Pass the `value` of its newest version.");
	});
};
