/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { countTo, packetGame, record, recordViolations, stall, taskOf } from "../support/networkGames";
import { seededRandom } from "../support/seededRandom";

const KIB = 1024;

export = () => {
	it("loses nothing of 2 MB sent in one frame, on a bad network", () => {
		const net = packetGame((B) => ({ value: B.tuple([B.uint16, B.string]) }), 1, {
			network: { latency: 0.1, jitter: 0.1, loss: 0.1 },
		});
		const [heard, violations] = [record(net.onServer), recordViolations(net)];
		for (const index of countTo(2048)) net.onClient.send([index, "x".rep(KIB)]);
		net.world.advance(8);
		expectEqual([heard.map(([index]) => index), violations], [countTo(2048), []]);
	});

	it("loses nothing of 50,000 messages sent in one frame", () => {
		const net = packetGame((B) => ({ value: B.uint16 }));
		const [heard, violations] = [record(net.onServer), recordViolations(net)];
		for (const index of countTo(50000)) net.onClient.send(index);
		net.world.advance(3);
		expectEqual([heard, violations], [countTo(50000), []]);
	});

	for (const [size, perFrame] of [
		[4 * KIB, 1],
		[0, 200],
	]) {
		it(`loses nothing when a stall bunches eight seconds of ${size > 0 ? "bytes" : "messages"}`, () => {
			const net = packetGame((B) => ({ value: B.string }));
			const [heard, violations] = [record(net.onServer), recordViolations(net)];
			stall(net, "toServer", 8);
			for (const _ of countTo(600)) {
				for (const _ of $range(1, perFrame)) net.onClient.send("x".rep(size));
				net.world.step();
			}
			net.world.advance(8);
			expectEqual([heard.size(), violations], [600 * perFrame, []]);
		});
	}

	it("raises once 8 MiB is queued, delivers all that it accepted, and then accepts more", () => {
		const net = packetGame((B) => ({ value: B.string }));
		const heard = record(net.onServer);
		// Its length takes three bytes, and its entry's head four.
		const text = "x".rep(64 * KIB - 7);
		for (const _ of countTo(128)) net.onClient.send(text);
		expectError(() => net.onClient.send(""), "Net.It", "queue is full");
		net.world.advance(30);
		net.onClient.send(text);
		net.world.advance(1);
		expect(heard.size()).to.equal(129);
	});

	it("keeps reliable messages apart from a flood of unreliable ones", () => {
		const base = createGame(1);
		base.server.Bytelane.configure({ bytesPerSecond: KIB, burstBytes: 4 * KIB });
		const { server, clients } = base.define((B) =>
			B.defineNamespace("Net", () => ({
				Sure: B.definePacket({ value: B.string }),
				Fast: B.definePacket({ value: B.string, reliabilityType: "unreliable" }),
			})),
		);
		const [sure, fast] = [record(server.Sure), record(server.Fast)];
		recordViolations(base);
		for (const _ of countTo(20)) clients[0].Fast.send("x".rep(900));
		base.settle();
		for (const _ of countTo(4)) clients[0].Sure.send("x".rep(900));
		base.settle();
		expectEqual([sure.size(), fast.size()], [4, 4]);
	});

	for (const seed of countTo(6)) {
		it(`never breaks random limits with random traffic and stalls, seed ${seed}`, () => {
			const random = seededRandom(seed);
			const base = createGame(1, { seed, network: { latency: 0.03, jitter: 0.05, loss: 0.1 } });
			const maxBatchBytes = random.pick([64, 300, 2000]);
			base.server.Bytelane.configure({
				maxBatchBytes,
				burstBytes: maxBatchBytes * random.pick([1, 3]),
				bytesPerSecond: random.pick([500, 5000]),
				messagesPerSecond: random.pick([15, 200]),
				maxQueriesInFlight: random.pick([1, 5]),
			});
			const violations = recordViolations(base);
			const { server, clients } = base.define((B) =>
				B.defineNamespace("Net", () => ({
					Plain: B.definePacket<unknown>({ value: B.string }),
					Boxed: B.definePacket<unknown>({ value: B.unknown }),
					Ask: B.defineQuery({ request: B.string, response: B.nothing, timeout: 600 }),
					Now: B.defineQuery({ request: B.string, response: B.nothing, timeout: 600, batched: false }),
				})),
			);
			let arrived = 0;
			const tasks = taskOf(base.server);
			const count = () => {
				arrived += 1;
				tasks.wait(0.05);
			};
			for (const member of [server.Plain, server.Boxed, server.Ask, server.Now]) member.listen(count);
			const { Plain, Boxed, Ask, Now } = clients[0];
			for (const _ of countTo(150)) {
				const send = random.pick<(text: string) => void>([
					Plain.send,
					Plain.send,
					Boxed.send,
					Ask.invoke,
					Now.invoke,
				]);
				base.clients[0].spawn(() => send(random.text(random.integer(0, 40))));
				if (random.chance(0.3)) base.world.step(random.integer(1, 20));
				if (random.chance(0.02)) stall(base, random.pick(["toServer", "toClient"] as const), 2);
			}
			base.world.stepUntil(() => arrived === 150 || violations.size() > 0, 120);
			expectEqual(violations, []);
		});
	}
};
