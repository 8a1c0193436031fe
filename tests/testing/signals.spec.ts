/// <reference types="@rbxts/testez/globals" />
import { createWorld } from "../../testing";
import { expectEqual } from "../support/expectEqual";
import { evaluate } from "./evaluate";

type Mode = "immediate" | "deferred";

/** Runs Luau that has a BindableEvent `event`, and gives what it printed and threw. */
function play(signals: Mode, source: string) {
	const { server, advance } = createWorld({ signals });
	evaluate(server, `local event = Instance.new("BindableEvent") ${source} return nil`);
	advance(2);
	return { prints: server.prints, errors: server.errors };
}

export = () => {
	it("run handlers inside the fire, or after it when deferred", () => {
		const source = `event.Event:Connect(print) event:Fire("handler") print("after")`;
		expectEqual(play("immediate", source).prints, ["handler", "after"]);
		expectEqual(play("deferred", source).prints, ["after", "handler"]);
	});

	for (const mode of ["immediate", "deferred"] as const) {
		it(`serve Once and Wait a single time (${mode})`, () => {
			const source = `event.Event:Once(print)
				task.spawn(function() print("waited", event.Event:Wait()) end)
				event:Fire(1) event:Fire(2)`;
			expectEqual(play(mode, source).prints, ["1", "waited 1"]);
		});

		it(`keep handlers that throw or yield from disturbing the rest (${mode})`, () => {
			const source = `event.Event:Connect(function(value) task.wait(1) print("slow", value) end)
				event.Event:Connect(function() error("boom", 0) end)
				event.Event:Connect(print)
				event:Fire(1) event:Fire(2)`;
			expectEqual(play(mode, source), { prints: ["1", "2", "slow 1", "slow 2"], errors: ["boom", "boom"] });
		});
	}

	it("cancel a pending handler on Disconnect but not on Destroy", () => {
		const source = `local connection = event.Event:Connect(function() print("disconnected") end)
			event.Event:Connect(function() print("destroyed") end)
			event:Fire() connection:Disconnect() event:Destroy() event:Fire() print(connection.Connected)`;
		expectEqual(play("deferred", source).prints, ["false", "destroyed"]);
	});

	it("cap deferred re-entrancy at ten", () => {
		const { prints, errors } = play(
			"deferred",
			`event.Event:Connect(function() print() event:Fire() end) event:Fire()`,
		);
		expectEqual([prints.size(), errors], [10, ["Maximum event re-entrancy depth exceeded for Event"]]);
	});
};
