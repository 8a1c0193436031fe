import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, it } from "node:test";
import {
	folder,
	instance,
	localScript,
	moduleScript,
	outline,
	serverScript,
	service,
	workspace,
} from "./support/place";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

const PACKAGES = "ReplicatedStorage/Packages";
const link = (name: string) => `return require(script.Parent._Index["a_${name}@1.0.0"]["${name}"])\n`;

/** A package as `wally install` leaves it, with the module that links to it. */
function installed(name: string, files: Record<string, string>): Record<string, string> {
	const inside = Object.entries(files).map(([file, text]) => [
		`${PACKAGES}/_Index/a_${name}@1.0.0/${name}/${file}`,
		text,
	]);
	return { [`${PACKAGES}/${name}.lua`]: link(name), ...Object.fromEntries(inside) };
}

const project = (tree: object) => JSON.stringify({ name: "package", tree });
const TROVE = `${PACKAGES}/_Index/a_trove@1.0.0/trove`;
const wallyFiles = {
	...installed("signal", { "init.lua": 'return "signal"', "init.spec.lua": "return 0", "wally.toml": "" }),
	...installed("trove", {
		"default.project.json": project({ $path: "src" }),
		"src/init.luau": "return require(script.Util)",
		"src/Util/init.lua": "return require(script.Title)",
		"src/Util/Title.lua": 'return "trove"',
		"tests/run.server.lua": "error()",
	}),
	...installed("one", { "default.project.json": project({ $path: "./lib/One.lua" }), "lib/One.lua": 'return "one"' }),
};
const REQUIRE_ALL = `local all = game.ReplicatedStorage.Packages
	return { require(all.signal), require(all.trove), require(all.one) }`;

