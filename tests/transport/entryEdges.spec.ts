/// <reference types="@rbxts/testez/globals" />
import type { Limits } from "../../src/transport/limits";
import { Bytelane, createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { countTo, recordViolations } from "../support/networkGames";
import { seededRandom } from "../support/seededRandom";

const LIMITS: Array<Partial<Limits>> = [
	{},
	{ maxBatchBytes: 32 },
	{ maxBatchBytes: 100, messagesPerSecond: 900 },
	{ burstBytes: 2000, bytesPerSecond: 8000 },
	{ maxBatchMemory: 2 ** 17, memoryPerSecond: 2 ** 20 },
	{ maxBatchBytes: math.huge, messagesPerSecond: math.huge, maxBatchMemory: math.huge, memoryPerSecond: math.huge },
];
const RELIABLE = ["A", "B", "Boxed"] as const;
const SEQUENCED = ["C", "D"] as const;

const defineNet = (B: Bytelane) =>
	B.defineNamespace("Net", () => ({
		A: B.definePacket<unknown>({ value: B.uint8 }),
		B: B.definePacket<unknown>({ value: B.uint8 }),
		Boxed: B.definePacket<unknown>({ value: B.unknown }),
		C: B.definePacket<unknown>({ value: B.uint8, reliabilityType: "sequenced" }),
		D: B.definePacket<unknown>({ value: B.uint8, reliabilityType: "sequenced" }),
	}));

export = () => {
	// The entries of A and B differ in length: an id takes a second byte at 64, and a third at 8,192.
	for (const firstId of [63, 8191]) {
		it(`carries runs of one-byte entries of every length, from the id ${firstId}, under changing limits`, () => {
			const base = createGame(2, { signals: firstId === 63 ? "deferred" : "immediate" });
			const B = base.server.Bytelane;
			const filler = B.definePacket({ value: B.nothing });
			B.defineNamespace("Filler", () => new Map(countTo(firstId - 2).map((index) => [`P${index}`, filler])));
			const { server, clients } = base.define(defineNet);
			const [random, violations] = [seededRandom(firstId), recordViolations(base)];
			const logs = [server, clients[0]].map((net) => {
				const log = { sent: new Array<string>(), heard: new Array<string>(), sequenced: 0 };
				for (const name of RELIABLE) net[name].listen((value) => log.heard.push(`${name} ${value}`));
				for (const name of SEQUENCED) net[name].listen(() => (log.sequenced -= 1));
				return log;
			});
			const send = (name: keyof typeof server, value: number) => {
				clients[0][name].send(value);
				if (random.chance()) server[name].sendToAll(value);
				else server[name].sendTo(value, base.clients[0].player);
			};
			for (const limits of LIMITS) {
				B.configure({ burstBytes: 2 ** 20, maxBatchBytes: 2 ** 20, messagesPerSecond: 15000 });
				B.configure(limits);
				base.settle();
				for (const length of [1, 2, 3, 4, 5, 16, 17, 191, 192, 193, 260]) {
					for (const index of countTo(length + 1)) {
						const name = index > length ? random.pick(RELIABLE) : RELIABLE[index % 2];
						send(name, index % 256);
						for (const { sent } of logs) sent.push(`${name} ${index % 256}`);
					}
					for (const index of countTo(length % 24)) send(SEQUENCED[index % 2], index);
					for (const log of logs) log.sequenced += length % 24;
					base.world.step(2);
				}
				base.world.stepUntil(() => logs.every(({ sent, heard }) => heard.size() >= sent.size()), 10);
			}
			for (const { sent, heard, sequenced } of logs) expectEqual([heard, sequenced], [sent, 0]);
			expectEqual([violations, base.world.errors], [[], []]);
			for (const name of [...RELIABLE, ...SEQUENCED]) {
				const [theirs, ours] = [base.clients[0].Bytelane, B].map((it) =>
					it.stats().packets.get(`Net.${name}`)!,
				);
				expectEqual([ours.messagesIn, ours.bytesIn], [theirs.messagesOut, theirs.bytesOut]);
				const other = base.clients[1].Bytelane.stats().packets.get(`Net.${name}`)!;
				expectEqual(
					[ours.messagesOut, ours.bytesOut],
					[theirs.messagesIn + other.messagesIn, theirs.bytesIn + other.bytesIn],
				);
			}
		});
	}
};
