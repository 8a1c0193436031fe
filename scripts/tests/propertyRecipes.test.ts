import assert from "node:assert/strict";
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { before, describe, it } from "node:test";
import { rojoBuild } from "../build/rojoBuild";
import { fromRoot } from "../support/root";
import { run } from "../support/run";
import { installGame, packTarball, rbxtsc } from "./support/installGame";
import { examplesIn } from "./support/manual";
import { launch } from "./support/play";

const PACKAGES = ["charm", "vide", "react", "react-roblox", "react-vendor"];

function recipe(language: string, text: string): string {
	return examplesIn("docs/properties.md", language).find(({ source }) => source.includes(text))!.source;
}

describe("the recipes for properties, with the real packages,", () => {
	let found: Record<string, unknown>;

	before(() => {
		const game = installGame(packTarball());
		for (const name of PACKAGES) {
			cpSync(fromRoot("node_modules/@rbxts", name), path.join(game, "node_modules/@rbxts", name), {
				recursive: true,
			});
		}
		rmSync(path.join(game, "src"), { recursive: true });
		for (const side of ["client", "server", "shared"]) mkdirSync(path.join(game, "src", side), { recursive: true });
		const files = {
			"shared/ui.ts": recipe("tsx", "toAtom"),
			"shared/data.ts": recipe("ts", "showEquipped"),
			"shared/packages.ts": ["charm", "vide", "react", "react-roblox"]
				.map(
					(name) =>
						`import * as ${name.replace("-", "_")} from "@rbxts/${name}";\nexport { ${name.replace("-", "_")} };\n`,
				)
				.join(""),
			"client/empty.ts": "export {};",
			"server/empty.ts": "export {};",
		};
		for (const [file, source] of Object.entries(files)) writeFileSync(path.join(game, "src", file), source);
		run(process.execPath, [rbxtsc], { cwd: game, quiet: true });
		const place = rojoBuild(path.join(game, "default.project.json"), path.join(game, "game.rbxl"));
		found = JSON.parse(launch("playRecipes.luau", [place]));
	});

	it("raise and warn of nothing", () => assert.equal(found.faults, ""));

	it("run a charm effect only when what it reads has changed", () => assert.deepEqual(found.charm, ["", "rex"]));

	it("update a Vide source until its scope ends", () => assert.deepEqual(found.vide, [0, 1]));

	it("render a React component for each change, which subscribes once", () => {
		assert.deepEqual(found.react, { renders: [0, 1, 2], effects: 1 });
	});

	it("count pets in a leaderstat", () => assert.equal(found.leaderstat, 20));

	it("show a player's equipped pets to another until they leave, and nothing else", () => {
		assert.deepEqual(found.others, ["Ada: rex; 0 pets", "; 0 pets"]);
	});

	it("load what was saved on leaving", () => assert.equal(found.petsOnReturn, 20));
});
