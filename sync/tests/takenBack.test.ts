import assert from "node:assert/strict";
import { describe, it, type TestContext } from "node:test";
import { commitAll, git, initRepository } from "./support/git";
import { instance, moduleScript, type SavedInstance, serverScript, service, workspace } from "./support/place";
import { Rig } from "./support/Rig";
import { until } from "./support/until";

const sword = instance("Tool", "Sword", instance("Part", "Handle"), serverScript("Hit", "hit"));
const bow = instance("Tool", "Bow", instance("Part", "String"), serverScript("Hit", "shoot"));
const gun = serverScript("Gun", "gun", instance("Part", "Bullet"), moduleScript("Ammo", "ammo"));
const car = instance("Model", "Car", instance("Part", "Seat", serverScript("Sit", "sit")));

/** A committed place, and what it looks like with every instance numbered. */
async function committed(test: TestContext, ...items: SavedInstance[]): Promise<[Rig, string[]]> {
	const rig = await Rig.synced(test, [...workspace(...items), service("Lighting", moduleScript("Main", "main"))]);
	await rig.roundTrip();
	await initRepository(rig);
	await rig.number();
	return [rig, await rig.numbered()];
}

async function inStudio(rig: Rig, ...steps: string[]): Promise<string[]> {
	for (const step of steps) {
		await rig.run(step);
		await rig.expectMirrored();
	}
	return rig.numbered();
}

const expectPlace = (rig: Rig, lines: string[]) => until(async () => assert.deepEqual(await rig.numbered(), lines));

const CHANGES: Record<string, string[]> = {
	"a rename": [`workspace.Sword.Name = "Blade"`],
	"a move": [`workspace.Sword.Parent = game.ServerStorage`],
	"two renames and a move": [
		`workspace.Sword.Name = "Blade"`,
		`workspace.Blade.Name = "Edge"`,
		`workspace.Edge.Parent = workspace.Car.Seat`,
	],
	"renames inside each other": [`workspace.Car.Name = "Van"`, `workspace.Van.Seat.Name = "Bench"`],
	"a move into a new Folder": [`workspace.Sword.Parent = studio.add(workspace, "Folder", "Arms")`],
	"a move into a Folder of its own name": [`workspace.Sword.Parent = studio.add(workspace, "Folder", "Sword")`],
	"a rename with a rewritten script": [
		`workspace.Sword.Name = "Blade"`,
		`workspace.Blade.Hit.Name = "Cut"`,
		`workspace.Blade.Cut.Source = "nothing like it"`,
	],
	"a name given to a new script": [
		`workspace.Sword.Hit.Name = "Old"`,
		`studio.add(workspace.Sword, "Script", "Hit", "new")`,
	],
	"swapped names": [`local a, b = workspace.Sword, workspace.Bow a.Name, b.Name = b.Name, a.Name`],
	"a name handed on": [`workspace.Sword.Name = "Blade"`, `workspace.Bow.Name = "Sword"`],
};

