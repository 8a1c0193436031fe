/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { countTo, mentions, packetGame, record, recordViolations, taskOf } from "../support/networkGames";
import { seededRandom } from "../support/seededRandom";
import { batchOf, FIRST_ID, remotesOf, varint } from "./rawClient";
import { entriesInCall } from "../../src/transport/watching";
import type { DataType } from "../../src/codec/schema/Schema";

const [FLOAT, LIST, NOTICE, TARGET, TREE, UNTYPED, SEQUENCED, PROPERTY, REQUEST, REPLY] = countTo(
	FIRST_ID + 9,
	FIRST_ID,
);
const ONE = string.pack("<f", 1);
const bytesOf = (...bytes: number[]) => string.char(...bytes);

function hostileGame() {
	const base = createGame(2);
	const nets = base.define((B) => {
		const tree: DataType<unknown> = B.array(B.lazy(() => tree));
		// Named so that their ids are in the order above.
		return B.defineNamespace("Net", () => ({
			A: B.definePacket<unknown>({ value: B.float32 }),
			B: B.definePacket<unknown>({ value: B.array(B.struct({ name: B.string, on: B.optional(B.bool) })) }),
			C: B.definePacket({ value: B.uint8, from: "server" }),
			D: B.definePacket<unknown>({ value: B.player }),
			E: B.definePacket<unknown>({ value: tree }),
			F: B.definePacket<unknown>({ value: B.unknown }),
			G: B.definePacket<unknown>({ value: B.uint8, reliabilityType: "sequenced" }),
			Property: B.defineProperty({ value: B.uint8, default: 0 }),
			Query: B.defineQuery({ request: B.uint8, response: B.uint8 }),
		}));
	});
	const [intruder, honest] = base.clients;
	const reached = new Array<defined>();
	const fromHonest = new Array<defined>();
	const { A, B, C, D, E, F, G, Query } = nets.server;
	const note = (data: unknown, player?: Player) => (player === honest.player ? fromHonest : reached).push([data]);
	for (const packet of [A, B, C, D, E, F, G]) packet.listen(note);
	Query.listen(note);
	return { ...base, nets, intruder, reached, fromHonest, violations: recordViolations(base), ...remotesOf(intruder) };
}

function nested(depth: number): unknown {
	return depth === 0 ? 1 : [nested(depth - 1)];
}

