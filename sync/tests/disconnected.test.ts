import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { folder, instance, moduleScript, serverScript, workspace } from "./support/place";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

const A = "Workspace/A.module.luau";
const B = "Workspace/B.module.luau";
const twoScripts = workspace(moduleScript("A", "a"), moduleScript("B", "b"));

describe("changes while disconnected", { concurrency: 4 }, () => {
	it("takes each edit from the side that made it", async (test) => {
		const rig = await Rig.synced(test, twoScripts);
		await rig.offline(async () => {
			rig.write(A, "disk");
			rig.write("Workspace/C.luau", "new");
			await rig.run(`workspace.B.Source = "studio"`);
		});
		assert.deepEqual(rig.files(), { [A]: "disk", [B]: "studio", "Workspace/C.luau": "new" });
		await rig.expectStudio(
			"Workspace.A ModuleScript: disk",
			"Workspace.B ModuleScript: studio",
			"Workspace.C ModuleScript: new",
		);
		assert.deepEqual(rig.warnings, []);
	});

	it("lets Studio win a conflict, keeps each losing text beside it and says so", async (test) => {
		const rig = await Rig.synced(test, twoScripts);
		for (const round of [1, 2]) {
			await rig.offline(async () => {
				for (const file of [A, B]) rig.write(file, `disk ${round}`);
				await rig.run(`workspace.A.Source = "studio ${round}" workspace.B.Source = "disk ${round}"`);
			});
		}
		const copies = { [`${A}.conflict`]: "disk 1", [`${A}.conflict-2`]: "disk 2" };
		assert.deepEqual(rig.files(), { [A]: "studio 2", [B]: "disk 2", ...copies });
		await rig.expectTold(/A\.module\.luau changed on both sides.*A\.module\.luau\.conflict-2/);
		await rig.expectStudio("Workspace.A ModuleScript: studio 2", "Workspace.B ModuleScript: disk 2");
	});

	it("merges a rename on one side with an edit on the other", async (test) => {
		const rig = await Rig.synced(test, twoScripts);
		await rig.offline(async () => {
			rig.write(A, "disk");
			rig.move(B, "Workspace/Y.module.luau");
			await rig.run(`workspace.A.Name = "X" workspace.B.Source = "studio"`);
		});
		assert.deepEqual(rig.files(), { "Workspace/X.module.luau": "disk", "Workspace/Y.module.luau": "studio" });
		await rig.expectStudio("Workspace.X ModuleScript: disk", "Workspace.Y ModuleScript: studio");
	});

	it("follows Studio where both sides renamed a script", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a")));
		await rig.offline(async () => {
			rig.move(A, "Workspace/Disk.module.luau");
			await rig.run(`workspace.A.Name = "Studio"`);
		});
		assert.deepEqual(rig.files(), { "Workspace/Studio.module.luau": "a" });
		await rig.expectTold(/Disk\.module\.luau was also moved in Studio/);
	});

	it("recognises a folder and a file that were both renamed and edited", async (test) => {
		const model = instance("Model", "M", serverScript("A", "one\ntwo\nthree"), serverScript("B", "b"));
		const rig = await Rig.synced(test, workspace(model));
		await rig.offline(async () => {
			await rig.run(`_G.a, _G.b = workspace.M.A, workspace.M.B`);
			rig.move("Workspace/M", "Workspace/N");
			rig.remove("Workspace/N/A.server.luau");
			rig.write("Workspace/N/Z.server.luau", "one\ntwo\nfour");
			rig.write("Workspace/N/B.server.luau", "rewritten");
		});
		await rig.expectStudio(
			"Workspace.N Model",
			"Workspace.N.B Script: rewritten",
			"Workspace.N.Z Script: one\ntwo\nfour",
		);
		assert.equal(await rig.run(`return workspace.N.Z == _G.a and workspace.N.B == _G.b`), true);
	});

	it("follows a rewritten file down a renamed folder", async (test) => {
		const model = instance("Model", "M", moduleScript("A", "a"), instance("Part", "P", moduleScript("B", "b")));
		const rig = await Rig.synced(test, workspace(model));
		await rig.offline(() => {
			rig.move("Workspace/M", "Workspace/N");
			rig.write("Workspace/N/P/B.module.luau", "rewritten");
		});
		await rig.expectStudio(
			"Workspace.N Model",
			"Workspace.N.A ModuleScript: a",
			"Workspace.N.P Part",
			"Workspace.N.P.B ModuleScript: rewritten",
		);
	});

	it("follows Studio where each side put one folder inside the other", async (test) => {
		const rig = await Rig.synced(
			test,
			workspace(folder("F", moduleScript("A", "a")), folder("G", moduleScript("B", "b"))),
		);
		await rig.offline(async () => {
			rig.move("Workspace/F", "Workspace/G/F");
			await rig.run(`workspace.G.Parent = workspace.F`);
		});
		await rig.expectFiles({ "Workspace/F/A.module.luau": "a", "Workspace/F/G/B.module.luau": "b" });
	});

	it("reuses the path of a deleted folder whose last script had moved out", async (test) => {
		const rig = await Rig.synced(
			test,
			workspace(moduleScript("B", "b"), folder("F", folder("G", moduleScript("A", "a")))),
		);
		await rig.offline(async () => {
			rig.remove("Workspace/F/G");
			rig.write("Workspace/F/New.luau", "new");
			await rig.run(`workspace.F.G.Parent = workspace workspace.F:Destroy()`);
		});
		await rig.expectStudio(
			"Workspace.B ModuleScript: b",
			"Workspace.G Folder",
			"Workspace.F Folder",
			"Workspace.F.New ModuleScript: new",
		);
	});

	it("starts afresh with any place once the folder is deleted", async (test) => {
		const rig = await Rig.synced(test, twoScripts);
		await rig.expectLogAfter(/disconnected/, () => rig.closeStudio());
		rig.remove("");
		await rig.openStudio(workspace(moduleScript("A", "other")));
		await rig.connect();
		assert.deepEqual(rig.files(), { [A]: "other" });
	});

	it("carries deletions both ways, with the text in the trash", async (test) => {
		const rig = await Rig.synced(test, twoScripts);
		await rig.offline(async () => {
			rig.remove(A);
			await rig.run(`workspace.B:Destroy()`);
		});
		await rig.expectStudio();
		assert.deepEqual(rig.files(), {});
		assert.deepEqual(rig.trash(), [`${A}: a`, `${B}: b`]);
	});

	it("loses no edit to a deletion on the other side", async (test) => {
		const rig = await Rig.synced(test, [...workspace(moduleScript("A", "a"), folder("F", moduleScript("B", "b")))]);
		await rig.offline(async () => {
			rig.remove(A);
			rig.write("Workspace/F/B.module.luau", "disk");
			rig.write("Workspace/F/New.luau", "new");
			await rig.run(`workspace.A.Source = "studio" workspace.F:Destroy()`);
		});
		await rig.expectFiles({
			[A]: "studio",
			"Workspace/F/B.module.luau.conflict": "disk",
			"Workspace/F/New.luau": "new",
		});
		await rig.expectStudio(
			"Workspace.A ModuleScript: studio",
			"Workspace.F Folder",
			"Workspace.F.New ModuleScript: new",
		);
		await rig.expectTold(/A\.module\.luau was deleted but had changed in Studio/);
		await rig.expectTold(/B\.module\.luau was edited but Studio deleted its script/);
	});

	it("sends an edit to the original, not to a copy of it", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a")));
		await rig.offline(async () => {
			await rig.run(`local a = workspace.A a.Parent = nil
				local copy = a:Clone() copy.Name = "Copy" copy.Parent = workspace a.Parent = workspace`);
			await rig.reopen();
			rig.write(A, "disk");
		});
		await rig.expectStudio("Workspace.A ModuleScript: disk", "Workspace.Copy ModuleScript: a");
		assert.deepEqual(rig.files(), { [A]: "disk", "Workspace/Copy.module.luau": "a" });
	});

	it("keeps the edits of a place that was closed without saving, and says where", async (test) => {
		const rig = await Rig.synced(test, twoScripts, { placeId: 7 });
		rig.write(A, "unsaved");
		rig.write("Workspace/New.luau", "new");
		await rig.expectStudio(
			"Workspace.A ModuleScript: unsaved",
			"Workspace.B ModuleScript: b",
			"Workspace.New ModuleScript: new",
		);
		await rig.roundTrip();
		await rig.offline(async () => {
			await rig.closeStudio();
			await rig.openStudio(twoScripts, { placeId: 7 });
			rig.write(B, "disk");
		});
		await rig.expectStudio("Workspace.A ModuleScript: a", "Workspace.B ModuleScript: disk");
		assert.ok(rig.trash().includes(`${A}: unsaved`));
		assert.ok(rig.trash().includes("Workspace/New.luau: new"));
		await rig.expectTold(/A\.module\.luau had changed in Studio.*without saving.*-trash/);
		await rig.expectTold(/New\.luau has no script.*without saving.*-trash/);
	});

	it("renames the files when the extension setting changes", async (test) => {
		const rig = await Rig.synced(test, twoScripts);
		await rig.offline(() => rig.write(A, "disk"), { scriptExtension: ".lua" });
		assert.deepEqual(rig.files(), { "Workspace/A.module.lua": "disk", "Workspace/B.module.lua": "b" });
	});

	it("refuses a different place with advice, and takes it with --relink", async (test) => {
		const rig = await Rig.synced(test, twoScripts);
		await rig.expectLogAfter(/disconnected/, () => rig.closeStudio());
		await rig.openStudio(workspace(moduleScript("A", "other")));
		await rig.toggle();
		await rig.expectTold(/this is a different place.*--dir.*--relink/);
		await until(async () => assert.equal(await rig.run(`return studio.isOn()`), false));
		assert.deepEqual(rig.files(), { [A]: "a", [B]: "b" });
		assert.doesNotMatch(JSON.stringify(await rig.savePlace()), /BytelaneSync/);

		await rig.stopDaemon();
		await rig.startDaemon({ relink: true });
		await rig.connect();
		assert.deepEqual(rig.files(), { [A]: "other", [`${A}.conflict`]: "a" });
		assert.deepEqual(rig.trash(), [`${A}: a`, `${B}: b`]);
	});

	it("refuses a copy published as another place", async (test) => {
		const rig = await Rig.synced(test, twoScripts, { placeId: 7 });
		const copy = await rig.savePlace();
		await rig.expectLogAfter(/disconnected/, () => rig.closeStudio());
		await rig.openStudio(copy, { placeId: 8 });
		await rig.toggle();
		await rig.expectTold(/belongs to "Game" \(place 7\).*\(place 8\)/);
	});

	it("settles a file that moved inside a Folder that Studio emptied and deleted", async (test) => {
		const rig = await Rig.synced(test, workspace(folder("F", moduleScript("B", "b"))));
		await rig.offline(async () => {
			await rig.run(`workspace.F.B.Parent = workspace workspace.F:Destroy()`);
			rig.move("Workspace/F/B.module.luau", "Workspace/F/G/B.module.luau");
		});
		await rig.expectFiles({ "Workspace/B.module.luau": "b", "Workspace/F/G/B.module.luau": "b" });
		await rig.expectMirrored();
	});
});
