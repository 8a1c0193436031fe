/// <reference types="@rbxts/testez/globals" />
import type { DataType } from "../../../src/codec/schema/Schema";
import { type Bytelane, createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { countTo, mentions, propertyGame, taskOf, withMember } from "../../support/networkGames";
import { evaluate } from "../../testing/evaluate";
import { FIRST_ID } from "../../transport/rawClient";
import { Eavesdropper } from "./Eavesdropper";
import { callsOf } from "./profileGame";

function partyGame() {
	const asked = new Array<string>();
	const net = withMember(createGame(2), (B) => {
		const party = B.struct({ members: B.set(B.string), chat: B.array(B.string), base: B.inst });
		const value = B.map(
			B.string,
			B.visibleTo(party, (player, { members }, key) => {
				asked.push(`${player.Name} ${key}`);
				return members.has(player.Name);
			}),
		);
		return B.defineProperty({ value, default: new Map() });
	});
	const [ada, ben] = net.clients.map(({ player }) => player.Name);
	for (const [key, name] of [
		["red", ada],
		["blue", ben],
	])
		net.onServer.at(key).set({ members: new Set([name]), chat: [] });
	net.settle();
	return { ...net, asked, ada, ben };
}

/** A game whose `secret` is visible where `rule` says. */
function secretGame(rule: (player: Player, secret: string) => boolean) {
	return withMember(createGame(2), (B) =>
		B.defineProperty({
			value: B.struct({ isOpen: B.bool, secret: B.visibleTo(B.string, rule) }),
			default: { isOpen: true, secret: "first" },
		}),
	);
}

export = () => {
	it("sends a party's changes to its members alone, and asks only that party's rule", () => {
		const { onServer, onClients, clients, asked, ada, ben, settle } = partyGame();
		const calls = clients[1].received.calls;
		asked.clear();
		onServer.at("red", "chat").insert("hello");
		onServer.at("green").set({ members: new Set(), chat: [] });
		onServer.at("green").set(undefined);
		settle();
		expectEqual(asked.sort(), [`${ada} green`, `${ada} red`, `${ben} green`, `${ben} red`]);
		expectEqual(
			onClients.map((side) => side.get()),
			[{ red: { members: new Set([ada]), chat: ["hello"] } }, { blue: { members: new Set([ben]), chat: [] } }],
		);
		expectEqual(
			[clients[1].received.calls, onServer.size(), onServer.getFor(clients[1].player).size()],
			[calls, 2, 2],
		);
	});

	it("gives one who gains a part all of it, and one who loses it only its removal", () => {
		const { world, server, onServer, onClients, clients, ben, settle } = partyGame();
		const ear = new Eavesdropper(world, clients[1]);
		const chats = callsOf(onClients[1].at("red", "chat").onChange);
		const red = onServer.at("red");
		red.at("chat").insert("<old>");
		red.at("members", ben).set(true);
		server.Bytelane.transaction(() => {
			red.at("chat").insert("<farewell>");
			red.at("members", ben).set(undefined);
		});
		server.Bytelane.transaction(() => {
			red.at("members", ben).set(true);
			red.at("members", ben).set(undefined);
		});
		settle();
		expectEqual([chats, ear.find("<%l+>")], [[["<old>"], "nil"], new Set(["<old>"])]);
	});

	it("does not let one who has lost a part ask for its Instances", () => {
		const { world, server, onServer, clients, ada, settle } = partyGame();
		const base = server.create("Folder", { Parent: server.find("Workspace") });
		const ear = new Eavesdropper(world, clients[0]);
		onServer.at("red", "base").set(base);
		const answers = new Array<number>();
		for (const isMember of [true, false]) {
			onServer.at("red", "members", ada).set(isMember ? true : undefined);
			settle();
			ear.forget();
			ear.pry(FIRST_ID, [base]);
			world.advance(1.5);
			answers.push(ear.instances.size());
		}
		expectEqual(answers, [1, 0]);
	});

	it("keeps a serverOnly field from clients, from the default on, and in an override", () => {
		const { world, onServer, client, addClient, build, settle, onClient } = withMember(createGame(1), (B) =>
			B.defineProperty({
				value: B.struct({ coins: B.uint8, receipts: B.serverOnly(B.set(B.string)) }),
				default: { coins: 0, receipts: new Set(["<a>"]) },
			}),
		);
		const late = addClient();
		const ears = [client, late].map((listener) => new Eavesdropper(world, listener));
		expectEqual(
			late.run(() => build(late.Bytelane).get()),
			{ coins: 0 },
		);
		const data = onServer.of(client.player);
		const calls = client.received.calls;
		data.at("receipts", "<b>").set(true);
		settle();
		expect(client.received.calls).to.equal(calls);
		data.set({ coins: 1, receipts: new Set(["<c>"]) });
		data.at("coins").set(2);
		for (const ear of ears) ear.pry(FIRST_ID, []);
		settle();
		expectEqual(
			[onClient.get(), onClient.at("receipts").get(), data.get()],
			[{ coins: 2 }, undefined, { coins: 2, receipts: new Set(["<c>"]) }],
		);
		expectEqual(
			ears.map((ear) => ear.find("<%l>")),
			[{}, {}],
		);
	});

	it("asks again at refreshVisibility, for everyone or for one player", () => {
		let isAllowed = false;
		const { onServer, onClients, client, settle } = secretGame(() => isAllowed);
		const secrets = () => {
			settle();
			return onClients.map((side) => side.get().secret ?? "hidden");
		};
		isAllowed = true;
		onServer.at("isOpen").refreshVisibility();
		expectEqual(secrets(), ["hidden", "hidden"]);
		onServer.of(client.player).refreshVisibility();
		expectEqual(secrets(), ["first", "hidden"]);
		onServer.at("secret").refreshVisibility();
		expectEqual(secrets(), ["first", "first"]);
		isAllowed = false;
		onServer.refreshVisibility();
		expectEqual(secrets(), ["hidden", "hidden"]);
	});

	it("lets a rule read the property as it will be", () => {
		let isOpen = () => true;
		const { world, onServer, client, onClient, settle } = secretGame(() => isOpen());
		isOpen = onServer.at("isOpen").get;
		const ear = new Eavesdropper(world, client);
		onServer.set({ isOpen: false, secret: "<new>" });
		settle();
		expectEqual([onClient.get(), ear.find("<new>")], [{ isOpen: false }, {}]);
	});

	for (const fault of ["raised", "yielded", "cannot be changed"]) {
		it(`hides a part from the player for whom the rule ${fault === "cannot be changed" ? "changed a property" : fault}, and warns`, () => {
			let misbehave = (_: Player): unknown => undefined;
			const { world, server, onServer, onClients, client, settle } = secretGame(
				(player) => misbehave(player) !== false,
			);
			misbehave = (player) => {
				if (player !== client.player) return;
				if (fault === "raised") error("on purpose");
				if (fault === "yielded") taskOf(server).wait();
				else onServer.at("isOpen").set(false);
			};
			onServer.at("secret").set("second");
			settle();
			expectEqual(
				onClients.map((side) => side.get()),
				[{ isOpen: true }, { isOpen: true, secret: "second" }],
			);
			expectEqual([server.warnings.map((warning) => mentions(warning, fault)), world.errors], [[true], []]);
		});
	}

	it("changes nothing when the script timeout ends a rule", () => {
		let onSecond = () => {};
		const { server, onServer, onClient, settle } = secretGame((_, secret) => {
			if (secret === "second") onSecond();
			return true;
		});
		onSecond = server.timeOut;
		server.spawn(() => onServer.at("secret").set("second"));
		onServer.at("isOpen").set(false);
		settle();
		expectEqual(
			[onServer.get(), onClient.get()],
			countTo(2).map(() => ({ isOpen: false, secret: "first" })),
		);
	});

	it("hides the nodes of a type that holds itself, and needs both of two rules", () => {
		const { onServer, onClient, settle } = propertyGame<unknown>((B) => {
			const fields = B.struct({
				n: B.uint8,
				children: B.map(
					B.string,
					B.lazy(() => node),
				),
			});
			const node: DataType<unknown> = B.visibleTo(
				B.visibleTo(fields, (_, { n }) => n % 2 === 0),
				(_, { n }) => n % 3 === 0,
			);
			return { value: fields, default: { n: 1, children: {} } };
		});
		const tree = (n: number, children = {}) => ({ n, children });
		onServer.at("children").set({ a: tree(6, { b: tree(2), c: tree(12) }), d: tree(3, { e: tree(6) }) });
		settle();
		expectEqual(onClient.get(), tree(1, { a: tree(6, { c: tree(12) }) }));
	});

	it("gives a traffic profile what was sent", () => {
		const { server, onServer, settle } = partyGame();
		const stop = server.Bytelane.startProfile();
		onServer.at("red", "chat").insert("x".rep(100));
		settle();
		const { members, text } = stop();
		expectEqual([members.get("Net.It")!.messages, mentions(text, "chat"), server.warnings], [1, true, []]);
	});

	it("uses compiled codecs on both sides, for what clients have", () => {
		const build = (B: Bytelane) => {
			const value = B.struct({
				coins: B.uint8,
				strikes: B.serverOnly(B.uint8),
				rank: B.visibleTo(B.uint8, () => true),
			});
			return B.defineNamespace("Net", () => ({
				It: B.defineProperty({ value, default: { coins: 0, strikes: 0, rank: 0 } }),
			})).It;
		};
		const compiling = createGame(0).server.Bytelane;
		build(compiling);
		const source = compiling.compile();
		const { server, clients, define, settle } = createGame(1);
		for (const peer of [server, clients[0]]) peer.Bytelane.useCompiled(evaluate(peer, source));
		const net = define(build);
		net.server.set({ coins: 1, strikes: 2, rank: 3 });
		settle();
		expectEqual([net.clients[0].get(), server.warnings, clients[0].warnings], [{ coins: 1, rank: 3 }, [], []]);
	});

	it("is just its type in a save", () => {
		const B = createGame(0).server.Bytelane;
		const value = { notes: ["a"], pets: new Map([["rex", 1]]) };
		const plain = B.defineFormat([
			{ value: B.struct({ notes: B.array(B.string), pets: B.map(B.string, B.uint8) }) },
		]);
		const hiding = B.defineFormat([
			{
				value: B.struct({
					notes: B.serverOnly(B.array(B.string)),
					pets: B.map(
						B.string,
						B.visibleTo(B.uint8, () => false),
					),
				}),
			},
		]);
		expectEqual([hiding.save(value), hiding.load(plain.save(value))], [plain.save(value), value]);
	});

	it("is refused where it would be sent all the same", () => {
		const B = createGame(0).server.Bytelane;
		const hiding = B.struct({ secret: B.serverOnly(B.uint8) });
		const makers: ((value: DataType<{ inner: unknown }>) => unknown)[] = [
			(value) => B.definePacket({ value }),
			(value) => B.defineQuery({ request: value, response: B.nothing }),
			(value) => B.defineQuery({ request: B.nothing, response: value }),
			(value) => B.defineEntities({ value }),
			(value) => B.defineTopic("News", { value }),
		];
		for (const make of makers) {
			expectError(() => make(B.struct({ inner: hiding })), "only a property obeys");
			expectError(
				() => B.defineNamespace("Net", () => ({ It: make(B.struct({ inner: B.lazy(() => hiding) })) })),
				"only a property obeys",
			);
		}
	});

	it("is refused where it could not be left out", () => {
		const B = createGame(0).server.Bytelane;
		const hidden = B.serverOnly(B.uint8);
		const same = <T>(value: T) => value;
		const places: [() => DataType<unknown>, string][] = [
			[() => hidden, "the whole value"],
			[() => B.array(B.lazy(() => hidden)), "directly inside array()"],
			[() => B.struct({ a: B.optional(hidden) }), "directly inside optional()"],
			[() => B.struct({ a: B.bounded(hidden, { max: 1 }) }), "directly inside bounded()"],
			[() => B.set(B.struct({ hidden })), "in a key"],
			[() => B.transform(B.struct({ hidden }), same, same), "inside a transform"],
			[() => B.union("kind", { a: B.struct({ kind: B.serverOnly(B.literal("a")) }) }), "a union's tag"],
			[() => B.union("kind", { a: B.serverOnly(B.struct({})) }), "cannot be hidden by itself"],
		];
		for (const [make, place] of places) {
			expectError(
				() => B.defineNamespace("Net", () => ({ It: B.defineProperty({ value: make(), default: undefined }) })),
				place,
			);
		}
	});
};
