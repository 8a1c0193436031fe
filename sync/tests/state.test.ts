import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, it } from "node:test";
import { Ledger } from "../daemon/state/Ledger";
import { folder, serverScript, service } from "./support/place";
import { Rig } from "./support/Rig";

const STATE = ".bytelane-sync/state.jsonl";
// Folders that users have synced hold this format, so the file must never change.
const golden = readFileSync(path.join(__dirname, "golden/state-v1.jsonl"), "utf8");

describe("the state on disk", { concurrency: 4 }, () => {
	it("resumes from version 1", async (test) => {
		const rig = await Rig.create(test);
		const files = { "Workspace/a%2Fb/Main~2.server.luau": "edited", "Workspace/Left.luau": "left" };
		for (const [file, text] of Object.entries({ ...files, [STATE]: golden })) rig.write(file, text);
		const main = { ...serverScript("Main", "agreed"), attributes: { BytelaneSyncId: "kept" } };
		await rig.startDaemon({ deleteOrphansOnConnect: false });
		await rig.openStudio([
			service("Workspace", { ...folder("a/b", main), attributes: { BytelaneSyncId: "folder" } }),
			{ ...service("ServerStorage"), attributes: { BytelaneSyncPlace: "place-key" } },
		]);
		await rig.connect();
		await rig.expectStudio("Workspace.a/b Folder", "Workspace.a/b.Main Script: edited");
		assert.deepEqual(rig.files(), files);
		assert.deepEqual(rig.warnings, []);
	});

	it("is written as version 3, and stays small however many edits it records", async (test) => {
		const rig = await Rig.create(test);
		rig.write(STATE, golden);
		const ledger = new Ledger(rig.path(STATE));
		const lines = golden.split("\n");
		const compacted = [0, 1, 2, 5, 7, 8]
			.map((index) => lines[index])
			.join("\n")
			.replace('"version":1', '"version":3');
		assert.equal(readFileSync(rig.path(STATE), "utf8"), compacted);

		for (let edit = 1; edit <= 3000; edit++) ledger.put({ ...ledger.get("kept")!, hash: String(edit) });
		assert.ok(readFileSync(rig.path(STATE), "utf8").split("\n").length < 1100);
		assert.equal(new Ledger(rig.path(STATE)).get("kept")?.hash, "3000");
	});

	it("is left untouched, with a plain message, when it is newer or damaged", async (test) => {
		const rig = await Rig.create(test);
		const cases: [string, RegExp][] = [
			[golden.replace('"version":1', '"version":4'), /written by a newer bytelane-sync/],
			[golden.replace('{"drop"', "{drop"), /is damaged \(line 7.*Delete it/],
			[golden.replace("a%2Fb", "../b"), /is damaged \(line 3/],
			[golden.replace('"parent":"game"', '"parent":"folder"'), /is damaged \(an entry has no parent/],
			["", /is damaged \(line 1/],
		];
		for (const [state, message] of cases) {
			rig.write(STATE, state);
			await assert.rejects(rig.startDaemon(), message);
			assert.equal(readFileSync(rig.path(STATE), "utf8"), state);
		}
	});
});
