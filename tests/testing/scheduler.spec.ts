/// <reference types="@rbxts/testez/globals" />
import { createWorld } from "../../testing";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { evaluate } from "./evaluate";

export = () => {
	it("runs spawn at once, defer next and delay on its frame", () => {
		const world = createWorld();
		const log = evaluate(
			world.server,
			`local log = {}
			task.delay(0.5, table.insert, log, "delay")
			task.defer(table.insert, log, "defer")
			task.spawn(table.insert, log, "spawn")
			table.insert(log, "after")
			return log`,
		);
		world.step(29);
		expectEqual(log, ["spawn", "after", "defer"]);
		world.step();
		expectEqual(log, ["spawn", "after", "defer", "delay"]);
	});

	it("moves every clock by the time that was waited", () => {
		const world = createWorld();
		const elapsed = evaluate(
			world.server,
			`local clock, unix, ticks = os.clock(), os.time(), tick()
			local waited = task.wait(2)
			return { waited, os.clock() - clock, os.time() - unix, tick() - ticks, time() }`,
		);
		expectEqual(elapsed, [2, 2, 2, 2, 2]);
		expect(world.now()).to.equal(2);
	});

	it("fires timers by their time, and in order within one time", () => {
		const order = evaluate(
			createWorld().server,
			`local order = {}
			for index, seconds in { 3, 1, 2, 1, 3, 0 } do task.delay(seconds, table.insert, order, index) end
			task.wait(4)
			return order`,
		);
		expectEqual(order, [6, 2, 4, 3, 1, 5]);
	});

	it("passes arguments on with their nils", () => {
		const counts = evaluate(
			createWorld().server,
			`local counts = {}
			local function count(...) table.insert(counts, \`{select("#", ...)} {select(3, ...)}\`) end
			task.spawn(count, 1, nil, 3, nil)
			task.defer(count, 1, nil, 3, nil)
			task.delay(0, count, 1, nil, 3, nil)
			coroutine.wrap(count)(1, nil, 3, nil)
			task.wait(1)
			return counts`,
		);
		expectEqual(counts, ["4 3", "4 3", "4 3", "4 3"]);
	});

	it("never resumes a cancelled thread", () => {
		const world = createWorld();
		const source = `task.cancel(task.delay(1, print, "late"))
			task.cancel(task.spawn(function() task.wait(1) print("woke") end))
			return task.wait(2)`;
		evaluate(world.server, source);
		expectEqual(world.server.prints, []);
		expectEqual(world.errors, []);
	});

	it("captures output and uncaught errors for each peer", () => {
		const world = createWorld();
		const client = world.addPlayer("Ada");
		evaluate(client, `print("a", nil, 1) warn("careful") task.spawn(error, "boom", 0) return nil`);
		expectEqual([client.prints, client.warnings, client.errors], [["a nil 1"], ["careful"], ["boom"]]);
		expectEqual([world.server.prints, world.server.errors], [[], []]);
		expect(world.errors[0].sub(1, 10)).to.equal("[Ada] boom");
	});

	it("keeps the value of an error that crosses a coroutine", () => {
		const source = `local thrown = {}
			local _, resumed = coroutine.resume(coroutine.create(error), thrown)
			local _, wrapped = pcall(coroutine.wrap(error), thrown)
			return resumed == thrown and wrapped == thrown`;
		expect(evaluate(createWorld().server, source)).to.equal(true);
	});

	it("stops a defer that defers itself", () => {
		const world = createWorld();
		evaluate(world.server, `local function again() task.defer(again) end again() return nil`);
		expectEqual(world.server.errors, ["Maximum re-entrancy depth (80) exceeded calling task.defer"]);
	});

	it("runs a frame's phases in Roblox's order, rendering on clients only", () => {
		const world = createWorld();
		const source = `local log = {}
			for _, phase in { "Heartbeat", "PostSimulation", "PreSimulation", "PreAnimation", "PreRender" } do
				game:GetService("RunService")[phase]:Connect(function() table.insert(log, phase) end)
			end
			task.delay(0, table.insert, log, "timers")
			return log`;
		const [server, client] = [evaluate(world.server, source), evaluate(world.addPlayer(), source)];
		world.step();
		const shared = ["PreAnimation", "PreSimulation", "PostSimulation", "timers", "Heartbeat"];
		expectEqual(server, shared);
		expectEqual(client, ["PreRender", ...shared]);
	});

	it("counts the threads that are still waiting", () => {
		const world = createWorld();
		evaluate(world.server, `for seconds = 1, 3 do task.spawn(task.wait, seconds) end return nil`);
		expect(world.server.threadCount()).to.equal(3);
		world.advance(2);
		expect(world.server.threadCount()).to.equal(1);
	});

	describe("run and spawn", () => {
		const waiter = () => {
			const world = createWorld();
			return { world, sleep: evaluate<(seconds: number) => number>(world.server, "return task.wait") };
		};

		it("run steps until the function returns, and passes its error on", () => {
			const { world, sleep } = waiter();
			expect(world.server.run(() => sleep(3))).to.equal(3);
			expectError(() => world.server.run(() => error("broken")), "broken");
		});

		it("run gives up on a function that never returns", () => {
			const { world, sleep } = waiter();
			expectError(() => world.server.run(() => sleep(100), 1), "Timed out after 1 simulated seconds");
		});

		it("spawn reports the end without stepping", () => {
			const { world, sleep } = waiter();
			const job = world.server.spawn(() => sleep(1));
			expectEqual(job, { done: false });
			world.advance(1);
			expectEqual(job, { done: true, result: 1 });
			expectEqual(
				world.server.spawn(() => error("broken", 0)),
				{ done: true, failure: "broken" },
			);
		});

		it("refuses to yield outside them, which would hang", () => {
			expectError(() => waiter().sleep(1), "inside peer.run or peer.spawn");
		});
	});
};