describe("Git taking back what was done in Studio", { concurrency: 4 }, () => {
	for (const [name, steps] of Object.entries(CHANGES)) {
		it(`undoes and redoes ${name}`, async (test) => {
			const [rig, before] = await committed(test, sword, bow, car);
			const after = await inStudio(rig, ...steps);
			await git(rig, "stash", "-u");
			await expectPlace(rig, before);
			assert.equal(await git(rig, "status", "--porcelain"), "");
			await rig.offline(() => Promise.all([git(rig, "stash", "pop"), rig.reopen()]));
			await expectPlace(rig, after);
			assert.deepEqual(
				rig.warnings.filter((text) => !text.includes("without a change made in Studio")),
				[],
			);
		});
	}

	it("undoes the rename of a Tool that then lost its script", async (test) => {
		const [rig, before] = await committed(test, sword);
		await inStudio(rig, `workspace.Sword.Name = "Blade"`, `workspace.Blade.Hit.Parent = game.ServerStorage`);
		await git(rig, "stash", "-u");
		await expectPlace(rig, before);
	});

	it("undoes two renames that were made on disk", async (test) => {
		const [rig, before] = await committed(test, sword);
		await rig.offline(() => rig.move("Workspace/Sword", "Workspace/Blade"));
		await rig.offline(() => rig.move("Workspace/Blade", "Workspace/Edge"));
		await git(rig, "stash", "-u");
		await expectPlace(rig, before);
	});

	it("gives back the very name of which the folder has only a part", async (test) => {
		const [rig, before] = await committed(test, { ...sword, name: "剣".repeat(60) });
		await inStudio(rig, `workspace:FindFirstChildOfClass("Tool").Name = "Blade"`);
		await git(rig, "stash", "-u");
		await expectPlace(rig, before);
	});

	it("prefers the Tool to a namesake that never had the scripts, though Git leaves its folder", async (test) => {
		const [rig, before] = await committed(test, sword, instance("Tool", "Sword"));
		await inStudio(rig, `workspace.Sword.Name = "Blade"`);
		rig.writeAll({ "../.git/info/exclude": ".DS_Store", "Workspace/Blade/.DS_Store": "" });
		await git(rig, "stash", "-u");
		await expectPlace(rig, before);
	});

	it("takes the name from a Tool that was made after the rename", async (test) => {
		const [rig, before] = await committed(test, sword);
		const remake = `studio.add(studio.add(workspace, "Tool", "Sword"), "Script", "Hit", "new")`;
		const after = await inStudio(rig, `workspace.Sword.Name = "Old"`, remake);
		await git(rig, "stash", "-u");
		await expectPlace(rig, [...before, "Tool Workspace.Sword nil"].sort());
		await git(rig, "stash", "pop");
		await expectPlace(rig, after);
	});

	it("undoes it when the new folder goes long before the old one returns", async (test) => {
		const [rig, before] = await committed(test, sword);
		await inStudio(rig, `workspace.Sword.Name = "Blade" workspace.Blade.Parent = game.ServerStorage`);
		await git(rig, "clean", "-fd");
		await rig.expectStudioWarning(/removed 1 /);
		await git(rig, "restore", ".");
		await expectPlace(rig, before);
	});

	it("holds the old folder back for as long as the new one is there", async (test) => {
		const [rig, before] = await committed(test, sword);
		const after = await inStudio(rig, `workspace.Sword.Name = "Blade"`);
		await git(rig, "restore", ".");
		await rig.expectTold(/Sword is not synced: its instance is already at Workspace.Blade. Delete one/);
		await rig.roundTrip();
		assert.deepEqual(await rig.numbered(), after);
		await git(rig, "clean", "-fd");
		await expectPlace(rig, before);
	});

	it("goes on holding it back while the new one is rewritten", async (test) => {
		const [rig] = await committed(test, sword);
		const after = await inStudio(rig, `workspace.Sword.Name = "Blade"`);
		await rig.offline(() =>
			Promise.all([git(rig, "restore", "."), rig.write("Workspace/Blade/Hit.server.luau", "new")]),
		);
		await rig.expectTold(/Sword is not synced/);
		assert.deepEqual([await rig.numbered(), await rig.run(`return workspace.Blade.Hit.Source`)], [after, "new"]);
	});

	it("holds back the old file of a script with a Part in it, too", async (test) => {
		const [rig, before] = await committed(test, gun);
		const after = await inStudio(rig, `workspace.Gun.Name = "Rifle"`);
		await git(rig, "restore", ".");
		await rig.expectTold(/Gun.server.luau is not synced: its instance is already at Workspace.Rifle.server.luau/);
		await rig.roundTrip();
		assert.deepEqual(await rig.numbered(), after);
		await git(rig, "clean", "-fd");
		await expectPlace(rig, before);
	});

	it("keeps a script with its children when Git leaves files in their folder", async (test) => {
		const [rig, before] = await committed(test, gun);
		await git(rig, "checkout", "-b", "other");
		await inStudio(rig, `workspace.Gun.Name = "Rifle"`);
		await commitAll(rig);
		await inStudio(rig, `studio.add(workspace.Rifle, "Script", "Glow", "glow")`);
		rig.write("Workspace/Rifle/.DS_Store", "");
		await git(rig, "checkout", "main");
		await expectPlace(rig, [...before, "Script Workspace.Gun.Glow nil"].sort());
		await rig.expectMirrored();
	});

	it("keeps a script that Git does not track in the Tool, from branch to branch", async (test) => {
		const [rig, before] = await committed(test, sword);
		await git(rig, "checkout", "-b", "other");
		await inStudio(rig, `workspace.Sword.Name = "Blade"`);
		await commitAll(rig);
		const after = await inStudio(rig, `studio.add(workspace.Blade, "Script", "Glow", "glow")`);
		await git(rig, "checkout", "main");
		await expectPlace(rig, [...before, "Script Workspace.Sword.Glow nil"].sort());
		await rig.expectTold(/Workspace.Blade is Workspace.Sword again, so the 1 file/);
		await git(rig, "checkout", "other");
		await expectPlace(rig, after);
	});

	it("returns a deleted script to its Tool, wherever Studio has put that since", async (test) => {
		const [rig, before] = await committed(test, sword);
		await inStudio(rig, `workspace.Sword.Hit:Destroy()`, `workspace.Sword.Parent = game.ServerStorage`);
		await git(rig, "restore", ".");
		await expectPlace(
			rig,
			before.map((line) => line.replace("Workspace.", "ServerStorage.")),
		);
		await rig.expectMirrored();
	});

	it("leaves a Folder of scripts alone when one file is put under its old name", async (test) => {
		const lib = instance("Folder", "Lib", moduleScript("A", "a"), moduleScript("B", "b"));
		const [rig] = await committed(test, lib);
		const after = await inStudio(rig, `workspace.Lib.Name = "Core"`);
		rig.move("Workspace/Core/A.module.luau", "Workspace/Lib/A.module.luau");
		await expectPlace(
			rig,
			[...after.map((line) => line.replace("Core.A", "Lib.A")), "Folder Workspace.Lib nil"].sort(),
		);
	});
});
