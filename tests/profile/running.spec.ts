/// <reference types="@rbxts/testez/globals" />
import { collectGarbage } from "../../testing/engine/runtime/collectGarbage";
import { Bytelane, createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { countTo, packetGame, record, recordViolations } from "../support/networkGames";
import { seededRandom } from "../support/seededRandom";
import { batchOf, FIRST_ID, remotesOf } from "../transport/rawClient";
import { bytesByField, startChecked, type Type } from "./profileGame";

const TRANSPORT = "ReplicatedStorage.Bytelane.transport";

/** Plays one seeded game, and gives all that a game could notice of it. */
function play(isProfiled: boolean) {
	const base = createGame(2, { network: { latency: 0.03, jitter: 0.03, loss: 0.1 } });
	const { world, server, clients, define } = base;
	const log = new Array<defined>();
	const noted = (B: Bytelane) =>
		B.transform(
			B.uint8,
			(value: number) => [log.push(`to ${value}`), value][1],
			(value) => [log.push(`from ${value}`), value][1],
		);
	const { server: net, clients: nets } = define((B) =>
		B.defineNamespace("Net", () => ({
			Flat: B.definePacket({ value: B.struct({ n: B.uint8 }) }),
			Limited: B.definePacket({ value: B.struct({ n: B.uint8 }), rateLimit: { perSecond: 5, burst: 2 } }),
			Ordered: B.definePacket({ value: B.struct({ n: B.uint8 }), reliabilityType: "sequenced" }),
			Turned: B.definePacket({ value: B.struct({ n: noted(B) }) }),
			Ask: B.defineQuery({ request: noted(B), response: noted(B) }),
			State: B.defineProperty({ value: B.map(B.string, B.struct({ n: noted(B) })), default: new Map() }),
			Mobs: B.defineEntities({ value: B.struct({ n: noted(B), x: B.uint8 }) }),
		})),
	);
	const names = ["Flat", "Limited", "Ordered", "Turned"] as const;
	const violations = recordViolations(base);
	world.intercept(({ args }) => {
		log.push([world.now(), args.n, args[0] as buffer]);
	});
	net.Ask.listen((value) => value);
	nets[0].State.observe((value) => log.push(table.clone(value)));
	nets[0].Mobs.onChanged((id, value) => log.push([id, value]));
	const random = seededRandom(3);
	let stops = new Array<() => unknown>();
	for (const frame of countTo(240)) {
		// Until now the reliable messages have been kept.
		if (frame === 30) {
			for (const side of [net, ...nets])
				for (const name of names) side[name].listen(({ n }) => log.push([world.now(), name, n]));
		}
		if (isProfiled && frame % 80 === 10) stops = [server, ...clients].map(startChecked);
		if (frame % 80 === 70) for (const stop of stops) stop();
		const n = random.integer(0, 255);
		net[random.pick(names)].sendToAll({ n });
		if (random.chance()) net[random.pick(names)].sendTo({ n }, clients[1].player);
		random.pick(nets)[random.pick(names)].send({ n });
		net.State.at(`key${n % 20}`).setShared({ n });
		// Several would be added in no fixed order.
		net.Mobs.set(1, { n, x: n });
		if (frame % 9 === 0) clients[0].spawn(() => log.push(nets[0].Ask.invoke(n)));
		if (frame % 50 === 0) remotesOf(clients[1]).reliable.FireServer(batchOf([FIRST_ID + 2, ""]));
		world.step();
	}
	const warnings = [server, ...clients].map((peer) => peer.warnings);
	const stats = [server, ...clients].map((peer) => peer.Bytelane.stats().packets);
	return {
		log,
		warnings,
		stats,
		errors: world.errors,
		violations: violations.map(({ kind, name }) => [kind, name!]),
	};
}

export = () => {
	it("changes no byte, delivery or violation, and runs no transform", () => {
		const plain = play(false);
		expectEqual([plain.log.size() > 2000, plain.violations.size() > 5, plain.errors], [true, true, []]);
		expectEqual(play(true), plain);
	});

	it("keeps profiles apart that nest or overlap, and gives the same report when stopped again", () => {
		const { server, onServer, onClient, settle } = packetGame((B) => ({
			value: B.struct({ a: B.uint8, b: B.uint16 }),
		}));
		const exchange = () => [onServer.sendToAll({ a: 1, b: 2 }), onClient.send({ a: 1, b: 2 }), settle()];
		const first = startChecked(server);
		exchange();
		const [inner, last] = [server.Bytelane.startProfile(), startChecked(server)];
		exchange();
		const report = inner();
		exchange();
		expectEqual(
			[bytesByField(first()), bytesByField(report)],
			[
				{ a: 6, b: 12 },
				{ a: 2, b: 4 },
			],
		);
		expect(inner()).to.equal(report);
		exchange();
		expectEqual(bytesByField(last()), { a: 6, b: 12 });
	});

	it("can be started and stopped by a listener in the middle of a batch", () => {
		const { client, onServer, onClient, settle, world } = packetGame((B) => ({ value: B.uint8 }));
		const heard = record(onClient);
		let stop: (() => unknown) | undefined;
		onClient.listen((value) => (value % 2 === 1 ? (stop = startChecked(client)) : stop!()));
		for (const value of countTo(4)) onServer.sendToAll(value);
		settle();
		expectEqual([heard, world.errors], [countTo(4), []]);
	});

	it("works under its own MicroProfiler label, and not at all once it has stopped", () => {
		const { server, client, onServer, onClient, settle } = packetGame((B) => ({ value: B.uint8 }));
		const exchange = () => {
			onServer.sendToAll(1);
			onClient.send(1);
			settle();
			return [server, client].map((peer) => peer.profileLabels().counts["Bytelane.profile"] ?? 0);
		};
		expectEqual(exchange(), [0, 0]);
		const stops = [server, client].map(startChecked);
		expectEqual(exchange(), [2, 2]);
		for (const stop of stops) stop();
		expectEqual(
			[exchange(), server.profileLabels().unbalanced, client.profileLabels().unbalanced],
			[[2, 2], [], []],
		);
	});

	it("leaves packets their fast path, which never asks for a profile, until it starts and once it has stopped", () => {
		const { server } = packetGame((B) => ({ value: B.struct({ n: B.uint8 }) }));
		const { gates } = server.require<typeof import("../../src/transport/server/peers")>(
			`${TRANSPORT}.server.peers`,
		);
		const { serving } = server.require<typeof import("../../src/transport/server/ship")>(
			`${TRANSPORT}.server.ship`,
		);
		const areFast = () => [
			gates.reliable!.routes.get(FIRST_ID)!.handler !== false,
			!typeIs(serving.remotes!.reliable, "table"),
		];
		expectEqual(areFast(), [true, true]);
		const [first, second] = [server.Bytelane.startProfile(), server.Bytelane.startProfile()];
		first();
		expectEqual(areFast(), [false, false]);
		second();
		expectEqual(areFast(), [true, true]);
	});

	it("outlasts garbage from a client", () => {
		const base = packetGame((B) => ({ value: B.array(B.oneOf([B.string, B.map(B.uint8, B.auto)])) }));
		const [heard, violations] = [record(base.onServer), recordViolations(base)];
		const random = seededRandom(5);
		const stop = startChecked(base.server);
		for (const _ of countTo(1500)) {
			const bytes = countTo(random.integer(1, 6)).map(() => string.char(random.integer(0, 3)));
			remotesOf(base.client).reliable.FireServer(batchOf([FIRST_ID, bytes.join("")]));
			base.world.step();
		}
		expectEqual([heard.size() > 20, violations.size() > 20, base.world.errors], [true, true, []]);
		expectEqual(bytesByField(stop()).has("(not sampled)"), false);
	});

	it("takes no more memory for running longer, whatever the values", () => {
		const { server, world, onServer, onClient } = packetGame((B) => {
			const tree: Type = B.struct({
				left: B.optional(B.lazy(() => tree)),
				right: B.optional(B.lazy(() => tree)),
			});
			return { value: B.struct({ text: B.string, keyed: B.map(B.string, B.float64), any: B.auto, tree }) };
		});
		for (const side of [onServer, onClient]) side.listen(() => {});
		const random = seededRandom(2);
		const grow = (depth: number): object =>
			depth === 0 ? {} : { [random.pick(["left", "right"])]: grow(depth - 1) };
		const run = (frames: number) => {
			for (const _ of $range(1, frames)) {
				const keyed = new Map([[random.text(40), random.number()]]);
				const value = { text: random.text(100), keyed, any: { [random.text(9)]: 1 }, tree: grow(12) };
				onServer.sendToAll(value);
				onClient.send(value);
				world.step();
			}
			return collectGarbage();
		};
		const stop = startChecked(server);
		const before = run(300);
		// The strings alone would take 700 KB.
		expect(run(2500) - before < 40).to.equal(true);
		stop();
	});
};
