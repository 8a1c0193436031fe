import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { folder, moduleScript, workspace } from "./support/place";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

const A = "Workspace/A.module.luau";
const placeWith = (name: string) => workspace(moduleScript("A", "a"), folder(name, moduleScript("B", "b")));
const storedIn = (rig: Rig) => rig.run<Record<string, string>>(`return studio.host.settings`);
const shownIn = (rig: Rig) => rig.run(`return studio.host.panel:FindFirstChild("excludedParents", true).Text`);

describe("the plugin's stored settings", { concurrency: 4 }, () => {
	for (const name of ['The "Vendor" kit', "In\\Out", '100%22 "off"', "100%22"]) {
		it(`hold the excluded parent ${name} until Studio next opens`, async (test) => {
			const rig = await Rig.meeting(test, {}, placeWith(name));
			await rig.run(`studio.host:useRow("excludedParents", args) task.wait()`, `Workspace.${name}`);
			const settings = await storedIn(rig);
			assert.deepEqual(Object.keys(settings).sort(), ["excludedParents", "port"]);

			await rig.openStudio(placeWith(name), { settings });
			await rig.sync();
			assert.deepEqual([rig.files(), await shownIn(rig)], [{ [A]: "a" }, `Workspace.${name}`]);
		});
	}

	it("are read again when they first seem not to be there", async (test) => {
		const rig = await Rig.create(test);
		await rig.openStudio(placeWith("Vendor"), {
			settings: { excludedParents: "Workspace.Vendor" },
			failingReads: 17,
		});
		await until(async () => assert.equal(await shownIn(rig), "Workspace.Vendor"));
	});

	it("are read once more before connecting, and none is overwritten meanwhile", async (test) => {
		const rig = await Rig.create(test);
		await rig.openStudio(placeWith("Vendor"), {
			settings: { excludedParents: "Workspace.Vendor" },
			failingReads: 1e6,
		});
		await rig.run(`task.wait(3.5) studio.host:useRow("debugMode") task.wait() studio.host.failingReads = 0`);
		assert.equal(await shownIn(rig), "");
		await rig.sync();
		assert.deepEqual(rig.files(), { [A]: "a" });
		assert.equal((await storedIn(rig)).debugMode, "on");
	});

	it("are written again when a write is lost, with a warning if all are", async (test) => {
		const rig = await Rig.meeting(test, {}, []);
		await rig.run(`studio.host.failingWrites = 2 studio.host:useRow("debugMode")`);
		await until(async () => assert.equal((await storedIn(rig)).debugMode, "on"));
		await rig.run(`studio.host.failingWrites = math.huge studio.host:useRow("silentMode")`);
		await rig.expectStudioWarning(/did not save "Silent mode"/);
	});
});