export = () => {
	it("accepts a batch made by hand, so that the refusals below mean something", () => {
		const { reliable, intruder, reached, violations, settle } = hostileGame();
		reliable.FireServer(
			batchOf([FLOAT, ONE, 0], [TARGET, "", 1], [TREE, bytesOf(1, 0), 0], [REQUEST, bytesOf(0, 7), 0]),
			[[intruder.localPlayer]],
		);
		settle();
		expectEqual([reached, violations], [[[1], [intruder.player], [[[]]], [7]], []]);
	});

	it("refuses and reports each kind of bad call, on every remote, and delivers another player's messages", () => {
		const net = hostileGame();
		const workspace = net.intruder.find("Workspace");
		const nan = string.pack("<f", 0 / 0);
		const cases: Array<[label: string, kind: string, bytes?: unknown, boxes?: unknown]> = [
			["no arguments", "malformed"],
			["a string", "malformed", "text"],
			["a table", "malformed", { size: 1 }],
			["an Instance", "malformed", workspace],
			["an empty buffer", "malformed", buffer.create(0)],
			["a number for references", "malformed", batchOf([FLOAT, ONE]), 5],
			["a string for a reference", "malformed", batchOf([UNTYPED, "", 1]), "x".rep(500)],
			["more references than a call has", "malformed", batchOf([TARGET, "", 5]), workspace],
			["references in a list, without boxes", "malformed", batchOf([TARGET, "", 1]), [workspace]],
			["a megabyte of zeros", "malformed", buffer.create(1000000)],
			["more than a batch", "batchSize", buffer.create(2 ** 20 + 1)],
			["references larger than a batch", "batchSize", batchOf([UNTYPED, "", 1]), [["x".rep(2 ** 20)]]],
			["a truncated value", "malformed", batchOf([FLOAT, ONE.sub(1, 3)])],
			["an entry longer than the batch", "malformed", buffer.fromstring(bytesOf(FLOAT * 2, 100, FLOAT * 2 + 1))],
			["an unknown id", "unknownId", batchOf([999, ONE])],
			["a server-only packet", "direction", batchOf([NOTICE, "x"])],
			["a forged reply", "direction", batchOf([REPLY, bytesOf(0, 1)])],
			["a sequenced packet without a number", "direction", batchOf([SEQUENCED, "x"])],
			["a change to a property", "malformed", batchOf([PROPERTY, bytesOf(1, 9)])],
			["a reference of the wrong class", "malformed", batchOf([TARGET, "", 1]), [[workspace]]],
			["a reference of the wrong type", "malformed", batchOf([TARGET, "", 1]), [[{ ClassName: "Player" }]]],
			["a missing reference", "malformed", batchOf([TARGET, ""])],
			["a spare reference", "malformed", batchOf([FLOAT, ONE, 1]), [[1]]],
			["NaN", "malformed", batchOf([FLOAT, nan])],
			["NaN in a reference", "malformed", batchOf([UNTYPED, "", 1]), [[{ at: 0 / 0 }]]],
			["a billion items", "malformed", batchOf([LIST, varint(1e9)])],
			["a four-byte length", "malformed", batchOf([LIST, varint(2 ** 28 - 1) + "x".rep(100)])],
			["deep nesting", "malformed", batchOf([TREE, bytesOf(1).rep(900) + bytesOf(0)])],
			["deep nesting in a reference", "malformed", batchOf([UNTYPED, "", 1]), [[nested(65)]]],
		];
		for (const route of ["reliable", "unreliable", "invoke"] as const) {
			for (const [label, kind, bytes, boxes] of cases) {
				// The engine itself drops a large unreliable call.
				if (route === "unreliable" && (kind === "batchSize" || label === "a megabyte of zeros")) continue;
				net.violations.clear();
				net.fromHonest.clear();
				const job = net.intruder.spawn(() =>
					route === "invoke" ? net.invoke.InvokeServer(bytes, boxes) : net[route].FireServer(bytes, boxes),
				);
				net.nets.clients[1].A.send(2);
				net.world.advance(label === "a megabyte of zeros" ? 4 : 0.05);
				const outcome = [net.reached, net.fromHonest, net.world.errors, job.done, job.failure ?? "none"];
				expectEqual(outcome, [[], [[2]], [], true, "none"], `${label}, ${route}`);
				expectEqual(
					net.violations.map(({ player }) => player),
					[net.intruder.player],
					`${label}, ${route}`,
				);
				if (route === "reliable") expectEqual(net.violations[0].kind, kind, label);
			}
		}
		expect(net.nets.server.Property.get()).to.equal(0);
	});

	it("throws nothing for truncated and mutated batches, and delivers or reports each", () => {
		const net = hostileGame();
		let original = "";
		const stop = net.world.intercept(({ args }) => {
			original = buffer.tostring(args[0] as buffer);
			return false;
		});
		const { A, B, E, Query } = net.nets.clients[0];
		A.send(1);
		net.intruder.spawn(() => Query.tryInvoke(1));
		E.send([[[]], []]);
		B.send([{ name: "first", on: true }, { name: "second" }]);
		net.settle();
		stop();

		const entries = entriesInCall(buffer.fromstring(original), [])!;
		const ends = entries.map(({ finish }) => finish);
		const fire = (bytes: buffer) => {
			net.violations.clear();
			net.reached.clear();
			net.reliable.FireServer(bytes);
			net.world.step();
		};
		for (const length of countTo(original.size() - 1)) {
			fire(buffer.fromstring(original.sub(1, length)));
			// The messages before the cut arrive. Cut between two entries, the rest is a sound batch.
			const whole = ends.filter((finish) => finish <= length).size();
			expectEqual(
				[net.violations.size(), net.reached.size()],
				[ends.includes(length) ? 0 : 1, whole],
				`${length} bytes`,
			);
		}
		const random = seededRandom(1);
		for (const _ of countTo(1500)) {
			const bytes = buffer.fromstring(original);
			for (const _ of $range(1, random.integer(1, 3))) {
				buffer.writeu8(
					bytes,
					random.integer(0, original.size() - 1),
					random.integer(0, random.pick([24, 255])),
				);
			}
			fire(bytes);
			expect(net.violations.size() + net.reached.size() > 0).to.equal(true);
		}
		expectEqual(net.world.errors, []);
	});

	it("reports a transform that yields, rather than resume it in another player's batch", () => {
		let pause = () => 0;
		const slow = (value: number) => (value === 1 ? pause() : value);
		const net = packetGame((B) => ({ value: B.transform(B.uint8, (value: number) => value, slow) }), 2);
		pause = taskOf(net.server).wait;
		const [heard, violations] = [record(net.onServer), recordViolations(net)];
		net.onClients.forEach((packet, index) => packet.send(index + 1));
		net.settle();
		expectEqual([heard, violations.map(({ player }) => player)], [[2], [net.client.player]]);
	});

	it("reports a transform that throws, and delivers the messages around it", () => {
		const even = (value: number) => (value % 2 === 0 ? value : error("it is odd"));
		const net = packetGame((B) => ({ value: B.transform(B.uint8, (value: number) => value, even) }));
		const [heard, violations] = [record(net.onServer), recordViolations(net)];
		for (const value of [2, 3, 4]) net.onClient.send(value);
		net.settle();
		expectEqual(
			[heard, violations[0].name, mentions(violations[0].message, "it is odd")],
			[[2, 4], "Net.It", true],
		);
	});
};
