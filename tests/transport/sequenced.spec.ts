/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { countTo, packetGame, record } from "../support/networkGames";

const sequenced = () => packetGame((B) => ({ value: B.tuple([B.uint16, B.string]), reliabilityType: "sequenced" }));

/** Makes each three unreliable calls arrive as second, first, third. */
function swapCalls({ world }: Pick<ReturnType<typeof createGame>, "world">) {
	let calls = 0;
	world.intercept(({ reliable }) => (reliable ? 0 : [0.05, 0, 0.1][calls++ % 3]));
}

export = () => {
	for (const sender of ["client", "server"]) {
		const startGame = () => {
			const net = sequenced();
			const isClient = sender === "client";
			const heard = record(isClient ? net.onServer : net.onClient);
			const { flush } = (isClient ? net.client : net.server).Bytelane;
			const send = isClient ? net.onClient.send : net.onServer.sendToAll;
			return { ...net, send, flush, values: () => heard.map(([value]) => value) };
		};

		// The counter starts 256 short of its wrap, so this crosses it.
		it(`delivers the flushes 2, 1, 3 from the ${sender} as 2, 3 across the wrap`, () => {
			const net = startGame();
			const counters = new Array<number>();
			net.world.intercept(({ args }) => {
				counters.push(buffer.readu32(args[0] as buffer, 1) >>> 8);
			});
			swapCalls(net);
			for (const value of countTo(270)) {
				net.send([value, ""]);
				net.flush();
				if (value % 3 === 0) net.settle();
			}
			expect(counters.includes(0)).to.equal(true);
			expectEqual(
				net.values(),
				countTo(270).filter((value) => value % 3 !== 1),
			);
		});

		it(`lets no batch of one flush from the ${sender} supersede another`, () => {
			const net = startGame();
			net.world.setNetwork({ latency: 0.05, jitter: 0.03 });
			for (const value of countTo(300)) net.send([value, "x".rep(60)]);
			net.world.advance(1);
			expect(net.values().some((value, index) => value !== index + 1)).to.equal(true);
			expectEqual(net.values().sort(), countTo(300));
		});
	}

	it("judges each packet by itself, and leaves unreliable ones alone", () => {
		const base = createGame(1);
		const { server, clients } = base.define((B) =>
			B.defineNamespace("Net", () => ({
				A: B.definePacket({ value: B.uint8, reliabilityType: "sequenced" }),
				B: B.definePacket({ value: B.uint8, reliabilityType: "sequenced" }),
				Any: B.definePacket({ value: B.uint8, reliabilityType: "unreliable" }),
			})),
		);
		const heard = [clients[0].A, clients[0].B, clients[0].Any].map((packet) => record(packet));
		swapCalls(base);
		for (const packet of [server.A, server.B, server.B, server.Any]) packet.sendToAll(1);
		base.server.Bytelane.flush();
		for (const packet of [server.A, server.Any]) packet.sendToAll(2);
		base.settle();
		expectEqual(heard, [[2], [1, 1], [2, 1]]);
	});

	it("accepts any counter after a long silence", () => {
		const net = sequenced();
		const heard = record(net.onClient);
		net.onServer.sendToAll([1, ""]);
		net.world.advance(601);
		// As if more than half of the counter's span had gone to other players meanwhile.
		net.world.intercept(({ args }) => buffer.writeu8(args[0] as buffer, 3, 200));
		net.onServer.sendToAll([2, ""]);
		net.settle();
		expect(heard.size()).to.equal(2);
	});
};
