import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Rig } from "./support/Rig";

const MAIN = "Workspace/Main.server.luau";
const LEFT_OUT: Record<string, RegExp> = {
	"Workspace/Main.meta.json": /properties are not read/,
	"Workspace/Gui/init.meta.jsonc": /properties are not read/,
	"Workspace/Hit.model.json": /models are not read/,
	"Workspace/Car.rbxm": /models are not read/,
	"Workspace/Map.RBXMX": /models are not read/,
	"Workspace/Prices.json": /do not become ModuleScripts/,
	"Workspace/Levels.toml": /do not become ModuleScripts/,
	"Workspace/Quests.yml": /do not become ModuleScripts/,
	"Workspace/Motto.txt": /do not become StringValues/,
	"Workspace/Words.csv": /LocalizationTables/,
	"Workspace/Kit/default.project.json": /project is not followed/,
	"Workspace/.old.luau": /hidden. To sync it, name it %2Eold.luau/,
	"Workspace/.aliases": /hidden. To sync it, name it %2Ealiases/,
	"Workspace/_Index/a_b@1.0.0/b/Data/Words.yml": /do not become ModuleScripts/,
	"Workspace/_Index/a_b@1.0.0/b/Data.json": /do not become ModuleScripts/,
};
const leftOutFiles = Object.fromEntries(
	Object.keys(LEFT_OUT).map((path) => [path.replace(".aliases", ".aliases/deep/A.luau"), "{}"]),
);
const harmless = [
	...["wally.toml", "selene.toml", "README.md", "LICENSE.txt", ".luaurc", ".darklua.json", ".DS_Store"],
	...["._Main.server.luau", ".vscode/settings.json", "_Index/a_b@1.0.0/b/.lune/test.luau"],
	...["test.project.json", "wally.toml", "bundle.toml"].map((name) => `_Index/a_b@1.0.0/b/${name}`),
];
const harmlessFiles = Object.fromEntries(harmless.map((path) => [`Workspace/${path}`, ""]));

function assertEachNamedOnce(warnings: string[]): void {
	const reasons = warnings.map((text) => text.split(" is not synced: "));
	assert.deepEqual(reasons.map(([path]) => path).sort(), Object.keys(LEFT_OUT).sort());
	for (const [path, reason] of reasons) assert.match(reason, LEFT_OUT[path]);
}

describe("what Rojo would build and sync does not", { concurrency: 4 }, () => {
	it("is named by a build, which pushes the rest and fails", async (test) => {
		const rig = await Rig.meeting(test, { [MAIN]: "main", ...leftOutFiles, ...harmlessFiles }, []);
		assert.equal(await rig.build(), false);
		assertEachNamedOnce(rig.warnings);
		await rig.expectStudioWarning(/Main.meta.json is not synced/);
		await rig.expectStudio("Workspace.Main Script: main");
	});

	it("is named once by a running daemon", async (test) => {
		const rig = await Rig.synced(test, []);
		rig.writeAll({ ...leftOutFiles, ...harmlessFiles, [MAIN]: "main" });
		await rig.expectStudio("Workspace.Main Script: main");
		rig.move(MAIN, "Workspace/Game.server.luau");
		await rig.expectStudio("Workspace.Game Script: main");
		assertEachNamedOnce(rig.warnings);
	});

	it("does not include the files of tools", async (test) => {
		const rig = await Rig.meeting(test, { [MAIN]: "main", ...harmlessFiles }, []);
		assert.deepEqual([await rig.build(), rig.warnings], [true, []]);
	});
});

describe("server packages", { concurrency: 4 }, () => {
	for (const name of ["ServerPackages", "roblox_server_packages"]) {
		it(`in ${name} are warned of once where clients receive them, and still built`, async (test) => {
			const services = ["ReplicatedStorage", "ServerScriptService", "ServerStorage"];
			const files = Object.fromEntries(services.map((service) => [`${service}/${name}/Admin.luau`, service]));
			const rig = await Rig.meeting(test, files, []);
			assert.equal(await rig.build(), true);
			await rig.expectTold(new RegExp(`ReplicatedStorage/${name} is sent to every client.*ServerScriptService`));
			assert.equal(rig.warnings.length, 1);
		});
	}

	it("are warned of when Studio moves them there", async (test) => {
		const rig = await Rig.synced(test, []);
		await rig.offline(() => rig.write("ServerStorage/ServerPackages/Admin.luau", "admin"));
		assert.deepEqual(rig.warnings, []);
		await rig.run(`game.ServerStorage.ServerPackages.Parent = workspace`);
		await rig.expectTold(/Workspace.ServerPackages is sent to every client/);
	});
});
