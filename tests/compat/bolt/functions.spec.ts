/// <reference types="@rbxts/testez/globals" />
import { createGame } from "../../support/createGame";
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { evaluate } from "../../testing/evaluate";

function start<Args extends unknown[], Result>() {
	const session = createGame();
	const remote = session.define(({ Bolt }) => Bolt.RemoteFunction<Args, Result>("Ask"));
	return { ...session, client: session.clients[0], served: remote.server, asked: remote.clients[0] };
}

export = () => {
	it("passes several values each way, nil and false among them", () => {
		const { server, client, served, asked } = start<[undefined, number], LuaTuple<[false, undefined, string]>>();
		server.run(() => {
			served.OnServerInvoke = (player, first, second) =>
				$tuple(false, undefined, `${player.Name} ${first} ${second}`);
		});
		const answer = client.run(() => {
			const [first, second, third] = asked.InvokeServer(undefined, 2);
			return { first, second, third };
		});
		expectEqual(answer, { first: false, third: `${client.player.Name} nil 2` });
	});

	it("gives each call its own answer, from the handler that is set then", () => {
		const { world, server, client, served, asked } = start<[number], number>();
		const handler = (_: Player, value: number) => value * 10;
		server.run(() => (served.OnServerInvoke = handler));
		const calls = [1, 2].map((value) => client.spawn(() => asked.InvokeServer(value)));
		world.advance(1);
		expectEqual([calls[0].result, calls[1].result], [10, 20]);
		expect(served.OnServerInvoke).to.equal(handler);
		server.run(() => (served.OnServerInvoke = () => 0));
		expect(client.run(() => asked.InvokeServer(3))).to.equal(0);
	});

	it("serves Luau's colon calls, and answers out of order when handlers yield", () => {
		const { world, server, clients } = createGame();
		const declare =
			'local Wait = require(game:GetService("ReplicatedStorage").Bytelane).Bolt.RemoteFunction("Wait")';
		evaluate(
			server,
			`${declare} function Wait.OnServerInvoke(_, seconds) task.wait(seconds) return seconds end return true`,
		);
		const answers = evaluate<number[]>(
			clients[0],
			`${declare}
			local answers = {}
			for _, seconds in { 2, 1 } do
				task.spawn(function() table.insert(answers, (Wait:InvokeServer(seconds))) end)
			end
			return answers`,
		);
		world.advance(3);
		expectEqual(answers, [1, 2]);
	});

	it("fails at once when the handler throws, and keeps its text on the server", () => {
		const { server, client, served, asked } = start<[], void>();
		server.run(() => (served.OnServerInvoke = () => error("secret")));
		const message = expectError(() => client.run(() => asked.InvokeServer(), 1), "Bolt.Ask", "handler failed");
		expect(message.find("secret")[0]).to.equal(undefined);
		expect(server.warnings.join().find("secret")[0]).to.be.ok();
	});

	it("waits for a handler that is set late, and times out without one", () => {
		const { world, server, client, served, asked } = start<[], string>();
		const call = client.spawn(() => asked.InvokeServer());
		world.advance(2);
		server.run(() => (served.OnServerInvoke = () => "late"));
		world.advance(1);
		expect(call.result).to.equal("late");
		server.run(() => (served.OnServerInvoke = undefined));
		expectError(() => client.run(() => asked.InvokeServer(), 11), "Bolt.Ask", "timed out");
	});

	it("times out when the server never declares the function", () => {
		const { client } = start();
		const ask = () => client.Bytelane.Bolt.RemoteFunction("Missing").InvokeServer();
		expectError(() => client.run(ask, 11), "Bolt.Missing", "has not declared");
	});

	it("refuses a call from the server, and a handler that is no function", () => {
		const { server, served } = start<[], void>();
		expectError(() => server.run(() => served.InvokeServer()), "belongs to the client");
		expectError(() => (served.OnServerInvoke = 5 as never), "OnServerInvoke must be a function");
	});
};