describe("layouts of other tools", { concurrency: 4 }, () => {
	it("makes Wally's packages requirable, through a second install too, and rewrites no file", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a")));
		await rig.offline(() => rig.writeAll(wallyFiles));
		const before = await rig.outline();
		assert.deepEqual(await rig.run(REQUIRE_ALL), ["signal", "trove", "one"]);
		assert.doesNotMatch(before.join(), /tests/);
		assert.ok(readFileSync(rig.path("../sourcemap.json"), "utf8").includes(`"sync/${TROVE}/src/Util/init.lua"`));

		rig.remove(PACKAGES);
		await rig.expectStudio("Workspace.A ModuleScript: a");
		rig.writeAll(wallyFiles);
		await rig.expectStudio(...before);
		assert.deepEqual(rig.files(), { ...wallyFiles, "Workspace/A.module.luau": "a" });
		assert.deepEqual(rig.warnings, []);
	});

	it("keeps the packages of a place through a clone's first install and an update", async (test) => {
		const first = await Rig.meeting(test, wallyFiles, []);
		assert.equal(await first.build(), true);
		const rig = await Rig.synced(test, await first.savePlace());
		const before = await rig.outline();
		const install = (files: Record<string, string>) => {
			rig.remove(PACKAGES);
			rig.writeAll(files);
		};
		await rig.offline(() => install(wallyFiles));
		await rig.expectStudio(...before);

		const update = (text: string) => text.replaceAll("trove@1.0.0", "trove@1.1.0");
		const updated = JSON.parse(update(JSON.stringify(wallyFiles)));
		install(updated);
		await rig.expectStudio(...before.map(update));
		await rig.roundTrip();
		assert.deepEqual([rig.files(), rig.warnings], [updated, []]);
	});

	it("sets a package right whose project and init files arrive last", async (test) => {
		const [whole, slow] = await Promise.all([Rig.meeting(test, wallyFiles, []), Rig.synced(test, [])]);
		assert.equal(await whole.build(), true);
		for (const part of [/Title|run|One/, /init/, /./]) {
			slow.writeAll(Object.fromEntries(Object.entries(wallyFiles).filter(([file]) => part.test(file))));
			await slow.roundTrip();
		}
		await slow.expectStudio(...(await whole.outline()));
		assert.deepEqual(slow.files(), wallyFiles);
	});

	it("carries edits, new scripts and renames inside a package both ways", async (test) => {
		const rig = await Rig.synced(test, []);
		await rig.offline(() => rig.writeAll(wallyFiles));
		await rig.run(`_G.trove = game.ReplicatedStorage.Packages._Index["a_trove@1.0.0"].trove
			_G.trove.Source = "studio" studio.add(_G.trove, "ModuleScript", "New", "new") _G.trove.Util.Name = "Tools"`);
		const files = Object.entries(wallyFiles).map(([file, text]) => [file.replace("/Util/", "/Tools/"), text]);
		const changed = { [`${TROVE}/src/init.luau`]: "studio", [`${TROVE}/src/New.luau`]: "new" };
		await rig.expectFiles({ ...Object.fromEntries(files), ...changed });
		rig.write(`${TROVE}/src/Tools/init.lua`, "disk");
		await until(async () => assert.equal(await rig.run(`return _G.trove.Tools.Source`), "disk"));
	});

	it("keeps a package whole that Studio moves, and one as plain folders that Studio has so", async (test) => {
		const files = { "wally.toml": "", "default.project.json": project({ $path: "src" }), "src/init.lua": "code" };
		const filesIn = (path: string) =>
			Object.fromEntries(Object.entries(files).map(([file, text]) => [`${path}/${file}`, text]));
		const plain = folder("Plain", folder("src", moduleScript("init", "code")));
		const rig = await Rig.meeting(test, filesIn("Workspace/Plain"), [...workspace(plain), service("Lighting")]);
		await rig.sync();
		await rig.offline(() => rig.writeAll(filesIn("Lighting/_Index/a_b@1.0.0/b")));
		await rig.run(`game.Lighting._Index["a_b@1.0.0"].b.Parent = workspace game.Lighting._Index:Destroy()`);
		await rig.expectFiles({ ...filesIn("Workspace/Plain"), ...filesIn("Workspace/b") });
		await rig.offline(() => {});
		await rig.expectStudio(...outline(workspace(plain)), "Workspace.b ModuleScript: code");
	});

	for (const [what, change, moved] of [
		["dragged out of _Index", `index["a_trove@1.0.0"].trove.Parent = workspace`, "Workspace/trove"],
		["whose _Index is renamed", `index.Name = "Old"`, TROVE.replace("_Index", "Old")],
	]) {
		it(`keeps a package without a wally.toml whole, ${what}, in a clone too`, async (test) => {
			const rig = await Rig.synced(test, []);
			await rig.offline(() => rig.writeAll(wallyFiles));
			await rig.run(`local index = game.ReplicatedStorage.Packages._Index ${change}`);
			const after = await rig.outline();
			await until(() => assert.equal(rig.files()[`${moved}/src/init.luau`], "return require(script.Util)"));
			await rig.offline(() => {});
			await rig.roundTrip();
			assert.deepEqual([await rig.outline(), rig.warnings], [after, []]);

			const clone = await Rig.meeting(test, rig.files(), []);
			assert.equal(await clone.build(), true);
			assert.deepEqual(
				await clone.outline(),
				after.filter((line) => !line.endsWith("a_trove@1.0.0 Folder") || moved.includes("@")),
			);
		});
	}

	it("follows no project that would hide a synced script, or whose folder Studio has just renamed", async (test) => {
		const kit = folder("Kit", moduleScript("A", "a"));
		const rig = await Rig.synced(test, workspace(kit, folder("Lib", folder("src", moduleScript("B", "b")))));
		const projects = Object.fromEntries(
			["Kit", "Lib"].map((name) => [`Workspace/${name}/default.project.json`, project({ $path: "src" })]),
		);
		const kept = { ...projects, "Workspace/Kit/src/notes.md": "", "Workspace/Kit/A.module.luau": "a" };
		await rig.offline(() => Promise.all([rig.writeAll(kept), rig.run(`workspace.Lib.src.Name = "code"`)]));
		await rig.expectFiles({ ...kept, "Workspace/Lib/code/B.module.luau": "b" });
		await rig.expectMirrored();
		await rig.expectTold(/Kit.default.project.json is not synced: this Rojo project is not followed/);
	});

	it("names a package whose project it cannot follow", async (test) => {
		const rig = await Rig.synced(test, []);
		rig.writeAll({
			...installed("out", { "default.project.json": project({ $path: "../.." }) }),
			...installed("none", { "default.project.json": "{" }),
			...installed("more", { "default.project.json": project({ $path: "src", Extra: { $path: "extra" } }) }),
		});
		await rig.expectTold(/out is not synced: the "\$path" in its default.project.json leads out of the package/);
		await rig.expectTold(/none is not synced: its default.project.json gives no "\$path"/);
		await rig.expectTold(/more\/Extra is not synced/);
		await rig.expectTold(/more is not synced: the "\$path" in its project is not there/);
	});

	it("keeps an init file through a rename, a move, an undone deletion and a new extension", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a")));
		const filesIn = (path: string, extension = "luau") => ({
			[`Workspace/A.module.${extension}`]: "a",
			[`${path}/init.server.${extension}`]: "game",
			[`${path}/Rules.${extension}`]: "rules",
		});
		await rig.offline(() => rig.writeAll(filesIn("Workspace/Game")));
		await rig.run(`_G.game = workspace.Game _G.game.Name = "Match" _G.game.Parent = game.Lighting`);
		await rig.expectFiles(filesIn("Lighting/Match"));
		await rig.run(`_G.game.Parent = nil`);
		await rig.expectFiles({ "Workspace/A.module.luau": "a" });
		await rig.run(`_G.game.Parent = game.Lighting`);
		await rig.expectFiles(filesIn("Lighting/Match"));
		await rig.offline(() => rig.move("Lighting/Match", "ServerStorage/Round"), { scriptExtension: ".lua" });
		await rig.expectFiles(filesIn("ServerStorage/Round", "lua"));
		assert.equal(await rig.run(`return game.ServerStorage.Round == _G.game and _G.game.Rules.Source`), "rules");
	});

	it("keeps the script when its file becomes an init file, and when that goes and returns", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("Net", "net", moduleScript("Items", "items"))));
		await rig.run(`_G.net = workspace.Net`);
		await rig.offline(() => {
			rig.remove("Workspace/Net.module.luau");
			rig.write("Workspace/Net/init.luau", "rewritten");
		});
		const items = "Workspace.Net.Items ModuleScript: items";
		await rig.expectStudio("Workspace.Net ModuleScript: rewritten", items);
		rig.remove("Workspace/Net/init.luau");
		await rig.expectStudio("Workspace.Net Folder", items);
		rig.write("Workspace/Net/init.luau", "back");
		await rig.expectStudio("Workspace.Net ModuleScript: back", items);
		assert.equal(await rig.run(`return workspace.Net == _G.net`), true);
	});

	it("makes no script of a Model or a service", async (test) => {
		const rig = await Rig.synced(test, workspace(instance("Model", "Car")));
		rig.writeAll({ "Workspace/Car/init.server.luau": "c", "Workspace/init.luau": "w" });
		await rig.expectStudio("Workspace.Car Model", "Workspace.Car.init Script: c", "Workspace.init ModuleScript: w");
	});

	it("takes over a folder of Script Sync's as it is", async (test) => {
		const files = {
			"Workspace/Code/Input.local.luau": "input",
			"Workspace/Code/Main/init.legacy.luau": "main",
			"Workspace/Code/Main/Rules.luau": "rules",
			"Workspace/Code/Effects.client.luau": "effects",
		};
		const effects = { ...serverScript("Effects", "effects"), runContext: "Client" };
		const code = folder(
			"Code",
			localScript("Input", "input"),
			serverScript("Main", "main", moduleScript("Rules", "rules")),
			effects,
		);
		const rig = await Rig.meeting(test, files, workspace(code));
		await rig.sync();
		assert.deepEqual([rig.files(), rig.warnings], [files, []]);

		rig.move("Workspace/Code/Effects.client.luau", "Workspace/Code/Glow.client.luau");
		rig.writeAll({ "Workspace/Code/Hud.local.luau": "hud", "Workspace/Code/Old.legacy.lua": "old" });
		await rig.run(`workspace.Code.Input.Name = "Keys"`);
		await rig.expectStudio(
			"Workspace.Code Folder",
			"Workspace.Code.Glow Script: effects",
			"Workspace.Code.Hud LocalScript: hud",
			"Workspace.Code.Keys LocalScript: input",
			"Workspace.Code.Main Script: main",
			"Workspace.Code.Main.Rules ModuleScript: rules",
			"Workspace.Code.Old Script: old",
		);
		await until(() => assert.equal(rig.files()["Workspace/Code/Keys.local.luau"], "input"));
	});
});
