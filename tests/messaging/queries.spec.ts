/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { countTo, mentions, queryGame, recordViolations, taskOf } from "../support/networkGames";

export = () => {
	for (const batched of [true, false]) {
		describe(batched ? "batched" : "through the RemoteFunction", () => {
			const numbers = (timeout?: number) =>
				queryGame((B) => ({ request: B.uint8, response: B.uint8, batched, timeout }));
			const ask = ({ client, onClient }: ReturnType<typeof numbers>, value: number, within?: number) =>
				client.run(() => onClient.tryInvoke(value)[1], within);

			it("gives four calls of one frame their own answers, whenever each is ready", () => {
				const { world, server, client, onServer, onClient } = numbers();
				const tasks = taskOf(server);
				onServer.listen((value, player) => {
					tasks.wait((5 - value) / 10);
					return player === client.player ? value * 10 : 0;
				});
				const jobs = countTo(4).map((value) => client.spawn(() => onClient.invoke(value)));
				world.advance(1);
				expectEqual(
					jobs.map((job) => job.result!),
					[10, 20, 30, 40],
				);
			});

			it("takes false and nil for answers", () => {
				const { client, onServer, onClient } = queryGame((B) => ({
					request: B.optional(B.bool),
					response: B.optional(B.bool),
					batched,
				}));
				onServer.listen((value) => value);
				expectEqual(
					client.run(() => [...onClient.tryInvoke(false)], 0.2),
					[true, false],
				);
				expectEqual(
					client.run(() => [...onClient.tryInvoke()], 0.2),
					[true],
				);
			});

			it("fails at once when the handler throws or returns a wrong value, and keeps the text on the server", () => {
				const net = numbers();
				net.onServer.listen((value) => (value === 1 ? error("the secret") : value * 100));
				expect(ask(net, 1, 0.2)).to.equal("Net.It: the server's handler failed");
				expectError(
					() => net.client.run(() => net.onClient.invoke(3), 0.2),
					"Net.It: the server's handler failed",
				);
				expect(ask(net, 2)).to.equal(200);
				expect(mentions(net.server.warnings[0], "the secret")).to.equal(true);
				expect(mentions(net.server.warnings[1], "300")).to.equal(true);
			});

			it("times out after 10 s, and gives a late answer to no other call", () => {
				const net = numbers();
				const tasks = taskOf(net.server);
				net.onServer.listen((value) => {
					tasks.wait(value);
					return value;
				});
				const start = net.world.now();
				expect(ask(net, 11)).to.equal("Net.It: the call timed out after 10 seconds");
				expect(net.world.now() - start).to.be.near(10, 0.05);
				expect(ask(net, 3)).to.equal(3);
			});

			it("waits for a listener until the timeout, and then never runs the call", () => {
				const net = numbers(1);
				expect(mentions(ask(net, 1, 1.1) as string, "timed out")).to.equal(true);
				const job = net.client.spawn(() => net.onClient.invoke(2));
				net.world.advance(0.5);
				const heard = new Array<number>();
				net.onServer.listen((value) => heard.push(value));
				net.settle();
				expectEqual([heard, job.done], [[2], true]);
			});

			it("fails a wrong request at the caller, naming the query", () => {
				const net = numbers();
				const calls = net.client.sent.calls;
				expectError(() => net.client.run(() => net.onClient.invoke(300), 0), "Net.It", "300");
				net.settle();
				expect(net.client.sent.calls).to.equal(calls);
			});

			it("ends a call whose request or answer holds an Instance that cannot be seen", () => {
				const { server, client, onServer, onClient } = queryGame((B) => ({
					request: B.instanceOf("Instance"),
					response: B.instanceOf("Instance"),
					batched,
				}));
				onServer.listen((given) => (given.IsA("Player") ? given : server.create("Part")));
				const answerTo = (given: Instance) => client.run(() => onClient.tryInvoke(given)[1], 0.2);
				expect(mentions(answerTo(client.create("Part")) as string, "could not read the request")).to.equal(
					true,
				);
				expect(mentions(answerTo(client.find("Workspace")) as string, "could not be read")).to.equal(true);
				expect(answerTo(client.localPlayer)).to.equal(client.localPlayer);
			});

			it("answers 3,000 calls of one frame, with no violation", () => {
				const net = queryGame((B) => ({ request: B.uint16, response: B.uint16, batched }), 1, {
					network: { latency: 0.05 },
				});
				const violations = recordViolations(net);
				const tasks = taskOf(net.server);
				net.onServer.listen((value) => {
					tasks.wait(0.2);
					return value;
				});
				const jobs = countTo(3000).map((value) => net.client.spawn(() => net.onClient.invoke(value)));
				net.world.advance(4);
				expectEqual(
					jobs.map((job) => job.result ?? job.failure ?? "waiting"),
					countTo(3000),
				);
				expectEqual(violations, []);
			});

			it("lets a handler finish after its player has left", () => {
				const net = numbers();
				const tasks = taskOf(net.server);
				let hasFinished = false;
				net.onServer.listen((value) => {
					tasks.wait(0.5);
					hasFinished = true;
					return value;
				});
				net.client.spawn(() => net.onClient.invoke(1));
				net.settle();
				net.client.leave();
				net.world.advance(1);
				expectEqual([hasFinished, net.world.errors, net.server.warnings], [true, [], []]);
			});
		});
	}
};
