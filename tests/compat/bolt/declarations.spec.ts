/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../../support/createGame";
import type { Bytelane } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";

function declarePair({ Bolt }: Bytelane) {
	return [Bolt.ReliableEvent<[number]>("A"), Bolt.ReliableEvent<[number]>("B")];
}

function firePair(pair: ReturnType<typeof declarePair>) {
	for (const step of $range(1, 4)) pair[step % 2].FireAllClients(step);
}

function listenToPair(library: Bytelane, got: number[]) {
	for (const event of declarePair(library)) event.OnClientEvent.Connect((step) => got.push(step));
}

export = () => {
	it("lets a client declare first without yielding, and sends what it fired as it was then", () => {
		const { world, server, clients, settle } = createGame();
		const [client] = clients;
		const declaring = client.spawn(() => ({
			event: client.Bytelane.Bolt.ReliableEvent<[number[]]>("Late"),
			property: client.Bytelane.Bolt.RemoteProperty("Late", 1),
			remote: client.Bytelane.Bolt.RemoteFunction<[number], number>("Late"),
		}));
		expect(declaring.done).to.equal(true);
		const { event, property, remote } = declaring.result!;
		const list = [1];
		const seen = new Array<number>();
		client.spawn(() => event.FireServer(list));
		list.push(2);
		const call = client.spawn(() => remote.InvokeServer(20));
		client.run(() => property.Observe((value) => seen.push(value)));
		world.advance(2);

		const got = new Array<number[]>();
		server.run(() => {
			const { Bolt } = server.Bytelane;
			Bolt.ReliableEvent<[number[]]>("Late").OnServerEvent.Connect((_, value) => got.push(value));
			Bolt.RemoteProperty("Late", 1).Set(5);
			Bolt.RemoteFunction<[number], number>("Late").OnServerInvoke = (_, value) => value + 1;
		});
		settle();
		expectEqual([got, seen, call.result], [[[1]], [1, 5], 21]);
		expectEqual(world.errors, []);
	});

	for (const first of ["server", "client"]) {
		it(`keeps the order of early messages across events when the ${first} declares first`, () => {
			const { server, clients, define, settle } = createGame();
			define(({ Bolt }) => Bolt.ReliableEvent("Running"));
			const got = new Array<number>();
			const steps = [
				() => server.run(() => firePair(declarePair(server.Bytelane))),
				() => clients[0].run(() => listenToPair(clients[0].Bytelane, got)),
			];
			for (const index of first === "server" ? [0, 1] : [1, 0]) {
				steps[index]();
				settle();
			}
			expectEqual(got, [1, 2, 3, 4]);
		});
	}

	it("lets nothing overtake the early messages of events that a listener declares", () => {
		const { server, clients, define, settle } = createGame();
		const running = define(({ Bolt }) => Bolt.ReliableEvent<[number]>("Running"));
		const pair = declarePair(server.Bytelane);
		settle();
		const got = new Array<number>();
		running.clients[0].OnClientEvent.Connect((step) => {
			if (step === 0) listenToPair(clients[0].Bytelane, got);
			else got.push(step);
		});
		firePair(pair);
		running.server.FireAllClients(0);
		running.server.FireAllClients(5);
		pair[0].FireAllClients(6);
		settle();
		expectEqual(got, [1, 2, 3, 4, 5, 6]);
	});

	it("keeps events that come before the first Connect, on both sides", () => {
		const { server, clients, define, settle } = createGame();
		const event = define(({ Bolt }) => Bolt.ReliableEvent<[number]>("Early"));
		for (const step of [1, 2]) {
			server.run(() => event.server.FireAllClients(step));
			clients[0].run(() => event.clients[0].FireServer(step + 2));
		}
		settle();
		const got = new Array<number>();
		clients[0].run(() => event.clients[0].OnClientEvent.Connect((step) => got.push(step)));
		settle();
		server.run(() => event.server.OnServerEvent.Connect((_, step) => got.push(step)));
		settle();
		expectEqual(got, [1, 2, 3, 4]);
	});

	it("has room for more than 256 declarations, made in any order", () => {
		const { server, clients, settle } = createGame();
		const got = new Array<string>();
		server.run(() => {
			for (const number of $range(1, 300)) {
				const event = server.Bytelane.Bolt.ReliableEvent(`E${number}`);
				event.OnServerEvent.Connect((_, value) => got.push(`${number}:${value}`));
			}
		});
		clients[0].run(() => {
			for (const number of [300, 256, 1]) clients[0].Bytelane.Bolt.ReliableEvent(`E${number}`).FireServer(number);
		});
		settle();
		expectEqual(got, ["300:300", "256:256", "1:1"]);
	});

	it("shares one declaration among scripts that repeat its name", () => {
		const { server } = createGame(0);
		const declare = () => server.run(() => server.Bytelane.Bolt.ReliableEvent("Twice"));
		expect(declare()).to.equal(declare());
	});

	it("neither yields nor throws in edit mode", () => {
		const { world, server } = createGame(0, { mode: "edit" });
		const { Bolt } = server.Bytelane;
		const job = server.spawn(() => {
			const event = Bolt.ReliableEvent("Story");
			event.OnClientEvent.Connect(() => {});
			event.FireServer(1);
			event.FireAllClients(1);
			Bolt.RemoteFunction("Story").OnServerInvoke = () => 1;
			const property = Bolt.RemoteProperty("Story", 1);
			property.Set(2);
			return property.Get();
		});
		expectEqual([job.result, world.errors], [2, []]);
	});
};
