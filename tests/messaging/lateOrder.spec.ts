/// <reference types="@rbxts/testez/globals" />
import { Bytelane, createGame } from "../support/createGame";
import { expectEqual } from "../support/expectEqual";
import { taskOf } from "../support/networkGames";

const defineNet = (B: Bytelane, name = "Net") =>
	B.defineNamespace(name, () => ({
		Start: B.definePacket({ value: B.uint8 }),
		Data: B.definePacket({ value: B.uint8 }),
		Ask: B.defineQuery({ request: B.uint8, response: B.nothing }),
	}));

function startGame(signals?: "immediate" | "deferred") {
	const base = createGame(1, { signals });
	const { server: onServer, clients } = base.define(defineNet);
	const heard = new Array<number>();
	const hear = (value: number) => {
		heard.push(value);
	};
	return { ...base, client: base.clients[0], onServer, onClient: clients[0], heard, hear };
}

export = () => {
	for (const receiver of ["server", "client"]) {
		for (const isOneBatch of [true, false]) {
			it(`lets nothing overtake a packet that a listener on the ${receiver} starts listening to, in ${isOneBatch ? "one batch" : "two"}`, () => {
				const { onServer, onClient, settle, heard, hear } = startGame();
				const net = receiver === "server" ? onServer : onClient;
				const send = (name: "Start" | "Data", value: number) =>
					receiver === "server" ? onClient[name].send(value) : onServer[name].sendToAll(value);
				net.Start.listen((value) => (value === 0 ? net.Data.listen(hear) : hear(value)));
				send("Data", 1);
				if (!isOneBatch) settle();
				send("Start", 0);
				send("Data", 2);
				send("Start", 3);
				send("Data", 4);
				settle();
				expectEqual(heard, [1, 2, 3, 4]);
			});
		}
	}

	it("gives one thread that waits on two packets in turn every message of a batch", () => {
		const { server, onServer, onClient, settle } = startGame();
		const job = server.spawn(() => [onServer.Start.wait()[0], onServer.Data.wait()[0], onServer.Start.wait()[0]]);
		onClient.Start.send(1);
		onClient.Data.send(2);
		onClient.Start.send(3);
		settle();
		expectEqual(job.result, [1, 2, 3]);
	});

	for (const signals of ["immediate", "deferred"] as const) {
		it(`lets no batch of one message overtake kept packets, with ${signals} signals`, () => {
			const { client, onServer, onClient, settle, heard, hear } = startGame(signals);
			onServer.Start.listen((value) => (value === 0 ? onServer.Data.listen(hear) : hear(value)));
			onClient.Data.send(1);
			settle();
			for (const value of [0, 2]) {
				onClient.Start.send(value);
				client.Bytelane.flush();
			}
			settle();
			expectEqual(heard, [1, 2]);
		});

		it(`keeps waiting calls in order with kept packets, with ${signals} signals`, () => {
			const { server, client, onServer, onClient, settle, heard, hear } = startGame(signals);
			onClient.Data.send(1);
			const first = client.spawn(() => onClient.Ask.tryInvoke(2)[0]);
			onClient.Data.send(3);
			const second = client.spawn(() => onClient.Ask.tryInvoke(4)[0]);
			settle();
			server.run(() => {
				onServer.Ask.listen(hear);
				onServer.Data.listen(hear);
			});
			settle();
			expectEqual([heard, first.result, second.result], [[1, 2, 3, 4], true, true]);
		});
	}

	it("serves waiting calls past one whose handler yields, and leaves the rest after a listenOnce", () => {
		const { server, client, onServer, onClient, settle, heard, hear } = startGame();
		const jobs = [1, 2, 3].map((value) => client.spawn(() => onClient.Ask.tryInvoke(value)[0]));
		settle();
		onServer.Ask.listenOnce(hear);
		settle();
		expectEqual(heard, [1]);
		onServer.Ask.listen((value) => {
			hear(value);
			if (value === 2) taskOf(server).wait(5);
		});
		settle();
		expectEqual(heard, [1, 2, 3]);
		expectEqual(
			jobs.map((job) => job.done),
			[true, false, true],
		);
	});

	it("keeps the order when a listener defines a namespace in the middle of a batch", () => {
		const { server, client, onServer, onClient, settle, heard, hear } = startGame();
		const feature = defineNet(server.Bytelane, "Feature");
		settle();
		onClient.Start.listen(() => defineNet(client.Bytelane, "Feature").Data.listen(hear));
		onClient.Data.listen(hear);
		feature.Data.sendToAll(1);
		onServer.Start.sendToAll(0);
		onServer.Data.sendToAll(2);
		feature.Data.sendToAll(3);
		onServer.Data.sendToAll(4);
		settle();
		expectEqual(heard, [1, 2, 3, 4]);
	});

	it("keeps the order across namespaces that a client defines late", () => {
		const { server, client, onServer, onClient, settle, heard, hear } = startGame();
		const names = ["First", "Second"];
		const [first, second] = names.map((name) => defineNet(server.Bytelane, name));
		second.Data.sendToAll(1);
		onServer.Data.sendToAll(2);
		first.Data.sendToAll(3);
		second.Data.sendToAll(4);
		onServer.Data.sendToAll(5);
		settle();
		client.run(() => {
			onClient.Data.listen(hear);
			for (const name of names) defineNet(client.Bytelane, name).Data.listen(hear);
		});
		settle();
		expectEqual(heard, [1, 2, 3, 4, 5]);
	});
};
