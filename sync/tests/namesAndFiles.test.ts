import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { describe, it } from "node:test";
import { MAX_SOURCE_BYTES } from "../shared/protocol";
import { folder, moduleScript, workspace } from "./support/place";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

const A = "Workspace/A.module.luau";

const AWKWARD_NAMES = [
	["Same", "Same"],
	["Same", "Same~2"],
	["same", "same~3"],
	["Same~2", "Same%7E2"],
	["..", "%2E%2E"],
	["../../up", "%2E.%2F..%2Fup"],
	["a\\b:c", "a%5Cb%3Ac"],
	["CON", "%43ON"],
	["nul.txt", "%6Eul.txt"],
	["dots..", "dots.%2E"],
	["Main.server", "Main%2Eserver"],
	["Save.local", "Save%2Elocal"],
	["init", "%69nit"],
	["", "%"],
	["Скрипт 脚本 🎮", "Скрипт 脚本 🎮"],
];

describe("real names and files", { concurrency: 4 }, () => {
	it("gives awkward names distinct paths that survive a restart, and builds the names back", async (test) => {
		const children = AWKWARD_NAMES.map(([name], index) =>
			moduleScript(name, `${index}`, moduleScript("In", `in ${index}`)),
		);
		const rig = await Rig.synced(test, workspace(...children));
		const files = AWKWARD_NAMES.flatMap(([, stem], index) => [
			[`Workspace/${stem}.module.luau`, `${index}`],
			[`Workspace/${stem}/In.module.luau`, `in ${index}`],
		]);
		assert.deepEqual(rig.files(), Object.fromEntries(files));
		assert.deepEqual(readdirSync(rig.root).sort(), ["sourcemap.json", "sync"]);
		const outline = await rig.outline();

		await rig.offline(async () => {
			const place = await rig.savePlace();
			place.find(({ name }) => name === "Workspace")!.children.reverse();
			await rig.closeStudio();
			await rig.openStudio(place);
		});
		assert.deepEqual(rig.files(), Object.fromEntries(files));

		await rig.closeStudio();
		await rig.stopDaemon();
		await rig.startDaemon({ command: "build" });
		await rig.openStudio([]);
		await rig.toggle();
		await rig.expectStudio(...outline);
	});

	it("keeps a twin's path when the other goes, and sends its edits to the right one", async (test) => {
		const twins = ["1", "2", "3"].map((text) => folder("Brick", moduleScript("Kill", text)));
		const rig = await Rig.synced(test, workspace(...twins));
		await rig.run(`workspace.Brick:Destroy()`);
		await rig.expectFiles({ "Workspace/Brick~2/Kill.module.luau": "2", "Workspace/Brick~3/Kill.module.luau": "3" });
		rig.write("Workspace/Brick~3/Kill.module.luau", "edited");
		await rig.roundTrip();
		const texts = `local all = workspace:GetChildren() return { all[1].Kill.Source, all[2].Kill.Source }`;
		assert.deepEqual(await rig.run(texts), ["2", "edited"]);
	});

	it("keeps clear of the user's folder that differs from a new one only in case", async (test) => {
		const rig = await Rig.synced(test, []);
		rig.write("Workspace/gui/notes.md", "mine");
		await rig.run(`studio.add(studio.add(workspace, "Folder", "Gui"), "ModuleScript", "A", "a")`);
		await rig.expectFiles({ "Workspace/gui/notes.md": "mine", "Workspace/Gui~2/A.module.luau": "a" });
	});

	it("trashes the losing text of a conflict when its name has no room for a mark", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a")));
		const name = "界".repeat(82);
		const file = `Workspace/${name}.luau`;
		rig.move("Workspace/A.module.luau", file);
		await rig.expectStudio(`Workspace.${name} ModuleScript: a`);
		await rig.offline(() => {
			rig.write(file, "disk");
			return rig.run(`workspace[args].Source = "studio"`, name);
		});
		await rig.expectTold(/changed on both sides.*yours is in .*-trash/);
		assert.deepEqual(rig.trash(), [`${file}: disk`]);
	});

	it("refuses a new name of over 100 characters, for a script or a Folder", async (test) => {
		const [longest, tooLong] = ["é".repeat(100), "n".repeat(101)];
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a"), folder("F", moduleScript("B", "b"))));
		await rig.offline(() => {
			rig.move(A, `Workspace/${tooLong}.luau`);
			rig.move("Workspace/F", `Lighting/${tooLong}`);
			rig.writeAll({ [`ServerStorage/${tooLong}/C.luau`]: "c", [`ServerStorage/${longest}.luau`]: "d" });
		});
		for (const path of ["Workspace/n+.luau", "Lighting/n+", "ServerStorage/n+"])
			await rig.expectTold(
				new RegExp(`${path} is not synced: its name is over Roblox's limit of 100 characters`),
			);
		await rig.roundTrip();
		const unchanged = [
			"Workspace.F Folder",
			"Workspace.F.B ModuleScript: b",
			`ServerStorage.${longest} ModuleScript: d`,
		];
		await rig.expectStudio("Workspace.A ModuleScript: a", ...unchanged);
		rig.move(`Workspace/${tooLong}.luau`, "Workspace/Short.luau");
		await rig.expectStudio("Workspace.Short ModuleScript: a", ...unchanged);
	});

	it("renames by case alone from either side", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("name", "a")));
		await rig.run(`workspace.name.Name = "NAME"`);
		await rig.expectFiles({ "Workspace/NAME.module.luau": "a" });
		rig.move("Workspace/NAME.module.luau", "Workspace/NaMe.module.luau");
		await rig.expectStudio("Workspace.NaMe ModuleScript: a");
	});

	it("keeps a name that is not UTF-8 through a save, a move, a change of class and a return", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a"), moduleScript("B", "b")));
		await rig.run(`workspace.A.Name = "caf\\233"`);
		await rig.expectFiles({ "Workspace/caf%3F.module.luau": "a", "Workspace/B.module.luau": "b" });
		const expectScript = (service: string, found: string | false) =>
			until(async () => {
				const code = `local item = game[args]:FindFirstChild("caf\\233")
					return item ~= nil and item.ClassName .. " " .. item.Source`;
				assert.equal(await rig.run(code, service), found);
			});
		rig.write("Workspace/caf%3F.module.luau", "saved");
		await expectScript("Workspace", "ModuleScript saved");
		rig.move("Workspace/caf%3F.module.luau", "Lighting/caf%3F.server.luau");
		await expectScript("Lighting", "Script saved");
		rig.remove("Lighting");
		await expectScript("Lighting", false);
		rig.write("Lighting/caf%3F.server.luau", "back");
		await expectScript("Lighting", "Script back");
	});

	it("reads every way of saving a text as that text, and rewrites none of the files", async (test) => {
		const text = 'print("héllo 世界")\nreturn 1\n';
		const crlf = text.replaceAll("\n", "\r\n");
		const saved = {
			Crlf: Buffer.from(crlf),
			Bom: Buffer.from(`\uFEFF${text}`),
			Little: Buffer.from(`\uFEFF${crlf}`, "utf16le"),
			Big: Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
			Unmarked: Buffer.from(text, "utf16le"),
		};
		const names = Object.keys(saved);
		const rig = await Rig.synced(test, workspace(...names.map((name) => moduleScript(name, "old"))));
		for (const [name, bytes] of Object.entries(saved)) rig.write(`Workspace/${name}.module.luau`, bytes);
		await rig.expectStudio(...names.map((name) => `Workspace.${name} ModuleScript: ${text}`));
		await rig.offline(() => {});
		await rig.roundTrip();
		for (const [name, bytes] of Object.entries(saved)) {
			assert.deepEqual(readFileSync(rig.path(`Workspace/${name}.module.luau`)), bytes);
		}
		assert.deepEqual((await rig.run<string[]>("return studio.editor.writes")).sort(), [...names, "Marker"].sort());
	});

	it("starts no loop over CRLF in Studio's own text", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a\r\nb")));
		await rig.roundTrip();
		assert.deepEqual(rig.files(), { [A]: "a\nb" });
		assert.deepEqual(await rig.run("return studio.editor.writes"), ["Marker"]);
		rig.write(A, "c");
		await rig.expectStudio("Workspace.A ModuleScript: c");
	});

	it("takes a save by rename-over, or by way of a backup, as an edit", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a")));
		await rig.run(`_G.a = workspace.A`);
		rig.write(`${A}.tmp`, "renamed over");
		rig.move(`${A}.tmp`, A);
		await rig.expectStudio("Workspace.A ModuleScript: renamed over");
		rig.move(A, `${A}~`);
		rig.write(A, "after a backup");
		rig.remove(`${A}~`);
		await rig.expectStudio("Workspace.A ModuleScript: after a backup");
		assert.equal(await rig.run(`return workspace.A == _G.a`), true);
	});

	it("reports an unknown encoding by file name, and keeps its bytes when Studio edits", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a")));
		const latin1 = Buffer.from('--\nprint("café")', "latin1");
		rig.write(A, latin1);
		await rig.expectTold(/Workspace\/A\.module\.luau is not synced: its encoding cannot be told \(line 2/);
		rig.write("Workspace/Zero.luau", "local a\nlocal b\nprint(a, b) -- \0");
		await rig.expectTold(/Zero\.luau is not synced: its encoding cannot be told \(line 3 has a zero byte/);
		await rig.expectStudio("Workspace.A ModuleScript: a");
		await rig.run(`workspace.A.Source = "studio"`);
		await rig.expectTold(/changed on both sides/);
		assert.deepEqual(readFileSync(rig.path(`${A}.conflict`)), latin1);
	});

	it("keeps the script of a file that is renamed and saved in an unknown encoding at once", async (test) => {
		const rig = await Rig.synced(test, workspace(folder("F", moduleScript("A", 'return "café"'))));
		await rig.run(`_G.a = workspace.F.A`);
		await rig.offline(() => {
			rig.remove("Workspace/F");
			rig.write("Workspace/G/B.module.luau", Buffer.from('return "café"\r\n', "latin1"));
		});
		await rig.expectTold(/G\/B\.module\.luau is not synced: its encoding cannot be told/);
		await rig.expectStudio("Workspace.G Folder", 'Workspace.G.B ModuleScript: return "café"');
		rig.write("Workspace/G/B.module.luau", 'return "thé"');
		await rig.expectStudio("Workspace.G Folder", 'Workspace.G.B ModuleScript: return "thé"');
		assert.equal(await rig.run(`return workspace.G.B == _G.a`), true);
	});

	it("carries scripts far above 200,000 characters both ways", async (test) => {
		const long = (word: string) => `-- "${word}" é\n`.repeat(50_000);
		const rig = await Rig.synced(test, workspace(moduleScript("A", long("studio"))));
		assert.ok(rig.files()[A] === long("studio"));
		rig.write(A, long("disk"));
		rig.write("Workspace/B.luau", long("new"));
		await rig.expectStudio(`Workspace.A ModuleScript: ${long("disk")}`, `Workspace.B ModuleScript: ${long("new")}`);
	});

	it("names a script that cannot be sent, and syncs the rest", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a"), moduleScript("B", "b")));
		rig.write("Workspace/Huge.luau", "x".repeat(MAX_SOURCE_BYTES + 1));
		await rig.expectTold(/Huge\.luau is not synced: it is over the limit of 4 MiB/);
		rig.remove("Workspace/Huge.luau");
		await rig.run(`workspace.A.Source = string.rep("x", args) workspace.B.Source = "\\255"`, MAX_SOURCE_BYTES + 1);
		await rig.expectStudioWarning(/A is not synced: its text is over the limit of 4 MiB/);
		await rig.expectStudioWarning(/B is not synced: its text is not UTF-8/);
		await rig.roundTrip();
		assert.deepEqual(rig.files(), { [A]: "a", "Workspace/B.module.luau": "b" });
	});
});
