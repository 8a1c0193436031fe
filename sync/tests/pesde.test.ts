import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

const PACKAGES = "ReplicatedStorage/roblox_packages";
const TROVE = `${PACKAGES}/.pesde/a+trove/1.0.0/trove`;
const SIGNAL = `${PACKAGES}/.pesde/a_signal@1.0.0/signal`;
const ONE = `${PACKAGES}/.pesde/a+one/1.0.0/one`;
const optional = (name: string) => ({ [name]: { $path: { optional: name } } });
const project = (tree: object) =>
	JSON.stringify({
		name: "package",
		tree: { ...tree, ...optional("roblox_packages"), ...optional("roblox_server_packages") },
	});

/** As `pesde install` leaves them: two packages of its own, and one from Wally that the first depends on. */
const pesdeFiles = {
	[`${PACKAGES}/trove.luau`]: 'return require("./.pesde/a+trove/1.0.0/trove/src")',
	[`${PACKAGES}/one.luau`]: 'return require("./.pesde/a+one/1.0.0/one")',
	[`${TROVE}/pesde.toml`]: "",
	[`${TROVE}/default.project.json`]: project({ $className: "Folder", src: { $path: "src" } }),
	[`${TROVE}/src/init.luau`]: 'return "trove and " .. require("./roblox_packages/signal")',
	[`${TROVE}/tests/run.server.luau`]: "error()",
	[`${TROVE}/roblox_packages/signal.luau`]: 'return require("../../../../a_signal@1.0.0/signal")',
	[`${ONE}/default.project.json`]: project({ $path: "init", Name: { $path: "Name.luau" } }),
	[`${ONE}/init.luau`]: 'return require("@self/Name")',
	[`${ONE}/Name.luau`]: 'return "one"',
	[`${SIGNAL}/default.project.json`]: JSON.stringify({ name: "signal", tree: { $path: "lib" } }),
	[`${SIGNAL}/lib/init.lua`]: 'return "signal"',
};
const REQUIRE_ALL = `local all = game.ReplicatedStorage.roblox_packages return { require(all.trove), require(all.one) }`;

describe("pesde's packages", { concurrency: 4 }, () => {
	it("are built as their projects say, and can be required", async (test) => {
		const rig = await Rig.meeting(test, pesdeFiles, []);
		assert.equal(await rig.build(), true);
		assert.deepEqual(await rig.run(REQUIRE_ALL), ["trove and signal", "one"]);
		assert.doesNotMatch((await rig.outline()).join(), /tests/);
		assert.deepEqual([rig.files(), rig.warnings], [pesdeFiles, []]);
	});

	it("are synced both ways, and keep their files when the extension changes", async (test) => {
		const rig = await Rig.synced(test, []);
		await rig.offline(() => rig.writeAll(pesdeFiles));
		await rig.run(`_G.trove = game.ReplicatedStorage.roblox_packages[".pesde"]["a+trove"]["1.0.0"].trove
			studio.add(_G.trove, "ModuleScript", "New", "new")`);
		await rig.expectFiles({ ...pesdeFiles, [`${TROVE}/New.module.luau`]: "new" });
		rig.write(`${TROVE}/src/init.luau`, "disk");
		await until(async () => assert.equal(await rig.run(`return _G.trove.src.Source`), "disk"));
		await rig.offline(() => {}, { scriptExtension: ".lua" });
		assert.equal(rig.files()[`${TROVE}/src/init.luau`], "disk");
		assert.deepEqual([await rig.run(`return _G.trove.New.Source`), rig.warnings], ["new", []]);
	});

	it("are mirrored from a place into the folder that an install then replaces", async (test) => {
		const first = await Rig.meeting(test, pesdeFiles, []);
		await first.build();
		const rig = await Rig.synced(test, await first.savePlace());
		const before = await rig.outline();
		assert.equal(rig.files()[`${SIGNAL}.module.luau`], 'return "signal"');
		await rig.offline(() => {
			rig.remove(PACKAGES);
			rig.writeAll(pesdeFiles);
		});
		await rig.expectStudio(...before);
		await rig.roundTrip();
		assert.deepEqual([rig.files(), rig.warnings], [pesdeFiles, []]);
	});
});
