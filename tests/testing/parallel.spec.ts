/// <reference types="@rbxts/testez/globals" />
import { createWorld, WorldOptions } from "../../testing";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { evaluate } from "./evaluate";

const PRELUDE = `local RunService = game:GetService("RunService")
	local function say(label) print(label, if pcall(Instance.new, "Folder") then "serial" else "parallel") end`;

/** Runs a script inside an Actor for a second, and gives what it printed. */
function playInActor(source: string, options?: WorldOptions) {
	const world = createWorld(options);
	world.server.create("Script", { Source: `${PRELUDE} ${source}`, Parent: world.server.addActor().instance });
	world.advance(1);
	expectEqual(world.errors, []);
	return world.server.prints;
}

export = () => {
	it("changes phase with desynchronize and synchronize, which yield only when they must", () => {
		const prints = playInActor(`
			task.spawn(function()
				task.synchronize() say(1)
				task.desynchronize() say(3)
				task.defer(say, 5)
				task.desynchronize() say(4)
				task.synchronize() say(6)
			end)
			say(2)`);
		expectEqual(prints, ["1 serial", "2 serial", "3 parallel", "4 parallel", "5 parallel", "6 serial"]);
	});

	it("keeps spawn, defer, delay and waits in the caller's phase", () => {
		const body = `task.spawn(say, "spawn") task.defer(say, "defer") task.delay(0.1, say, "delay")
			task.wait(0.2) say("wait") RunService.Heartbeat:Wait() say("Wait")`;
		const labels = ["spawn", "defer", "delay", "wait", "Wait"];
		for (const [start, phase] of [
			["", "serial"],
			["task.desynchronize()", "parallel"],
		]) {
			expectEqual(
				playInActor(`${start} ${body}`),
				labels.map((label) => `${label} ${phase}`),
			);
		}
	});

	it("lets a loop that changes phase go on from frame to frame", () => {
		const prints = playInActor(`while true do task.desynchronize() task.synchronize() print(1) end`);
		expect(prints.size() >= 60 && prints.size() <= 6 * 60).to.equal(true);
	});

	for (const signals of ["immediate", "deferred"] as const) {
		it(`runs each handler in the phase that it asked for, with ${signals} signals`, () => {
			const prints = playInActor(
				`local event = Instance.new("BindableEvent")
				event.Event:Connect(say)
				event.Event:ConnectParallel(say)
				event:Fire(1)
				task.wait(0.1)
				task.desynchronize()
				event:Fire(2)`,
				{ signals },
			);
			expectEqual(prints, ["1 serial", "1 parallel", "2 parallel", "2 serial"]);
		});
	}

	it("passes an Actor a copy of a message, later", () => {
		const prints = playInActor(`
			local actor, list = script:GetActor(), { "a" }
			actor:BindToMessage("Go", function(got) say(got[1]) end)
			actor:BindToMessageParallel("Go", function(got) say(got[1]) end)
			actor:SendMessage("Go", list)
			actor:SendMessage("Other", list)
			list[1] = "b"
			say("sent")`);
		expectEqual(prints, ["sent serial", "a serial", "a parallel"]);
	});

	it("refuses parallel code outside an Actor", () => {
		const { server } = createWorld();
		for (const source of ["task.desynchronize()", "task.synchronize()", "game.Changed:ConnectParallel(print)"]) {
			expectError(() => evaluate(server, source), "inside an Actor");
		}
	});

	it("raises for what is unsafe in a parallel phase, and only there", () => {
		const { server } = createWorld();
		const actor = server.addActor();
		server.addModule("Loaded", "return 1");
		const uses = actor.require<Map<string, () => unknown>>(
			server.addModule(
				"Uses",
				`${PRELUDE}
				local remote, frame = Instance.new("RemoteEvent"), Instance.new("Frame")
				local fire, connection = remote.FireAllClients, game.Changed:Connect(print)
				return {
					["DataModel.GetService"] = function() game:GetService("Players") end,
					["RunService.IsRunning"] = function() RunService:IsRunning() end,
					["FireAllClients"] = function() fire(remote) end,
					["Instance.SetAttribute"] = function() remote:SetAttribute("A", 1) end,
					["RemoteEvent.Name"] = function() remote.Name = "A" end,
					["Frame.AbsoluteSize"] = function() return frame.AbsoluteSize end,
					["Connect"] = function() game.Changed:Connect(print) end,
					["Disconnect"] = function() connection:Disconnect() end,
					["require"] = function() require(game.ReplicatedStorage.Loaded) end,
				}`,
			),
		);
		for (const [name, use] of uses) {
			server.run(use);
			expectError(() => actor.runParallel(use), `${name} is not safe`);
		}
		const { Workspace } = server.game;
		const read = () => [Workspace.Name, Workspace.FindFirstChild("Actor")!.Name, Workspace.GetServerTimeNow()];
		expectEqual(actor.runParallel(read), read());
	});
};
