/// <reference types="@rbxts/testez/globals" />
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { createRemote, record } from "./createRemote";
import { evaluate } from "./evaluate";

export = () => {
	it("delivers in the next frame, with the sender first on the server", () => {
		const { world, client, onServer, onClient } = createRemote();
		const [heardByServer, heardByClient] = [record(onServer.OnServerEvent), record(onClient.OnClientEvent)];
		onClient.FireServer("up");
		onServer.FireAllClients("down");
		expectEqual([heardByServer, heardByClient], [[], []]);
		world.step();
		expectEqual([heardByServer, heardByClient], [[[client.player, "up"]], [["down"]]]);
	});

	it("copies tables and buffers when they are sent", () => {
		const { world, client, onServer, onClient } = createRemote();
		const heard = record(onClient.OnClientEvent);
		const [list, bytes] = [[1], buffer.create(1)];
		onServer.FireClient(client.player, list, bytes);
		list.push(2);
		buffer.writeu8(bytes, 0, 9);
		world.step();
		expectEqual(heard, [[[1], buffer.create(1)]]);
	});

	it("reshapes tables as Roblox does", () => {
		const { world, onClient } = createRemote();
		const heard = record(onClient.OnClientEvent);
		const source = `game.ReplicatedStorage.Remote:FireAllClients(
			{ 1, 2, nil, 4 }, { 1, key = 2 }, { [5] = true }, { call = print, kept = 1 }, setmetatable({}, { __index = {} })
		) return nil`;
		evaluate(world.server, source);
		world.step();
		expectEqual(heard, [[[1, 2], [1], { "5": true }, { kept: 1 }, {}]]);
		expect(getmetatable(heard[0][4] as object)).to.equal(undefined);
	});

	it("keeps nils among the arguments themselves", () => {
		const { world, client } = createRemote();
		const remote = "game.ReplicatedStorage.Remote";
		evaluate(client, `return ${remote}.OnClientEvent:Connect(print)`);
		evaluate(world.server, `${remote}:FireAllClients(1, nil, game.ServerStorage:Clone(), 4, nil) return nil`);
		world.step();
		expectEqual(client.prints, ["1 nil nil 4 nil"]);
	});

	it("gives the receiver its own Instances, and ends an array at one that it cannot see", () => {
		const { world, client, onServer, onClient } = createRemote();
		const heard = record(onClient.OnClientEvent);
		const secret = world.server.create("Folder", { Parent: world.server.find("ServerStorage") });
		onServer.FireAllClients([client.player, secret, onServer], { a: secret, b: onServer });
		world.step();
		expectEqual(heard, [[[client.localPlayer], { b: onClient }]]);
	});

	it("turns an Instance that only the client has into nil", () => {
		const { world, client, onServer, onClient } = createRemote();
		const heard = record(onServer.OnServerEvent);
		onClient.FireServer({ own: client.create("Part", { Parent: client.game.Workspace }), shared: onClient });
		world.step();
		expectEqual(heard, [[client.player, { shared: onServer }]]);
	});

	it("refuses cycles, the wrong side and a target that is no Player", () => {
		const { client, onServer, onClient } = createRemote();
		const cycle = new Array<unknown[]>();
		cycle.push(cycle);
		expectError(() => onServer.FireAllClients(cycle), "cyclic");
		expectError(() => onServer.FireServer(), "only be called from the client");
		expectError(() => onClient.FireAllClients(), "only be called from the server");
		expectError(() => onServer.FireClient(onServer as never), "must be a Player");
		expectError(() => onServer.FireClient(client.localPlayer), "belongs to Player1");
	});

	it("keeps reliable calls for the first listener, up to a bound, and no unreliable ones", () => {
		for (const [className, kept] of [["RemoteEvent", 256] as const, ["UnreliableRemoteEvent", 0] as const]) {
			const { world, client, onServer, onClient } = createRemote(className);
			for (const index of $range(1, 257)) onServer.FireAllClients(index);
			world.step();
			const heard = record(onClient.OnClientEvent);
			onServer.FireAllClients("fresh");
			world.step();
			expect(heard.size()).to.equal(kept + 1);
			expectEqual([heard[0], heard[kept]], [[kept > 0 ? 1 : "fresh"], ["fresh"]]);
			expect(client.warnings.size()).to.equal(kept > 0 ? 1 : 0);
		}
	});

	it("drops an unreliable call above 1,000 bytes", () => {
		const { world, onServer, onClient } = createRemote("UnreliableRemoteEvent");
		const heard = record(onClient.OnClientEvent);
		onServer.FireAllClients(buffer.create(996));
		onServer.FireAllClients(buffer.create(995));
		world.step();
		expectEqual(heard, [[buffer.create(995)]]);
		expect(world.server.sent.dropped).to.equal(1);
		expect(world.server.warnings.size()).to.equal(1);
	});

	it("counts calls and bytes in each direction", () => {
		const { world, client, onServer, onClient } = createRemote();
		onServer.FireAllClients(1, true, "abc", new Vector3(), { a: 1 });
		onClient.FireServer();
		world.step();
		const down = { calls: 1, bytes: 9 + 9 + 2 + 5 + 13 + (2 + 3 + 9), dropped: 0 };
		const up = { calls: 1, bytes: 14, dropped: 0 };
		expectEqual([world.server.sent, client.received, client.sent, world.server.received], [down, down, up, up]);
	});

	it("holds a client to 500 calls a second: reliable ones wait, unreliable ones are lost", () => {
		for (const [className, total] of [["RemoteEvent", 1000] as const, ["UnreliableRemoteEvent", 500] as const]) {
			const { world, onServer, onClient } = createRemote(className);
			const heard = record(onServer.OnServerEvent);
			for (const index of $range(1, 1000)) onClient.FireServer(index);
			world.advance(0.5);
			expect(heard.size()).to.equal(math.min(750, total));
			world.advance(0.5);
			expect(heard.size()).to.equal(total);
			expect(heard.every((args, index) => args[1] === index + 1)).to.equal(true);
		}
	});

	describe("RemoteFunction", () => {
		const setUp = () => {
			const { world, client, onServer, onClient } = createRemote("RemoteFunction");
			const [server, own] = [onServer, onClient] as unknown as Array<RemoteFunction>;
			return { world, client, server, own };
		};

		it("waits for a callback, which may yield, and returns its answer", () => {
			const { world, client, own } = setUp();
			const job = client.spawn(() => own.InvokeServer(20) as unknown);
			world.advance(1);
			const source = `game.ReplicatedStorage.Remote.OnServerInvoke = function(player, amount)
				return \`{player.Name} {amount + task.wait(1)}\`
			end return nil`;
			evaluate(world.server, source);
			world.stepUntil(() => job.done);
			expect(job.result).to.equal("Player1 21");
		});

		it("raises the callback's error at the caller", () => {
			const { client, server, own } = setUp();
			server.OnServerInvoke = () => error("no stock");
			expectError(() => client.run(() => own.InvokeServer() as unknown), "no stock");
		});

		it("answers InvokeClient, and fails it when the player leaves", () => {
			const { world, client, server, own } = setUp();
			own.OnClientInvoke = () => "here";
			const invoke = () => server.InvokeClient(client.player) as unknown;
			expect(world.server.run(invoke)).to.equal("here");
			const job = world.server.spawn(invoke);
			client.leave();
			expect(job.failure).to.equal("InvokeClient: the player has left");
		});
	});
};
