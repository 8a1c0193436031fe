import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { posix } from "node:path";
import { describe, it } from "node:test";
import { branchFrom, commitAll, git, initRepository } from "./support/git";
import { folder, instance, moduleScript, serverScript, service, workspace } from "./support/place";
import { Project } from "./support/Project";
import { Rig } from "./support/Rig";
import { seededRandom, SEEDS } from "./support/seeds";
import { until } from "./support/until";

const BRANCHES = ["one", "two", "three"];
const kill = () => serverScript("Kill", "kill");
const PLACE = [
	...workspace(
		instance("Model", "Lava", instance("Part", "Pool"), kill()),
		instance("Model", "Door", instance("Part", "Red", kill())),
		instance("Model", "Door", instance("Part", "Blue"), serverScript("Open", "open")),
		folder("Map", instance("Part", "Floor"), folder("Code", moduleScript("Zones", "zones"), kill())),
	),
	service(
		"ServerStorage",
		folder("Lib", moduleScript("A", "a"), folder("Deep", moduleScript("B", "b"))),
		folder("Arms", moduleScript("Bow", "bow"), moduleScript("Sword", "sword", instance("Tool", "Blade"))),
	),
	service("Lighting", moduleScript("Stays", "stays")),
];

/** Renames, moves or edits something that holds a script. Few names are used, so that they are taken and handed on. */
const CHANGE_IN_STUDIO = `local parents, items = { workspace, game.ServerStorage }, {}
	for _, top in table.clone(parents) do
		for _, item in top:GetDescendants() do
			if item:IsA("LuaSourceContainer") or item:FindFirstChildWhichIsA("LuaSourceContainer", true) then
				table.insert(parents, item)
				table.insert(items, item)
			end
		end
	end
	local item, parent = items[args.item % #items + 1], parents[args.parent % #parents + 1]
	if args.kind == "move" and parent ~= item and not parent:IsDescendantOf(item) then
		local old = item.Parent
		item.Parent = parent
		-- No file would say where an instance without scripts belongs.
		if not old:FindFirstChildWhichIsA("LuaSourceContainer", true) then studio.add(old, "Script", args.text, args.text) end
	elseif args.kind == "edit" and item:IsA("LuaSourceContainer") then
		item.Source = args.text
	else
		item.Name = args.name
	end`;

const EMPTY_FOLDER = `for _, item in game:GetDescendants() do
	if item:IsA("Folder") and #item:GetChildren() == 0 then return item:GetFullName() end
end`;

function changeAtRandom(clone: Project, random: (limit: number) => number, text: string): void {
	const pick = <T>(items: T[]): T => items[random(items.length)];
	const files = Object.keys(clone.files()).filter((path) => !path.startsWith("Lighting"));
	const file = pick(files);
	const parent = pick(["Workspace", "ServerStorage", ...files.map(posix.dirname)]);
	const target = `${parent}/${pick(["", `New${text}/`])}S${text}`;
	const kind = pick(["move", "move", "rename", "folder", "delete", "edit", "create"]);
	const [from, kept] = [posix.dirname(file), `${posix.dirname(target)}/${posix.basename(file)}`];
	if (kind === "move" && !existsSync(clone.path(kept)) && !file.includes("/init.")) clone.move(file, kept);
	else if (kind === "rename" && !file.includes("/init."))
		clone.move(file, target + pick([".server.luau", "/init.lua"]));
	else if (kind === "folder" && from.includes("/") && !target.startsWith(`${from}/`)) clone.move(from, target);
	else if (kind === "delete" && files.length > 2) clone.remove(file);
	else if (kind === "edit") clone.write(file, `${clone.files()[file].split("\n")[0]}\n${text}`);
	else clone.write(target + pick([".luau", "/init.server.luau"]), text);
}

describe("switching between random branches", { concurrency: 4 }, () => {
	for (let seed = 1; seed <= SEEDS; seed++) {
		it(`moves no Model or Part, and ends with the place as it began (seed ${seed})`, async (test) => {
			const random = seededRandom(seed);
			const rig = await Rig.synced(test, PLACE);
			await rig.number();
			const start = await rig.numbered();
			const solid = (lines: string[]) => lines.filter((line) => /^(Model|Part) /.test(line));
			await initRepository(rig);
			for (const name of BRANCHES) {
				const clone = new Project();
				test.after(() => clone.erase());
				await branchFrom(rig, clone, name, () => {
					for (let count = 0; count < 4; count++) changeAtRandom(clone, random, `${name}${count}`);
					clone.write("../branch", name);
				});
			}

			for (const name of [...BRANCHES, "main"]) {
				if (random(3) > 0) await git(rig, "checkout", name);
				else await rig.offline(() => Promise.all([git(rig, "checkout", name), rig.reopen()]));
				await rig.expectMirrored();
				await until(async () => assert.equal(await rig.run(EMPTY_FOLDER), undefined));
				assert.deepEqual(solid(await rig.numbered()), solid(start));
				assert.equal(await git(rig, "status", "--porcelain"), "");
			}
			await until(async () => assert.deepEqual(await rig.numbered(), start));
		});

		it(`gives each branch the place that was made for it in Studio (seed ${seed})`, async (test) => {
			const random = seededRandom(seed);
			const pick = <T>(items: T[]): T => items[random(items.length)];
			const rig = await Rig.synced(test, PLACE);
			await rig.number();
			// Files cannot say which of two equal scripts has a path.
			await rig.run(`workspace.Lava.Kill.Source = "burn" workspace.Map.Code.Kill.Source = "fall"`);
			await rig.expectMirrored();
			await initRepository(rig);
			const places = new Map([["main", await rig.numbered()]]);
			const checkOut = async (name: string) => {
				if (random(3) > 0) await git(rig, "checkout", name);
				else await rig.offline(() => Promise.all([git(rig, "checkout", name), rig.reopen()]));
				await until(async () => assert.deepEqual(await rig.numbered(), places.get(name)));
				await rig.expectMirrored();
				assert.equal(await git(rig, "status", "--porcelain"), "");
			};

			for (const branch of BRANCHES) {
				await checkOut(pick([...places.keys()]));
				await git(rig, "checkout", "-b", branch);
				for (let count = 0; count < 4; count++) {
					const [kind, text] = [pick(["move", "move", "rename", "rename", "edit"]), `${branch}${count}`];
					const name = pick([text, text, text, "Door", "Lava", "Lib"]);
					await rig.run(CHANGE_IN_STUDIO, { kind, text, name, item: random(1000), parent: random(1000) });
					await rig.expectMirrored();
				}
				rig.write("../branch", branch);
				await commitAll(rig);
				places.set(branch, await rig.numbered());
			}
			for (const name of places.keys()) await checkOut(name);
		});
	}
});
