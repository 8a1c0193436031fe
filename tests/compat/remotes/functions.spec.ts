/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../../support/expectEqual";
import { mentions } from "../../support/networkGames";
import { remoteGame } from "./remoteGame";

export = () => {
	it("carries any arguments and results both ways, with their nils", () => {
		const { server, client, play, expectQuiet } = remoteGame("RemoteFunction");
		play(server, "remote.OnServerInvoke = function(from, ...) assert(from == player) return ... end");
		play(client, `remote.OnClientInvoke = function(...) return select("#", ...), ... end`);
		play(client, `log(remote:InvokeServer()) log(remote:InvokeServer(nil, "a", nil))`);
		play(server, "log(remote:InvokeClient(player)) log(remote:InvokeClient(player, nil, 2, nil))");
		expectEqual(client.prints, ["", "nil a nil"]);
		expectEqual(server.prints, ["0", "3 nil 2 nil"]);
		expectQuiet();
	});

	it("checks typed arguments and results", () => {
		const types = "{ toServer = { B.uint8 }, toClient = { B.bool, B.optional(B.string) } }";
		const { server, client, play } = remoteGame("RemoteFunction", types);
		play(
			server,
			`local answers = { { true }, { false, "no" }, { 5 }, { true, "a", "surplus" } }
			remote.OnServerInvoke = function(_, which) return unpack(answers[which]) end`,
		);
		play(client, "for _, which in { 1, 2, 3, 4, 300 } do log(pcall(remote.InvokeServer, remote, which)) end");
		for (const _ of $range(1, 2)) play(server, "");
		expectEqual([client.prints[0], client.prints[1]], ["true true nil", "true false no"]);
		const reasons = ["handler failed", "handler failed", "It: [1]"];
		reasons.forEach((reason, index) =>
			assert(mentions(client.prints[index + 2], reason), client.prints[index + 2]),
		);
		expect(mentions(server.warnings[1], "value 3 has no data type")).to.equal(true);
	});

	it("raises at the caller when a callback throws, and shows the error where it was thrown", () => {
		const { server, client, play } = remoteGame("RemoteFunction");
		play(server, `remote.OnServerInvoke = function() error("no coins") end`);
		play(
			client,
			`remote.OnClientInvoke = function() error("no menu") end log((pcall(remote.InvokeServer, remote)))`,
		);
		play(server, "log((pcall(remote.InvokeClient, remote, player)))");
		expectEqual([client.prints, server.prints], [["false"], ["false"]]);
		expectEqual([mentions(server.warnings[0], "no coins"), mentions(client.warnings[0], "no menu")], [true, true]);
	});

	it("waits as long as a callback takes, and raises when the player leaves", () => {
		const { world, server, client, play } = remoteGame("RemoteFunction");
		play(server, `remote.OnServerInvoke = function() task.wait(40) return "late" end`);
		play(client, "remote.OnClientInvoke = coroutine.yield log(remote:InvokeServer())");
		play(server, "log(pcall(remote.InvokeClient, remote, player))");
		world.advance(41);
		expectEqual([client.prints, server.prints], [["late"], []]);
		client.leave();
		world.step(5);
		expect(mentions(server.prints[0], "the player has left")).to.equal(true);
	});

	it("keeps calls, in order, until the server has wrapped the remote and has a callback", () => {
		const { server, client, play, settle, expectQuiet } = remoteGame("RemoteFunction");
		play(
			client,
			`local list = {}
			for step = 1, 3 do
				list[1] = step
				task.spawn(function() log(remote:InvokeServer(list)) end)
			end`,
		);
		play(server, "");
		play(server, "remote.OnServerInvoke = function(_, list) return list[1] end");
		settle();
		expectEqual(client.prints, ["1", "2", "3"]);
		expectQuiet();
	});

	it("keeps the server's call until the client has wrapped the remote and has a callback", () => {
		const { server, client, play, expectQuiet } = remoteGame("RemoteFunction");
		play(server, "log(remote:InvokeClient(player, 4))");
		play(client, "");
		play(client, "remote.OnClientInvoke = function(value) return value * 2 end");
		expectEqual(server.prints, ["8"]);
		expectQuiet();
	});

	it("fails a call for which the server never gets a callback, and one that goes around the wrapper", () => {
		const { world, server, client, play } = remoteGame("RemoteFunction");
		play(server, "remote.OnServerInvoke = print remote.OnServerInvoke = nil");
		play(client, "log(pcall(Storage.It.InvokeServer, Storage.It)) log((pcall(remote.InvokeServer, remote)))");
		world.advance(29);
		expect(client.prints.size()).to.equal(1);
		world.advance(2);
		expectEqual(client.prints, ["false It was invoked without wrapRemote. Wrap it there too.", "false"]);
		expectEqual([server.prints, mentions(server.warnings[0], "has no OnServerInvoke")], [[], true]);
	});

	it("keeps one order with events", () => {
		const { server, client, play, expectQuiet } = remoteGame("RemoteFunction");
		server.create("RemoteEvent", { Name: "Event", Parent: server.find("ReplicatedStorage") });
		const wrap = "local event = B.wrapRemote(Storage.Event)";
		play(
			server,
			`${wrap} local function hear(_, step) log(step) end remote.OnServerInvoke = hear event.OnServerEvent:Connect(hear)`,
		);
		play(client, `${wrap} event:FireServer(1) task.spawn(remote.InvokeServer, remote, 2) event:FireServer(3)`);
		expectEqual(server.prints, ["1", "2", "3"]);
		expectQuiet();
	});
};
