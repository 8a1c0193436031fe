/// <reference types="@rbxts/testez/globals" />
import { createWorld } from "../../testing";
import { collectGarbage } from "../../testing/engine/runtime/collectGarbage";
import { expectEqual } from "../support/expectEqual";
import { createRemote, record } from "./createRemote";
import { evaluate } from "./evaluate";

export = () => {
	it("copies additions, changes, moves and removals to a client", () => {
		const { world, client, storage, onServer, onClient } = createRemote();
		const value = world.server.create<ObjectValue>("ObjectValue", { Name: "Link", Parent: storage });
		expect(client.replicaOf(value)).to.equal(undefined);
		world.step();
		const copy = client.find<ObjectValue>("ReplicatedStorage.Link");
		const changes = record(copy.Changed);

		value.Value = onServer;
		value.Name = "Moved";
		value.SetAttribute("Level", 3);
		value.AddTag("Shiny");
		value.Parent = world.server.game.Workspace;
		world.step();
		expectEqual(changes, [[onClient]]);
		expect(client.find("Workspace.Moved")).to.equal(copy);
		expectEqual([copy.GetAttributes(), copy.GetTags()], [{ Level: 3 }, ["Shiny"]]);

		value.Destroy();
		world.step();
		expect(copy.Parent).to.equal(undefined);
	});

	it("keeps a client's changes to itself", () => {
		const { world, onServer, onClient } = createRemote();
		onClient.SetAttribute("Cheat", true);
		onClient.Destroy();
		world.advance(1);
		expectEqual([onServer.GetAttributes(), onServer.Parent!.Name], [{}, "ReplicatedStorage"]);
	});

	it("keeps server storage from clients until something leaves it", () => {
		const { world, client, storage } = createRemote();
		const secret = world.server.create("Folder", { Parent: world.server.find("ServerStorage") });
		world.step();
		const late = world.addPlayer();
		expectEqual([client.replicaOf(secret), late.find("ServerStorage").GetChildren()], [undefined, []]);
		secret.Parent = storage;
		world.step();
		expect(late.replicaOf(secret)).to.equal(late.find("ReplicatedStorage.Folder"));
	});

	it("streams an Instance out of one client, and the same one back in", () => {
		const world = createWorld();
		const model = world.server.create("Model", { Parent: world.server.game.Workspace });
		const part = world.server.create("Part", { Parent: model });
		const [near, far] = [world.addPlayer(), world.addPlayer()];
		const copy = far.replicaOf(part)!;
		far.hide(model);
		part.SetAttribute("Hit", true);
		world.step();
		expect(near.replicaOf(part)).to.be.ok();
		expectEqual([far.replicaOf(part), far.game.Workspace.GetChildren()], [undefined, []]);
		far.show(model);
		world.step();
		expect(far.find("Workspace.Model.Part")).to.equal(copy);
		expect(copy.GetAttribute("Hit")).to.equal(true);
	});

	it("joins a service that both sides made on their own", () => {
		const { world, client } = createRemote();
		const own = client.game.GetService("Teams");
		world.server.create("Team", { Parent: world.server.game.GetService("Teams") });
		world.step();
		expect(own.FindFirstChild("Team")).to.be.ok();
	});

	describe("players", () => {
		it("have negative ids, and each client has its own LocalPlayer", () => {
			const world = createWorld();
			const [first, second] = [world.addPlayer(), world.addPlayer("Ada")];
			world.step();
			expectEqual([first.player.UserId, second.player.UserId, second.player.Name], [-1, -2, "Ada"]);
			expect(world.server.game.GetService("Players").LocalPlayer).to.equal(undefined);
			const seen = first.game.GetService("Players");
			expectEqual(seen.GetPlayers(), [first.localPlayer, first.replicaOf(second.player)]);
			expectEqual([seen.LocalPlayer, seen.GetPlayerByUserId(-2)?.Name], [first.localPlayer, "Ada"]);
		});

		it("get what is sent to them inside PlayerAdded", () => {
			const { world, onServer } = createRemote();
			world.server.game.GetService("Players").PlayerAdded.Connect((player) => onServer.FireClient(player, "hi"));
			const heard = record(world.addPlayer().replicaOf(onServer)!.OnClientEvent);
			world.step();
			expectEqual(heard, [["hi"]]);
		});

		it("leave everywhere, and their last call arrives afterwards", () => {
			const { world, client, onServer, onClient } = createRemote();
			const other = world.addPlayer();
			const log = new Array<string>();
			for (const peer of [world.server, other]) {
				const { PlayerRemoving } = peer.game.GetService("Players");
				PlayerRemoving.Connect((player) => log.push(`${peer.name} loses ${player.GetFullName()}`));
			}
			onServer.OnServerEvent.Connect((player) => log.push(`call, Parent ${player.Parent}`));
			onClient.FireServer();
			client.leave();
			onServer.FireClient(client.player);
			world.step();
			expectEqual(log.sort(), [
				"Player2 loses Players.Player1",
				"Server loses Players.Player1",
				"call, Parent nil",
			]);
			expectEqual([world.clients().size(), world.server.sent.calls], [1, 0]);
		});

		it("can be kicked, which stops their scripts", () => {
			const { world, client } = createRemote();
			evaluate(client, `return task.delay(1, print, "still here")`);
			client.player.Kick();
			world.advance(2);
			expectEqual([client.player.Parent, client.prints], [undefined, []]);
		});

		it("are collected after leaving", () => {
			const { world, onServer } = createRemote("RemoteEvent", { network: { latency: 0.1 } });
			const watched = setmetatable(new Array<object>(), { __mode: "v" });
			const source = `local state = {}
				local function touch() state.touched = true end
				game.ReplicatedStorage.Remote.OnClientEvent:Connect(touch)
				game:GetService("RunService").Heartbeat:Connect(function() touch() task.wait(100) end)
				return state`;
			coroutine.wrap(() => {
				const client = world.addPlayer();
				watched.push(evaluate(client, source), client.player, client.game);
				onServer.FireAllClients();
				world.step();
				client.leave();
			})();
			world.advance(1);
			collectGarbage();
			expectEqual(watched, []);
		});
	});
};
