import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, it } from "node:test";
import { git, initRepository } from "./support/git";
import { folder, instance, moduleScript, outline, type SavedInstance, service, workspace } from "./support/place";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

// Places and their folders as versions 0.1.0 and 0.2.0 left them, so the files must never change.
const oldSourcemap = readFileSync(path.join(__dirname, "golden/sourcemap-v1.txt"), "utf8");
const [golden, second] = ["golden/project-v1.json", "golden/project-v2.json"].map(
	(file) =>
		JSON.parse(readFileSync(path.join(__dirname, file), "utf8")) as {
			place: SavedInstance[];
			files: Record<string, string>;
		},
);
const filesLike = (pattern: RegExp) =>
	Object.fromEntries(Object.entries(golden.files).filter(([file]) => pattern.test(file)));
const scriptFiles = filesLike(/^\w/);
const withoutPackages = (lines: string[]) => lines.filter((line) => !line.includes(".Packages"));
const own = withoutPackages(outline(golden.place));

describe("a project from version 0.1.0", { concurrency: 4 }, () => {
	it("keeps its files, scripts, ids and trash, and loses the id attributes", async (test) => {
		const rig = await Rig.meeting(test, golden.files, golden.place);
		// Only the ids can tell that these are the same Doors.
		await rig.run(`for n, door in workspace:GetChildren() do door.Name = "Gate" .. n end
			workspace.Gate1:Clone().Parent = game:GetService("MaterialService")
			game.MaterialService.Gate1.Open.Source = "copy"`);
		rig.write("Workspace/Door~2/Open.server.luau", "edited");
		await rig.sync();
		assert.equal(await rig.run(`return workspace.Gate2.Open.Source`), "edited");
		assert.deepEqual(await rig.attributed(), []);
		assert.ok(rig.trash().includes("Lighting/Sky.module.luau: sky"));
		assert.equal(existsSync(rig.path(".bytelane-sync/trash")), false);

		await rig.offline(async () => {
			await rig.run(
				`game.MaterialService.Gate1:Destroy() workspace.Gate1.Name = "Door" workspace.Gate2.Name = "Door"`,
			);
			await rig.reopen();
			rig.write("Workspace/Gate2/Open.server.luau", "second door");
		});
		assert.deepEqual(withoutPackages(await rig.outline()), own);
		assert.deepEqual(Object.keys(rig.files()).sort(), Object.keys(scriptFiles).sort());
		assert.deepEqual(rig.warnings, []);
	});

	it("gets the Wally packages that could not be required", async (test) => {
		const rig = await Rig.meeting(test, golden.files, golden.place);
		await rig.sync();
		const index = "ReplicatedStorage.Packages._Index";
		await rig.expectStudio(
			...own,
			"ReplicatedStorage.Packages Folder",
			`${index} Folder`,
			`${index}.a_signal@1.0.0 Folder`,
			`${index}.a_signal@1.0.0.signal ModuleScript: signal`,
			`${index}.a_trove@1.0.0 Folder`,
			`${index}.a_trove@1.0.0.trove ModuleScript: trove`,
			`${index}.a_trove@1.0.0.trove.Util ModuleScript: trove util`,
			`${index}.a_trove@1.0.0.trove.Util.Clean ModuleScript: trove clean`,
		);
		await rig.roundTrip();
		assert.deepEqual(rig.files(), scriptFiles);
	});

	it("has its sourcemap in a subfolder written again, with paths from the project's root", async (test) => {
		const [map, config] = ["../maps/s.json", '{ "sourcemapPath": "maps/s.json" }'];
		const rig = await Rig.meeting(test, { ...golden.files, [map]: oldSourcemap }, golden.place);
		rig.write("../bytelane-sync.json", config);
		await rig.sync();
		const pathsIn = (text: string) => [...text.matchAll(/"filePaths":\["(.*?)"/g)].map(([, file]) => file).sort();
		const expected = pathsIn(oldSourcemap).map((file) => path.posix.join("maps", file));
		assert.equal(expected.length, 15);
		await until(() => assert.deepEqual(pathsIn(readFileSync(rig.path(map), "utf8")), expected));
	});

	it("means the same in a clone, which has no state", async (test) => {
		const files = filesLike(/^\w(?!.*Packages)/);
		const rig = await Rig.meeting(test, files, golden.place);
		await rig.run(`game.ReplicatedStorage.Packages:Destroy()`);
		await rig.sync();
		assert.deepEqual([rig.files(), await rig.outline(), rig.warnings], [files, own, []]);
	});

	it("builds the scripts named init that it wrote into an empty place", async (test) => {
		const rig = await Rig.meeting(test, filesLike(/\/(Game|Net|Save)/), []);
		assert.equal(await rig.build(), true);
		await rig.expectStudio(...own.filter((line) => /\.(Game|Net|Save)/.test(line)));
	});

	it("keeps a script named init when Git takes its file and returns it, and when its folder is renamed", async (test) => {
		const rig = await Rig.meeting(test, golden.files, golden.place);
		await rig.sync();
		const expectOwn = (lines: string[]) =>
			until(async () => assert.deepEqual(withoutPackages(await rig.outline()), lines));
		await initRepository(rig);
		await git(rig, "rm", "-r", "sync/ServerScriptService/Lone", "sync/ReplicatedStorage/Util");
		await expectOwn(own.filter((line) => !/Lone|Util/.test(line)));
		await git(rig, "reset", "--hard");
		await expectOwn(own);
		rig.move("ServerScriptService/Lone", "ServerScriptService/Only");
		await expectOwn(own.map((line) => line.replace("Lone", "Only")));
	});

	it("gives up ids under a name of the user's choice, but not the game's own values or those in a package", async (test) => {
		const withId = (item: SavedInstance, Guid = crypto.randomUUID() as string) => ({
			...item,
			attributes: { Guid },
		});
		const library = folder("Library", instance("PackageLink", "PackageLink"), withId(moduleScript("B", "b")));
		const place = workspace(withId(moduleScript("A", "a")), withId(instance("Part", "Sword"), "sword"), library);
		const storage = { ...service("ServerStorage"), attributes: { BytelaneSyncPlace: "key" } };
		const rig = await Rig.synced(test, [...place, storage], { settings: { idAttribute: "Guid" } });
		assert.deepEqual(await rig.attributed(), ["Workspace.Sword", "Workspace.Library.B"]);
	});
});

describe("a project from version 0.2.0", { concurrency: 4 }, () => {
	const { ".bytelane-sync/state.jsonl": state, ...files } = second.files;
	const [escaped, plain] = ["%2Epesde", ".pesde"].map((name) => `ReplicatedStorage/roblox_packages/${name}`);
	const installed = { [`${plain}/a+trove/1.0.0/trove/src/init.luau`]: 'return "trove"\n' };

	it("keeps its files, and its memory of a renamed Tool and a removed script", async (test) => {
		assert.match(state, /^{"version":2,/);
		const rig = await Rig.meeting(test, second.files, second.place);
		await rig.sync();
		assert.deepEqual([rig.files(), await rig.outline(), rig.trash()], [files, outline(second.place), []]);
		assert.match(readFileSync(rig.path(".bytelane-sync/state.jsonl"), "utf8"), /^{"version":3,/);

		await rig.offline(() => {
			rig.remove("Workspace/Blade");
			rig.writeAll({ "Workspace/Sword/Hit.server.luau": "hit", "Workspace/Trap.server.luau": "trap" });
		});
		const renamed = outline(second.place).map((line) => line.replace("Blade", "Sword"));
		await rig.expectStudio(...renamed, "Workspace.Trap Script: trap");
		const settings = `return { workspace.Trap.Disabled, workspace.Trap:HasTag("Trap") }`;
		assert.deepEqual([await rig.run(settings), rig.warnings], [[true, true], []]);
	});

	for (const [name, start] of Object.entries({ "its state": second.files, "a clone": files })) {
		it(`goes from %2Epesde to pesde's own folder without a second one in Studio, with ${name}`, async (test) => {
			const rig = await Rig.meeting(test, { ...start, ...installed }, second.place);
			await rig.run(`_G.pesde = game.ReplicatedStorage.roblox_packages[".pesde"]`);
			await rig.sync();
			await rig.expectTold(/\.pesde is not synced: its instance is already at \S+%2Epesde. Delete one/);
			assert.deepEqual([rig.files(), await rig.outline()], [{ ...files, ...installed }, outline(second.place)]);

			rig.remove(escaped);
			rig.write(`${plain}/New.luau`, "new");
			await rig.expectStudio(
				...outline(second.place),
				"ReplicatedStorage.roblox_packages..pesde.New ModuleScript: new",
			);
			assert.deepEqual([await rig.run(`return _G.pesde.New.Source`), rig.trash()], ["new", []]);
		});
	}
});
