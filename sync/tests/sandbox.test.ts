import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { folder, instance, moduleScript, type SavedInstance, serverScript, workspace } from "./support/place";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

const MOD = "Workspace/Mod.server.luau";
const keep = moduleScript("Keep", "keep");
const sandboxed = (item: SavedInstance) => ({ ...item, sandboxed: true, capabilities: "Basic, Audio" });

function expectSandboxed(rig: Rig, className: string, isArchivable = true): Promise<void> {
	const code = `local item = workspace.Mod
		return { item.ClassName, item.Sandboxed, item.Capabilities.names, item.Archivable }`;
	return until(async () => assert.deepEqual(await rig.run(code), [className, true, "Basic, Audio", isArchivable]));
}

describe("a sandbox", { concurrency: 4 }, () => {
	it("stays on a script that changes class, becomes a Folder and is a script again", async (test) => {
		const rig = await Rig.synced(test, workspace(sandboxed(serverScript("Mod", "mod", keep))));
		await rig.run(`workspace.Mod.Archivable = false`);
		rig.move(MOD, "Workspace/Mod.module.luau");
		await expectSandboxed(rig, "ModuleScript", false);
		rig.remove("Workspace/Mod.module.luau");
		await expectSandboxed(rig, "Folder", false);
		rig.write("Workspace/Mod.client.luau", "new");
		await expectSandboxed(rig, "LocalScript", false);
	});

	it("comes back with a script, after Studio has closed", async (test) => {
		const rig = await Rig.synced(test, workspace(sandboxed(serverScript("Mod", "mod")), keep));
		await rig.run(`workspace.Mod.Archivable = false`);
		rig.remove(MOD);
		await rig.expectStudio("Workspace.Keep ModuleScript: keep");
		await rig.offline(() => Promise.all([rig.write(MOD, "mod"), rig.reopen()]));
		await expectSandboxed(rig, "Script", false);
	});

	it("comes back with a script whose file returns under another suffix", async (test) => {
		const rig = await Rig.synced(test, workspace(sandboxed(serverScript("Mod", "mod")), keep));
		rig.remove(MOD);
		await rig.expectStudio("Workspace.Keep ModuleScript: keep");
		rig.write("Workspace/Mod.client.luau", "mod");
		await expectSandboxed(rig, "LocalScript");
	});

	for (const className of ["Folder", "Model"]) {
		it(`is around the scripts that return from a ${className} that Studio deleted`, async (test) => {
			const rig = await Rig.synced(test, workspace(sandboxed(instance(className, "Mod", keep))));
			const files = rig.files();
			await rig.run(`workspace.Mod:Destroy()`);
			await rig.expectFiles({});
			await rig.offline(() => Promise.all([rig.writeAll(files), rig.reopen()]));
			await expectSandboxed(rig, "Folder");
		});
	}

	it("that Studio will not copy keeps the script as it is", async (test) => {
		const rig = await Rig.synced(test, workspace(sandboxed(serverScript("Mod", "mod"))));
		await rig.run(`studio.sandboxes.isLocked = true`);
		rig.move(MOD, "Workspace/Mod.client.luau");
		await rig.expectTold(/Mod.client.luau is not synced: .*CapabilityControl/);
		await rig.expectStudio("Workspace.Mod Script: mod");
	});

	it("is named when a file takes a script out of it, and not for a move inside it", async (test) => {
		const mod = folder("Mod", keep, serverScript("A", "a"), serverScript("B", "b"));
		const rig = await Rig.synced(test, workspace(sandboxed(mod)));
		await rig.offline(() => {
			rig.move("Workspace/Mod/A.server.luau", "Workspace/Mod/Deep/A.server.luau");
			rig.move("Workspace/Mod/B.server.luau", "Workspace/B.server.luau");
		});
		await rig.expectStudioWarning(/took 1 instance.* out of a sandbox.*\n +Workspace.B, out of Workspace.Mod/);
	});
});
