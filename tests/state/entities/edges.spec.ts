/// <reference types="@rbxts/testez/globals" />
import { createWorld, type Peer } from "../../../testing";
import type { Bytelane } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { mentions } from "../../support/networkGames";
import { callsAtRest, entityGame, mobAt, mobGame, mobType } from "./entityGame";

export = () => {
	it("holds a smooth value until the next when either is infinite or NaN", () => {
		const { onServer, onClient, world } = entityGame((B) => ({
			value: B.struct({ number: B.float64, vector: B.vec3, flat: B.vec2, pose: B.cframe }),
			smooth: ["number", "vector", "flat", "pose"],
		}));
		for (const [from, to] of [
			[math.huge, 5],
			[5, -math.huge],
			[-math.huge, math.huge],
			[0 / 0, 5],
		]) {
			const drawn = new Set<string>();
			for (const frame of $range(1, 60)) {
				const x = frame <= 40 ? from : to;
				onServer.set(1, {
					number: x,
					vector: new Vector3(x, 1, 1),
					flat: new Vector2(x, 1),
					pose: new CFrame(x, 1, 1),
				});
				world.step();
				if (frame < 30) continue;
				for (const { number, vector, flat, pose } of [
					onClient.sample(1)!,
					onServer.rewind(1, onClient.viewTime())!,
				]) {
					drawn.add(`${number} ${vector.X} ${flat.X} ${pose.X} ${vector.Y}`);
				}
			}
			expectEqual([...drawn].sort(), [from, to].map((x) => `${x} ${x} ${x} ${x} 1`).sort());
		}
	});

	it("sends a Font that was changed in place, and shares none with the game", () => {
		const { onServer, onClient, settle, world } = entityGame((B) => ({
			value: B.struct({ font: B.font, auto: B.auto, any: B.unknown, list: B.unknown }),
		}));
		const font = new Font("rbxassetid://1");
		const fontsIn = (set: typeof onServer) => {
			const { font, auto, any, list } = set.get(1)!;
			return [font, auto, any, (list as Font[])[0]] as Font[];
		};
		const expectBold = (isBold: boolean) => {
			for (const set of [onServer, onClient])
				expectEqual(
					fontsIn(set).map(({ Bold }) => Bold),
					table.create(4, isBold),
				);
		};
		onServer.set(1, { font, auto: font, any: font, list: [font] });
		settle();
		for (const given of [font, ...fontsIn(onServer), ...fontsIn(onClient)]) given.Bold = true;
		expectBold(false);
		onServer.set(1, { font, auto: font, any: font, list: [font] });
		settle();
		expectBold(true);
		onServer.set(1, { font, auto: font, any: font, list: [font] });
		expect(callsAtRest(world)).to.equal(0);
	});

	it("samples and rewinds in a parallel phase", () => {
		const world = createWorld({ place: game, runScripts: false });
		const build = (B: Bytelane) =>
			B.defineNamespace("Net", () => ({ It: B.defineEntities({ value: mobType(B), smooth: ["position"] }) })).It;
		const defineInActor = (peer: Peer) => {
			const actor = peer.addActor();
			const B = actor.require<Bytelane>("ReplicatedStorage.Bytelane");
			return { actor, set: peer.run(() => build(B)) };
		};
		const [server, client] = [defineInActor(world.server), defineInActor(world.addPlayer())];
		server.set.set(1, mobAt(1));
		world.advance(1);
		const time = client.actor.runParallel(() => client.set.viewTime());
		expectEqual(
			client.actor.runParallel(() => client.set.sample(1)),
			mobAt(1),
		);
		expectEqual(
			server.actor.runParallel(() => server.set.rewind(1, time)),
			mobAt(1),
		);
	});

	it("goes on drawing on a client that has lost its server", () => {
		const { onServer, onClient, client, world, settle } = mobGame();
		onServer.set(1, mobAt(1));
		settle();
		const before = onClient.viewTime();
		client.leave();
		world.advance(2);
		expectEqual(onClient.sample(1), mobAt(1));
		expect(onClient.viewTime() - before).to.be.near(2, 0.1);
	});

	it("warns once for each place of an argument that it ignores, and does what it did", () => {
		const { onServer, onClient, server, client, settle } = mobGame();
		const player = client.player;
		const loosely = (method: unknown) => method as Callback;
		for (const _ of $range(1, 2)) {
			loosely(onServer.set)(1, mobAt(1), player);
			loosely(onServer.update)(1, { health: 5 }, player);
			loosely(onServer.teleport)(1, { yaw: 0 }, player);
			loosely(onServer.remove)(2, player);
			loosely(onServer.get)(1, player);
			loosely(onServer.ids)(player);
			loosely(onServer.rewind)(1, 0, player);
			loosely(onServer.setFocus)(player, Vector3.zero, 50);
			loosely(onServer.setAudience)(1, { only: [player] }, player);
			settle();
			expectEqual(loosely(onClient.sample)(1, 0.5), { ...mobAt(1), health: 5 });
			loosely(onClient.get)(1, "health");
			loosely(onClient.onChanged)(() => {}, 1);
			expectEqual(onClient.ids().mapFiltered(onClient.sample), onServer.ids().mapFiltered(onServer.get));
		}
		const methodsIn = (warnings: string[]) =>
			warnings.mapFiltered((line) => line.match("Net%.It%.(%a+) ignores")[0]).join(" ");
		expect(methodsIn(server.warnings)).to.equal("set update teleport remove get ids rewind setFocus setAudience");
		expect(methodsIn(client.warnings)).to.equal("sample get onChanged");
		expect(mentions(server.warnings[0], "setAudience(id, { only = players })")).to.equal(true);
	});
};
