/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../../support/expectEqual";
import { expectError } from "../../support/expectError";
import { mentions } from "../../support/networkGames";
import { remoteGame } from "./remoteGame";

const TYPES = "{ toServer = { B.string }, toClient = { B.string } }";

/** Luau that makes a folder of this name with a remote called `Use`, and wraps that as `use`. */
const make = (className: string, parent: string, name: string, types: string) => `
	local folder, made = Instance.new("Folder"), Instance.new("${className}")
	folder.Name, made.Name, made.Parent, folder.Parent = "${name}", "Use", folder, ${parent}
	local use = B.wrapRemote(made, ${types})`;

export = () => {
	for (const types of ["nil", TYPES]) {
		for (const parent of ["workspace", "Storage"]) {
			it(`tells apart remotes of one name that are made in ${parent} at run time, with the types ${types}`, () => {
				const { server, client, playBare, expectQuiet } = remoteGame("RemoteEvent");
				for (const index of $range(1, 3)) {
					playBare(
						server,
						`${make("RemoteEvent", parent, "Tool", types)} folder:SetAttribute("Index", ${index})
						use.OnServerEvent:Connect(function(_, word) log(${index}, word) end)
						use:FireAllClients("early ${index}")`,
					);
				}
				playBare(
					client,
					`for _, tool in ${parent}:GetChildren() do
						if tool.Name ~= "Tool" then continue end
						local use, index = B.wrapRemote(tool.Use, ${types}), tool:GetAttribute("Index")
						use.OnClientEvent:Connect(function(word) log(index, word) end)
						use:FireServer("to " .. index)
					end`,
				);
				expectEqual(client.prints.sort(), ["1 early 1", "2 early 2", "3 early 3"]);
				expectEqual(server.prints, ["1 to 1", "2 to 2", "3 to 3"]);
				expectQuiet();
			});
		}

		it(`tells apart functions of one name, with the types ${types}`, () => {
			const { server, client, playBare, settle, expectQuiet } = remoteGame("RemoteEvent");
			for (const name of ["A", "B"]) {
				const answer = `use.OnServerInvoke = function(from, word) return "${name}" .. use:InvokeClient(from, word) end`;
				playBare(server, `${make("RemoteFunction", "workspace", name, types)} ${answer}`);
			}
			playBare(
				client,
				`for _, name in { "B", "A" } do
					local use = B.wrapRemote(workspace[name].Use, ${types})
					use.OnClientInvoke = function(word) return word .. name end
					log(use:InvokeServer("-"))
				end`,
			);
			settle();
			expectEqual(client.prints, ["B-B", "A-A"]);
			expectQuiet();
		});
	}

	it("treats the clone of a wrapped remote as a remote of its own", () => {
		const { server, client, play, expectQuiet } = remoteGame("RemoteEvent");
		play(server, `remote.OnServerEvent:Connect(function() log("original") end) remote:Clone().Parent = workspace`);
		play(client, "B.wrapRemote(workspace.It):FireServer()");
		play(server, `B.wrapRemote(workspace.It).OnServerEvent:Connect(function() log("clone") end)`);
		expectEqual(server.prints, ["clone"]);
		expectQuiet();
	});

	it("defines nothing more for each remote that comes and goes", () => {
		const { server, playBare } = remoteGame("RemoteEvent");
		const round = () => {
			playBare(
				server,
				`${make("RemoteEvent", "workspace", "Tool", "nil")} use:FireAllClients(1) folder:Destroy()`,
			);
			return server.find("ReplicatedStorage").GetDescendants().size();
		};
		expect(round()).to.equal(round());
	});

	for (const parent of ["workspace", "Storage"]) {
		it(`ends the connections of a remote in ${parent} that is destroyed, and serves its successor`, () => {
			const { server, client, playBare, expectQuiet } = remoteGame("RemoteEvent");
			const create = (word: string) => `${make("RemoteEvent", parent, "Tool", "nil")}
				_G.use, _G.connection = use, use.OnServerEvent:Connect(function(_, step) log("${word}", step) end)`;
			playBare(server, create("old"));
			playBare(client, `_G.old = B.wrapRemote(${parent}.Tool.Use) _G.old:FireServer(1)`);
			playBare(
				server,
				`${parent}.Tool:Destroy() _G.use:FireAllClients() log(_G.connection.Connected) ${create("new")}`,
			);
			playBare(client, `_G.old:FireServer(2) B.wrapRemote(${parent}.Tool.Use):FireServer(3)`);
			expectEqual(server.prints, ["old 1", "false", "new 3"]);
			expectQuiet();
		});
	}

	it("reaches no client that cannot see the remote", () => {
		const { server, clients, playBare, settle, expectQuiet } = remoteGame("RemoteEvent", "nil", 2);
		for (const name of ["Open", "Secret"]) playBare(server, make("RemoteEvent", "workspace", name, "nil"));
		clients[1].hide(server.find("Workspace.Secret"));
		settle();
		for (const client of clients) {
			playBare(
				client,
				`for _, it in workspace:GetDescendants() do
					if it.Name == "Use" then B.wrapRemote(it).OnClientEvent:Connect(log) end
				end`,
			);
		}
		playBare(
			server,
			`for _, name in { "Secret", "Open" } do B.wrapRemote(workspace[name].Use):FireAllClients(name) end`,
		);
		expectEqual([clients[0].prints, clients[1].prints], [["Secret", "Open"], ["Open"]]);
		expectQuiet();
	});

	it("gives a remote nothing that was sent with another's types", () => {
		const { world, server, client, playBare } = remoteGame("RemoteEvent");
		const listen = "use.OnServerEvent:Connect(function(_, value) log(value) end)";
		playBare(server, `${make("RemoteEvent", "workspace", "Loose", "nil")} ${listen}`);
		playBare(server, `${make("RemoteEvent", "workspace", "Strict", TYPES)} ${listen}`);
		playBare(client, "B.wrapRemote(workspace.Loose.Use):FireServer(1)");
		let swaps = 0;
		world.intercept(({ args }) => {
			if (!typeIs(args[1], "Instance")) return;
			args[1] = client.find("Workspace.Strict.Use");
			swaps += 1;
		});
		playBare(client, "B.wrapRemote(workspace.Loose.Use):FireServer(2)");
		expectEqual([server.prints, swaps, world.errors], [["1"], 1, []]);
	});

	it("gives one wrapper for a remote, with the Instance's other members", () => {
		const { server, play } = remoteGame("RemoteEvent");
		play(
			server,
			`remote:SetAttribute("Level", 3)
			log(remote == B.wrapRemote(Storage.It), remote == B.wrapRemote(remote), remote:IsA("RemoteEvent"))
			remote.Name = "Renamed"
			log(remote, remote.Parent, Storage.Renamed:GetAttribute("Level"))`,
		);
		expectEqual(server.prints, ["true true true", "Renamed ReplicatedStorage 3"]);
	});

	it("refuses what is no remote, wrong types, and types that differ", () => {
		const { server, client, play, playBare } = remoteGame("RemoteEvent", TYPES);
		play(server, "");
		const refusals = [
			["nil", "takes a RemoteEvent"],
			["Storage", "takes a RemoteEvent"],
			["Storage.It, { B.uint8 }", "has no option 1"],
			["Storage.It, { toServer = B.uint8 }", "It: toServer must be a list"],
			["Storage.It, { toClient = { 5 } }", "It: toClient[1] must be a data type"],
			["Storage.It", "has been wrapped with other types"],
		];
		for (const [given, message] of refusals) expectError(() => playBare(server, `B.wrapRemote(${given})`), message);
		expectError(() => playBare(client, "B.wrapRemote(Storage.It)"), "It has other types on the server");
	});

	it("loads no server code on a client, and no queries for events", () => {
		const { server, client, play } = remoteGame("RemoteEvent");
		play(server, "");
		play(client, "remote:FireServer(1)");
		const unwanted = [".server", ".query.", ".bolt.", ".byteNet.", ".advice."];
		expectEqual(
			client.loadedModules().filter((name) => unwanted.some((part) => mentions(name, part))),
			[],
		);
	});

	it("does nothing in edit mode, and leaves the remote as it is", () => {
		const { server, play, instance, expectQuiet } = remoteGame("RemoteEvent", TYPES, 0, { mode: "edit" });
		play(server, `remote.OnClientEvent:Connect(log) remote:FireServer("a") remote:FireAllClients("b")`);
		expectEqual([server.prints, instance.GetChildren()], [[], []]);
		expectQuiet();
	});
};
