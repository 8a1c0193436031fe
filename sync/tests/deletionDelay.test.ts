import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { DELETION_DELAY_MS, FolderScanner } from "../daemon/mirror/FolderScanner";
import { moduleScript, workspace } from "./support/place";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

const A = "Workspace/A.module.luau";

// In a file of its own, since it stops the clock for the whole process.
describe("a missing file", () => {
	it("counts as deleted only after it has stayed away, however often it came and went before", async (test) => {
		const rig = await Rig.synced(test, workspace(moduleScript("A", "a")));
		await rig.roundTrip();
		await rig.run(`_G.a = workspace.A`);
		let now = performance.now();
		test.mock.method(performance, "now", () => now);
		const scans = test.mock.method(FolderScanner.prototype, "planEverything").mock;
		const notices = test.mock.method(FolderScanner.prototype, "notice").mock;
		const nextScan = () => {
			scans.resetCalls();
			return until(() => assert.ok(scans.callCount() > 0));
		};

		rig.remove(A);
		await nextScan();
		notices.resetCalls();
		await until(() => {
			rig.write(A, "a");
			assert.ok(notices.calls.some((call) => call.arguments[0] === A));
		});
		rig.remove(A);
		now += DELETION_DELAY_MS;
		await nextScan();
		await rig.roundTrip();
		assert.equal(await rig.run(`return _G.a.Parent == workspace`), true);

		await until(async () => {
			now += DELETION_DELAY_MS;
			assert.deepEqual(await rig.outline(), []);
		});
	});
});
