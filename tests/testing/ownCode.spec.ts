/// <reference types="@rbxts/testez/globals" />
import { createWorld, datatypes, runFile, task as virtualTask } from "../../testing";
import { fs } from "../../testing/engine/lune";
import { expectEqual } from "../support/expectEqual";
import { expectError } from "../support/expectError";
import { evaluate } from "./evaluate";

export = () => {
	it("has the task library of whichever peer runs it", () => {
		const world = createWorld();
		const [stays, leaves] = [world.addPlayer(), world.addPlayer()];
		const jobs = [stays, leaves].map((client) => client.spawn(() => virtualTask.wait(2)));
		stays.run(() => virtualTask.delay(1, () => error("mine", 0)));
		leaves.leave();
		world.advance(2);
		expectEqual([jobs[0].result, jobs[1].done, stays.errors], [2, false, ["mine"]]);
		expectError(() => virtualTask.wait(), "peer.run");
	});

	it("can give a class a method that yields", () => {
		const OwnsAsync = () => virtualTask.wait(0.5) > 0;
		const world = createWorld({ classes: { MarketplaceService: { methods: { OwnsAsync } } } });
		const owns = evaluate(world.server, `return game:GetService("MarketplaceService"):OwnsAsync()`);
		expectEqual([owns, world.now()], [true, 0.5]);
	});

	it("has the datatypes that scripts have", () => {
		expect(datatypes.Vector3.new(1, 2, 3)).to.equal(evaluate(createWorld().server, "return Vector3.new(1, 2, 3)"));
	});

	it("can be a file with both as globals, which requires its neighbours", () => {
		fs.writeDir("build/scratch");
		fs.writeFile("build/scratch/three.luau", "return 3");
		fs.writeFile(
			"build/scratch/test.luau",
			`return { Vector3.new(require("./three"), 4, 0).Magnitude, task.wait }`,
		);
		fs.writeFile("build/scratch/faulty.luau", `\nerror("mine")`);
		expectEqual(runFile("build/scratch/test.luau"), [5, virtualTask.wait]);
		expectError(() => runFile("./build/scratch/faulty.luau"), "faulty:2: mine");
		expectError(() => runFile("missing.luau"), "no file");
	});
};
