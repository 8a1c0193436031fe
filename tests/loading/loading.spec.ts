/// <reference types="@rbxts/testez/globals" />
import type { Peer } from "../../testing";
import { Bytelane, createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { mentions, packetGame, record } from "../support/networkGames";

const MOST_MODULES = 130;
const LIBRARY = "ReplicatedStorage.Bytelane";

const modulesOf = (peer: Peer) =>
	peer.loadedModules().filter((name) => mentions(name, LIBRARY) || mentions(name, "rbxts_include"));
const among = (peer: Peer, ...parts: string[]) =>
	modulesOf(peer).filter((name) => parts.some((part) => mentions(name, part)));

/** Calls `call` where a yield would raise. */
function withoutYielding(call: () => unknown) {
	return (setmetatable({}, { __index: () => call() }) as { result: unknown }).result;
}

export = () => {
	it(`loads at most ${MOST_MODULES} modules on either side of a game of packets, and no feature that it does not use`, () => {
		const { server, client, onServer, onClient, settle } = packetGame((B) => ({
			value: B.struct({ at: B.vec3, who: B.optional(B.player), words: B.array(B.string) }),
		}));
		const heard = [record(onServer), record(onClient)];
		onClient.send({ at: Vector3.one, words: ["x".rep(200)] });
		onServer.sendToAll({ at: Vector3.one, who: client.player, words: [] });
		settle();
		expectEqual(
			heard.map((list) => list.size()),
			[1, 1],
		);
		for (const peer of [server, client]) {
			assert(modulesOf(peer).size() <= MOST_MODULES, `${peer.name} loads ${modulesOf(peer).size()}`);
			const features = [
				".state.",
				".topics.",
				".profile.",
				".compiler.",
				".compat.",
				".storage.",
				".query.",
				".inspect",
			];
			expectEqual(among(peer, ...features), []);
		}
		expectEqual([among(server, ".transport.client"), among(client, ".transport.server")], [[], []]);
	});

	it("loads no server code on a client, whatever the game uses", () => {
		const base = createGame(1);
		base.define((B) => {
			B.startProfile()();
			return B.defineNamespace("Net", () => ({
				Ask: B.defineQuery({ request: B.uint8, response: B.uint8 }),
				AskClient: B.defineQuery({ request: B.uint8, response: B.uint8, from: "server" }),
			}));
		});
		expectEqual(among(base.clients[0], ".server", "askClient"), []);
	});

	it("yields in no first call of a feature", () => {
		const calls: Array<(B: Bytelane) => unknown> = [
			(B) => B.defineQuery({ request: B.uint8, response: B.uint8 }),
			(B) => B.defineProperty({ value: B.uint8, default: 0 }),
			(B) => B.defineEntities({ value: B.struct({ health: B.uint8 }) }),
			(B) => B.defineFormat([{ value: B.uint8 }]),
			(B) => B.BitBuffer(),
			(B) => B.Bolt.BufferWriter.new(4),
			(B) => B.ByteNet,
			(B) => B.compile(),
			(B) => B.startProfile(),
			(B) => B.stats(),
		];
		const { server, clients } = createGame(1);
		for (const { run, Bytelane } of [server, clients[0]])
			for (const call of calls) expect(run(() => withoutYielding(() => call(Bytelane)))).to.be.ok();
	});

	it("encodes, saves and packs bits for the first time in a parallel phase", () => {
		const actor = createGame(0).server.addActor();
		const B = actor.require<Bytelane>(LIBRARY);
		const results = actor.runParallel(() => {
			const Item = B.struct({ name: B.string, tint: B.color3, extra: B.auto });
			const item = { name: "axe", tint: new Color3(1, 0, 0), extra: [1, 2] };
			const [format, bits] = [B.defineFormat([{ value: B.uint8 }]), B.BitBuffer()];
			bits.writeUInt8(9);
			const failure = pcall(() => B.encode(B.uint8, 300))[1];
			return [
				B.decode(Item, B.encode(Item, item)[0]).name,
				format.load(format.save(7)),
				bits.readUInt8(),
				mentions(tostring(failure), "300"),
			];
		});
		expectEqual(results, ["axe", 7, 9, true]);
	});
};
