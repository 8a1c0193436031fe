/// <reference types="@rbxts/testez/globals" />
import { Bytelane, createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { countTo, recordViolations } from "../support/networkGames";
import { seededRandom } from "../support/seededRandom";

const NAMES = [
	"Fixed",
	"Other",
	"Text",
	"Listed",
	"Boxed",
	"Changed",
	"Named",
	"Fast",
	"FastBoxed",
	"Latest",
	"LatestText",
] as const;
const FIXED = ["Fixed", "Other", "Fast", "Latest"] as const;
const isReliable = (name: string) => NAMES.indexOf(name as never) < 7;

function defineNet(B: Bytelane, padding: number) {
	// Ids of two bytes.
	B.defineNamespace(
		"Padding",
		() => new Map(countTo(padding).map((index) => [`P${index}`, B.definePacket({ value: B.bool })])),
	);
	const fixed = B.struct({ n: B.uint16 });
	const text = B.struct({ n: B.uint16, text: B.string });
	const boxed = B.struct({ n: B.uint16, text: B.unknown, at: B.inst });
	const same = (value: { n: number; text: string }) => value;
	return B.defineNamespace("Net", () => ({
		Fixed: B.definePacket<unknown>({ value: fixed }),
		Other: B.definePacket<unknown>({ value: fixed }),
		Text: B.definePacket<unknown>({ value: text }),
		Listed: B.definePacket<unknown>({ value: B.struct({ n: B.uint16, text: B.optional(B.string) }) }),
		Boxed: B.definePacket<unknown>({ value: boxed }),
		Changed: B.definePacket<unknown>({ value: B.transform(text, same, same) }),
		Named: B.definePacket<unknown>({ value: B.struct({ n: B.uint16, text: B.string, who: B.player }) }),
		Fast: B.definePacket<unknown>({ value: fixed, reliabilityType: "unreliable" }),
		FastBoxed: B.definePacket<unknown>({ value: boxed, reliabilityType: "unreliable" }),
		Latest: B.definePacket<unknown>({ value: fixed, reliabilityType: "sequenced" }),
		LatestText: B.definePacket<unknown>({ value: text, reliabilityType: "sequenced" }),
	}));
}

export = () => {
	for (const seed of countTo(6)) {
		it(`delivers any mix of packets and audiences in order, and counts it alike on both sides, seed ${seed}`, () => {
			const random = seededRandom(seed);
			const base = createGame(3);
			base.server.Bytelane.configure({ maxBatchBytes: random.pick([500, 2 ** 20]) });
			const violations = recordViolations(base);
			const { server, clients } = base.define((B) => defineNet(B, seed % 2 === 0 ? 60 : 0));
			const players = base.clients.map(({ player }) => player);
			// By receiver, with the server last, and by remote.
			const [expected, heard] = [1, 2].map(() =>
				countTo(4).map(() => [new Array<string>(), new Array<string>()]),
			);
			[...clients, server].forEach((net, index) => {
				for (const name of NAMES) {
					net[name].listen((value) => {
						const { n, text, who } = value as { n: number; text: string; who?: Player };
						heard[index][isReliable(name) ? 0 : 1].push(`${name} ${n} ${text} ${who?.Name}`);
					});
				}
			});
			let name = random.pick(NAMES);
			for (const n of countTo(500)) {
				if (random.chance(0.7))
					name = random.pick<(typeof NAMES)[number]>(random.chance(seed / 6) ? FIXED : NAMES);
				const value = {
					n,
					text: FIXED.includes(name as never) ? undefined : "x".rep(random.pick([0, 3, 3, 110, 126, 300])),
					who: name === "Named" ? players[n % 3] : undefined,
				};
				const one = random.integer(0, 2);
				const others = [0, 1, 2].filter((index) => index !== one);
				const [send, audience] = random.pick<[() => void, number[]]>([
					[
						() =>
							clients[0][name].send({ ...value, who: value.who && base.clients[0].replicaOf(value.who) }),
						[3],
					],
					[() => server[name].sendToAll(value), [0, 1, 2]],
					[() => server[name].sendTo(value, players[one]), [one]],
					[() => server[name].sendToAllExcept(value, players[one]), others],
					[() => server[name].sendToList(value, [players[one], players[one]]), [one]],
				]);
				send();
				for (const index of audience)
					expected[index][isReliable(name) ? 0 : 1].push(`${name} ${n} ${value.text} ${value.who?.Name}`);
				if (random.chance(random.pick([0.02, 0.3]))) base.world.step();
			}
			base.settle();
			expectEqual([heard, violations, base.world.errors], [expected, [], []]);

			const sent = base.server.Bytelane.stats().packets;
			for (const member of NAMES) {
				const received = base.clients.map((client) => client.Bytelane.stats().packets.get(`Net.${member}`)!);
				const sum = (counter: keyof (typeof received)[number]) =>
					received.reduce((total, traffic) => total + traffic[counter], 0);
				const [messagesOut, bytesOut, messagesIn, bytesIn] = [
					sum("messagesIn"),
					sum("bytesIn"),
					sum("messagesOut"),
					sum("bytesOut"),
				];
				expectEqual(sent.get(`Net.${member}`), { messagesOut, bytesOut, messagesIn, bytesIn }, member);
			}
		});
	}
};
