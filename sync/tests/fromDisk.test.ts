import assert from "node:assert/strict";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { describe, it } from "node:test";
import { folder, instance, moduleScript, serverScript, workspace } from "./support/place";
import { Rig } from "./support/Rig";

describe("changes on disk", { concurrency: 4 }, () => {
	it("writes an edit through the editor, and hears no echo of it", async (test) => {
		const rig = await Rig.synced(test, workspace(serverScript("A", "a")));
		rig.write("Workspace/A.server.luau", "edited on disk");
		await rig.expectStudio("Workspace.A Script: edited on disk");
		await rig.roundTrip();
		assert.deepEqual(await rig.run("return studio.editor.writes"), ["A", "Marker"]);
		assert.doesNotMatch((await rig.run<string[]>("return studio.sent")).join(), /edited on disk/);
	});

	it("creates scripts by suffix, and Folders only where no instance has the name", async (test) => {
		const rig = await Rig.synced(test, workspace(instance("Part", "Door")));
		rig.write("Workspace/Door/Open.server.luau", "s");
		rig.write("ReplicatedStorage/a/b/Plain.luau", "p");
		rig.write("ReplicatedStorage/a/b/Plain/Old.module.lua", "o");
		rig.write("StarterGui/Hud.client.luau", "c");
		const created = [
			"Workspace.Door Part",
			"Workspace.Door.Open Script: s",
			"ReplicatedStorage.a Folder",
			"ReplicatedStorage.a.b Folder",
			"ReplicatedStorage.a.b.Plain ModuleScript: p",
			"StarterGui.Hud LocalScript: c",
		];
		await rig.expectStudio(...created, "ReplicatedStorage.a.b.Plain.Old ModuleScript: o");
		await rig.run(`game.ReplicatedStorage.a.b.Plain.Source = "p2"`);
		await rig.roundTrip();
		assert.equal(rig.files()["ReplicatedStorage/a/b/Plain.luau"], "p2");
	});

	it("keeps the instance when a file is renamed or moved, and brings its children's folder along", async (test) => {
		const rig = await Rig.synced(test, workspace(serverScript("A", "a", moduleScript("Child", "c"))));
		await rig.run(`_G.a = workspace.A`);
		rig.move("Workspace/A.server.luau", "ServerStorage/B.server.luau");
		await rig.expectStudio("ServerStorage.B Script: a", "ServerStorage.B.Child ModuleScript: c");
		await rig.expectFiles({ "ServerStorage/B.server.luau": "a", "ServerStorage/B/Child.module.luau": "c" });
		assert.equal(await rig.run(`return game.ServerStorage.B == _G.a`), true);
	});

	it("renames a Model with its folder, and goes on watching inside it", async (test) => {
		const car = instance(
			"Model",
			"Car",
			instance("Part", "Seat", serverScript("Sit", "s")),
			instance("Part", "Hood"),
		);
		const rig = await Rig.synced(test, workspace(car));
		rig.move("Workspace/Car", "Workspace/Garage/Van");
		const van = ["Workspace.Garage Folder", "Workspace.Garage.Van Model", "Workspace.Garage.Van.Hood Part"];
		await rig.expectStudio(...van, "Workspace.Garage.Van.Seat Part", "Workspace.Garage.Van.Seat.Sit Script: s");
		rig.write("Workspace/Garage/Van/Seat/Sit.server.luau", "s2");
		await rig.expectStudio(...van, "Workspace.Garage.Van.Seat Part", "Workspace.Garage.Van.Seat.Sit Script: s2");
	});

	it("changes a script's class with its suffix, keeping children, attributes and tags", async (test) => {
		const rig = await Rig.synced(test, workspace(serverScript("A", "a", instance("Sound", "Beep"))));
		await rig.run(`workspace.A:SetAttribute("Speed", 3) workspace.A:AddTag("Enemy") workspace.A.Disabled = true`);
		rig.move("Workspace/A.server.luau", "Workspace/A.client.luau");
		await rig.expectStudio("Workspace.A LocalScript: a", "Workspace.A.Beep Sound");
		const kept = `return { workspace.A:GetAttribute("Speed"), workspace.A:HasTag("Enemy"), workspace.A.Disabled }`;
		assert.deepEqual(await rig.run(kept), [3, true, true]);

		await rig.run(`studio.editor:undo()`);
		await rig.expectFiles({ "Workspace/A.server.luau": "a" });
	});

	it("deletes scripts and emptied Folders, and nothing that the folder did not show", async (test) => {
		const rig = await Rig.synced(
			test,
			workspace(
				folder("Code", folder("Deep", moduleScript("A", "a"))),
				folder("Map", instance("Part", "Floor"), serverScript("B", "b")),
				serverScript("C", "c", instance("Sound", "Beep")),
			),
		);
		for (const path of ["Code", "Map", "C.server.luau"]) rig.remove(`Workspace/${path}`);
		const left = [
			"Workspace.Map Folder",
			"Workspace.Map.Floor Part",
			"Workspace.C Folder",
			"Workspace.C.Beep Sound",
		];
		await rig.expectStudio(...left);
		assert.deepEqual(rig.trash(), [
			"Workspace/C.server.luau: c",
			"Workspace/Code/Deep/A.module.luau: a",
			"Workspace/Map/B.server.luau: b",
		]);
		await rig.roundTrip();
		assert.deepEqual(rig.files(), {});
	});

	it("turns a parent script into a Folder and back as its file goes and returns", async (test) => {
		const rig = await Rig.synced(test, workspace(serverScript("A", "a", moduleScript("B", "b"))));
		rig.remove("Workspace/A.server.luau");
		await rig.expectStudio("Workspace.A Folder", "Workspace.A.B ModuleScript: b");
		rig.write("Workspace/A.server.luau", "again");
		await rig.expectStudio("Workspace.A Script: again", "Workspace.A.B ModuleScript: b");
	});

	it("gives a returning file the children that have no files of their own", async (test) => {
		const script = serverScript("A", "a", instance("Sound", "Beep"), moduleScript("B", "b"));
		const rig = await Rig.synced(test, workspace(script));
		const [files, before] = [rig.files(), await rig.outline()];
		for (const path of ["A", "A.server.luau"]) rig.remove(`Workspace/${path}`);
		await rig.expectStudio("Workspace.A Folder", "Workspace.A.Beep Sound");
		await rig.offline(() => Object.entries(files).forEach(([file, text]) => rig.write(file, text)));
		await rig.expectStudio(...before);
	});

	it("lets Studio undo an edit and a deletion, keeping the undone text", async (test) => {
		const rig = await Rig.synced(test, workspace(serverScript("A", "a")));
		rig.write("Workspace/A.server.luau", "typed on disk");
		await rig.expectStudio("Workspace.A Script: typed on disk");
		await rig.run(`studio.editor:undo()`);
		await rig.expectFiles({ "Workspace/A.server.luau": "a" });
		assert.ok(rig.trash().includes("Workspace/A.server.luau: typed on disk"));

		rig.remove("Workspace/A.server.luau");
		await rig.expectStudio();
		await rig.run(`studio.editor:undo()`);
		await rig.expectFiles({ "Workspace/A.server.luau": "a" });
	});

	it("gives files that share a stem separate folders when both get children", async (test) => {
		const rig = await Rig.synced(test, []);
		rig.write("Workspace/Gun.client.luau", "c");
		rig.write("Workspace/Gun.server.luau", "s");
		await rig.expectStudio("Workspace.Gun LocalScript: c", "Workspace.Gun Script: s");
		await rig.run(`
			studio.add(workspace:FindFirstChildOfClass("Script"), "ModuleScript", "Damage", "d")
			studio.add(workspace:FindFirstChildOfClass("LocalScript"), "ModuleScript", "Aim", "a")`);
		await rig.expectFiles({
			"Workspace/Gun.server.luau": "s",
			"Workspace/Gun/Damage.module.luau": "d",
			"Workspace/Gun~2.client.luau": "c",
			"Workspace/Gun~2/Aim.module.luau": "a",
		});
	});

	for (const target of ["", "Workspace"]) {
		it(`refills the folder when ${target === "" ? "it" : "all in it"} is deleted`, async (test) => {
			const rig = await Rig.synced(test, workspace(serverScript("A", "a", moduleScript("B", "b"))));
			rig.remove(target);
			await rig.expectFiles({ "Workspace/A.server.luau": "a", "Workspace/A/B.module.luau": "b" });
			rig.write("Workspace/A.server.luau", "a2");
			await rig.expectStudio("Workspace.A Script: a2", "Workspace.A.B ModuleScript: b");
			await rig.offline(() => {});
			assert.equal(rig.warnings.length, 1);
		});
	}

	it("refills the folder under the names that the user gave the files", async (test) => {
		const rig = await Rig.synced(test, []);
		const files = { "Workspace/Net.luau": "1", "Workspace/Net.module.luau": "2", "Workspace/Old.server.lua": "3" };
		await rig.offline(() => Object.entries(files).forEach(([file, text]) => rig.write(file, text)));
		await rig.offline(() => rig.remove("Workspace"));
		await rig.expectFiles(files);
	});

	it("deletes nothing when a service's folder is renamed, and goes on once it is back", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a"), moduleScript("B", "b")));
		await rig.roundTrip();
		rig.move("Workspace", "src");
		await rig.expectTold(/Workspace is not synced: its folder is now src/);
		rig.write("src/A.module.luau", "disk");
		await rig.run(`workspace.B.Source = "studio"`);
		await rig.offline(() => {});
		await rig.expectStudio("Workspace.A ModuleScript: a", "Workspace.B ModuleScript: studio");
		rig.move("src", "Workspace");
		await rig.expectFiles({ "Workspace/A.module.luau": "disk", "Workspace/B.module.luau": "studio" });
		await rig.expectStudio("Workspace.A ModuleScript: disk", "Workspace.B ModuleScript: studio");
	});

	it("leaves alone what is outside a service, hidden or not a script", async (test) => {
		const rig = await Rig.synced(test, []);
		const files = { "tools/x.luau": "x", "Workspace/.#lock.luau": "l", "Workspace/A.luau~": "b" };
		for (const [file, text] of Object.entries(files)) rig.write(file, text);
		await rig.expectTold(/tools is not synced/);
		await rig.roundTrip();
		await rig.expectStudio();
		assert.deepEqual(rig.files(), files);
	});

	it("does not write its own files through a symbolic link", async (test) => {
		const rig = await Rig.create(test);
		rig.write("../outside", "kept");
		mkdirSync(rig.path(".bytelane-sync"), { recursive: true });
		for (const name of [".gitignore", ".state.jsonl.draft"]) {
			symlinkSync(rig.path("../outside"), rig.path(`.bytelane-sync/${name}`));
		}
		await rig.startDaemon();
		assert.equal(readFileSync(rig.path("../outside"), "utf8"), "kept");
	});

	it("neither reads, writes nor deletes through a symbolic link", async (test) => {
		const rig = await Rig.synced(test, workspace(folder("F", moduleScript("A", "a")), moduleScript("B", "b")));
		mkdirSync(rig.path("../outside"));
		rig.move("Workspace/F", "../outside/F");
		symlinkSync(rig.path("../outside/F"), rig.path("Workspace/F"), "junction");
		rig.move("Workspace/B.module.luau", "../outside/B.luau");
		symlinkSync(rig.path("../outside/B.luau"), rig.path("Workspace/B.module.luau"));
		await rig.expectTold(/Workspace\/F is not synced: it is a symbolic link/);
		await rig.expectTold(/B\.module\.luau is not synced: it is a symbolic link/);

		await rig.run(`workspace.F.A.Source = "a2" workspace.B.Source = "b2"`);
		await rig.expectFiles({ "Workspace/B.module.luau": "b2" });
		assert.equal(readFileSync(rig.path("../outside/F/A.module.luau"), "utf8"), "a");
		assert.equal(readFileSync(rig.path("../outside/B.luau"), "utf8"), "b");

		rig.remove("Workspace/F");
		await rig.expectFiles({ "Workspace/B.module.luau": "b2", "Workspace/F/A.module.luau": "a2" });
	});
});
