/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { mentions, recordViolations } from "../../support/networkGames";
import { remoteGame } from "./remoteGame";

const TYPED = "{ toServer = { B.uint8, B.optional(B.string) }, toClient = { B.uint8 } }";

export = () => {
	for (const className of ["RemoteEvent", "UnreliableRemoteEvent"]) {
		it(`carries any arguments of a ${className}, with their nils, in one call a frame`, () => {
			const { server, client, play, expectQuiet } = remoteGame(className);
			play(server, "remote.OnServerEvent:Connect(function(from, ...) log(from == player, ...) end)");
			play(client, "remote.OnClientEvent:Connect(log)");
			const [up, down] = [client.sent.calls, server.sent.calls];
			play(
				client,
				`remote:FireServer() remote:FireServer(nil) remote:FireServer(nil, 0.1, "a", Storage, nil, nil)`,
			);
			play(
				server,
				"remote:FireClient(player) remote:FireAllClients(false, nil) remote:FireClient(player, nil, 2)",
			);
			expectEqual(server.prints, ["true", "true nil", "true nil 0.1 a ReplicatedStorage nil nil"]);
			expectEqual(client.prints, ["", "false nil", "nil 2"]);
			expectEqual([client.sent.calls - up, server.sent.calls - down], [1, 1]);
			expectQuiet();
		});
	}

	for (const types of ["nil", "{ toClient = { B.auto, B.struct({ inner = B.auto }) } }"]) {
		it(`delivers tables as the remote itself does, with the types ${types}`, () => {
			const { server, client, play, start, settle } = remoteGame("RemoteEvent", types);
			server.create("RemoteEvent", { Name: "Plain", Parent: server.find("ReplicatedStorage") });
			play(server, "");
			const listen = "local got = {} %s.OnClientEvent:Connect(function(...) got[1] = { ... } end) return got";
			const got = ["remote", "Storage.Plain"].map((name) => start<unknown[]>(client, listen.format(name)));
			const value = `setmetatable({ [1234] = "id", run = print, mixed = { 1, 2, key = 3 }, [Storage] = true }, {})`;
			play(
				server,
				`for _, it in { remote, Storage.Plain } do it:FireAllClients(${value}, { inner = ${value} }) end`,
			);
			settle();
			expect(got[1].size()).to.equal(1);
			expectEqual(got[0], got[1]);
		});
	}

	for (const types of ["nil", TYPED]) {
		describe(`with the types ${types}`, () => {
			it("keeps one order with packets and other remotes, also for what comes before its listener", () => {
				const { world, server, client, play, expectQuiet } = remoteGame("RemoteEvent", types);
				server.create("RemoteEvent", { Name: "Other", Parent: server.find("Workspace") });
				const define = `
					local other = B.wrapRemote(workspace:WaitForChild("Other"))
					local packet = B.defineNamespace("Net", function() return { It = B.definePacket({ value = B.uint8 }) } end).It`;
				const send = `packet.sendTo(1, player) remote:FireClient(player, 2) other:FireAllClients(3)
					packet.sendToAll(4) remote:FireAllClients(5)`;
				play(server, `${define} ${send} task.wait(1) ${send}`);
				play(
					client,
					`${define} other.OnClientEvent:Connect(log) remote.OnClientEvent:Connect(log) packet.listen(log)`,
				);
				world.advance(1);
				expectEqual(client.prints.map((line) => line.sub(1, 1)).join(""), "1234512345");
				expectQuiet();
			});

			for (const signals of ["immediate", "deferred"] as const) {
				it(`has Connect, Once, Wait and Disconnect, with ${signals} signals`, () => {
					const { server, client, play, expectQuiet } = remoteGame("RemoteEvent", types, 1, { signals });
					play(server, "");
					play(
						client,
						`local signal, connection = remote.OnClientEvent, nil
						connection = signal:Connect(function(step)
							log("connect", step)
							if step == 2 then connection:Disconnect() end
						end)
						local once = signal:Once(function(step) log("once", step) end)
						log(typeof(once), once.Connected)
						log("wait", signal:Wait())
						task.wait(0.05)
						log(once.Connected, connection.Connected, "later", signal:Wait(), signal:Wait())`,
					);
					play(server, "for step = 1, 4 do remote:FireAllClients(step) end");
					const early = ["RBXScriptConnection true", "connect 1", "once 1", "wait 1", "connect 2"];
					expectEqual(client.prints, [...early, "false false later 3 4"]);
					expectQuiet();
				});
			}

			it("goes on after a listener that throws or yields", () => {
				const { world, server, client, play } = remoteGame("RemoteEvent", types);
				play(
					server,
					`remote.OnServerEvent:Connect(function(_, step)
						log(step)
						if step == 1 then error("broken") elseif step == 2 then task.wait(9) end
					end)`,
				);
				play(client, "for step = 1, 4 do remote:FireServer(step) end");
				expectEqual([server.prints, world.errors.size()], [["1", "2", "3", "4"], 1]);
			});

			it("keeps what comes between one listener and the next", () => {
				const { server, client, play, expectQuiet } = remoteGame("RemoteEvent", types);
				const listen = (name: string) =>
					`_G.connection = remote.OnClientEvent:Connect(function(step) log("${name}", step) end)`;
				play(server, "remote:FireAllClients(1)");
				play(client, listen("first"));
				play(client, "_G.connection:Disconnect()");
				play(server, "remote:FireAllClients(2) remote:FireAllClients(3)");
				play(client, listen("second"));
				expectEqual(client.prints, ["first 1", "second 2", "second 3"]);
				expectQuiet();
			});

			it("lets a client fire before the server has wrapped the remote, without yielding", () => {
				const { world, server, client, play } = remoteGame("RemoteEvent", types);
				play(client, `remote:FireServer(1, "a") remote:FireServer(2, "b") log("went on")`);
				expectEqual(client.prints, ["went on"]);
				world.advance(5);
				expect(mentions(client.warnings[0], "still waiting for the server to wrap It")).to.equal(true);
				play(server, "remote.OnServerEvent:Connect(function(_, ...) log(...) end)");
				play(client, `remote:FireServer(3, "c")`);
				expectEqual([server.prints, world.errors], [["1 a", "2 b", "3 c"], []]);
			});

			it("passes middleware and is counted under its name", () => {
				const { server, client, play } = remoteGame("RemoteEvent", types);
				play(
					server,
					`remote.OnServerEvent:Connect(function(_, step) log(step) end)
					B.use(function(name, data) return not (name == "It" and data[1] == 1) end)`,
				);
				play(client, "remote:FireServer(1) remote:FireServer(2)");
				expectEqual([server.prints, server.Bytelane.stats().packets.get("It")?.messagesIn], [["2"], 2]);
			});

			it("paces a client to the server's limits, and loses nothing", () => {
				const base = remoteGame("RemoteEvent", types);
				const { world, server, client, play } = base;
				const violations = recordViolations(base);
				play(server, "B.configure({ messagesPerSecond = 50 }) remote.OnServerEvent:Connect(log)");
				play(client, "for step = 1, 200 do remote:FireServer(step) end");
				assert(server.prints.size() < 100, `${server.prints.size()} came at once`);
				world.advance(5);
				expectEqual([server.prints.size(), violations], [200, []]);
			});

			it("keeps a bounded number of messages for a listener", () => {
				const { server, client, play } = remoteGame("RemoteEvent", types);
				play(server, "");
				play(client, "for step = 1, 5000 do remote:FireServer(1) end");
				play(server, "remote.OnServerEvent:Connect(log)");
				expect(server.prints.size()).to.equal(4096);
				expect(mentions(server.warnings[0], "It keeps arriving from")).to.equal(true);
			});

			it("does not hear a client that fires the remote itself", () => {
				const { server, client, play } = remoteGame("RemoteEvent", types);
				play(server, "remote.OnServerEvent:Connect(log)");
				play(client, "for _ = 1, 20 do Storage.It:FireServer(1) end");
				expectEqual([server.prints, server.warnings.size()], [[], 1]);
			});

			it("names the mistake in a wrong call", () => {
				const { server, client, start, play } = remoteGame("RemoteEvent", types);
				play(server, "");
				expectError(() => start(server, "remote:FireServer(1)"), "It:FireServer belongs to the client");
				expectError(() => start(client, "remote:FireAllClients(1)"), "It:FireAllClients belongs to the server");
				expectError(() => start(client, "remote.FireServer(1)"), "Use a colon");
				expectError(() => start(server, "remote:FireClient(1)"), "It: FireClient needs a Player");
				expectError(() => start(server, "remote:FireClient()"), "It: FireClient needs a Player");
				expectError(() => start(server, "remote.OnServerEvent:Connect(1)"), "must be a function");
			});
		});
	}

	it("checks typed arguments when they are fired, and packs them", () => {
		const { server, client, start, play } = remoteGame("RemoteEvent", TYPED);
		play(server, "remote.OnServerEvent:Connect(function(_, ...) log(...) end)");
		expectError(() => start(client, "remote:FireServer(300)"), "It: [1]");
		expectError(() => start(client, "remote:FireServer(1, nil, nil, 4)"), "value 4 has no data type");
		play(client, "remote:FireServer(7) remote:FireServer(8, nil, nil)");
		expectEqual([server.prints, server.Bytelane.stats().packets.get("It")?.bytesIn], [["7 nil", "8 nil"], 4]);
	});

	it("carries no arguments for an empty list of types, and any for a way that is left out", () => {
		const { server, client, play, expectQuiet } = remoteGame("RemoteEvent", "{ toServer = {} }");
		play(server, `remote.OnServerEvent:Connect(function(...) remote:FireAllClients(select("#", ...), "any") end)`);
		play(client, "remote.OnClientEvent:Connect(log) remote:FireServer() remote:FireServer()");
		expectEqual(client.prints, ["1 any", "1 any"]);
		expectQuiet();
	});

	it("drops a client's NaN with a warning, and raises on a table that holds itself", () => {
		const { server, client, start, play } = remoteGame("RemoteEvent");
		play(server, "remote.OnServerEvent:Connect(function(_, value) log(value) end)");
		play(client, "remote:FireServer(0 / 0) remote:FireServer(1)");
		expectEqual([server.prints, client.warnings.size()], [["1"], 1]);
		expectError(() => start(client, "local loop = {} loop.it = loop remote:FireServer(loop)"), "holds itself");
	});

	it("keeps no unreliable message for a listener", () => {
		const { server, client, play } = remoteGame("UnreliableRemoteEvent");
		play(server, "");
		play(client, "remote:FireServer(1)");
		play(server, "remote.OnServerEvent:Connect(function(_, value) log(value) end)");
		play(client, "remote:FireServer(2)");
		expectEqual(server.prints, ["2"]);
	});
};
