import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { on, once } from "node:events";
import { rmSync, statSync } from "node:fs";
import { createInterface } from "node:readline";
import { before, test } from "node:test";
import { buildDropIn } from "../../scripts/build/buildDropIn";
import { buildPackage } from "../../scripts/build/buildPackage";
import { BIN, luauNamespace, mirroredGame, robloxTsGame, rojoGame, tsNamespace } from "./fixture";
import { syncedGame } from "./syncedGame";

const OUT = "src/Codecs.luau";
const COMPILE = ["compile", "src/Shop.luau", "--out", OUT];

function succeeds({ status, output }, pattern) {
	assert.match(output, pattern);
	assert.equal(status, 0);
}

function fails({ status, output }, pattern) {
	assert.match(output, pattern);
	assert.doesNotMatch(output, /\n\s+at .*\.js:\d+/);
	assert.equal(status, 1);
}

before(() => {
	buildPackage();
	buildDropIn();
});

test("a Rojo game that already requires the module gets one that it accepts", () => {
	const game = rojoGame();
	succeeds(game.bytelane(...COMPILE), /^Wrote src.Codecs.luau \(1 namespace\)/);
	assert.match(game.read(OUT), /itemId/);
	assert.equal(game.has("src/Codecs.d.ts"), false);
	assert.equal(game.play("ReplicatedStorage.Shared.Shop"), "");

	game.write("src/Shop.luau", luauNamespace("price"));
	assert.match(game.play("ReplicatedStorage.Shared.Shop"), /Shop/);
});

test("--check fails on a missing or stale module, and writes nothing", () => {
	const game = rojoGame();
	fails(game.bytelane(...COMPILE, "--check"), /Codecs.luau is missing/);
	assert.equal(game.has(OUT), false);

	game.bytelane(...COMPILE);
	game.write(OUT, game.read(OUT).replaceAll("\n", "\r\n"));
	succeeds(game.bytelane(...COMPILE, "--check"), /up to date/);

	game.write("src/Shop.luau", luauNamespace("price"));
	fails(game.bytelane(...COMPILE, "--check"), /Codecs.luau is stale/);
	assert.doesNotMatch(game.read(OUT), /price/);
});

test("the module does not depend on the order of the arguments, and is left alone when fresh", () => {
	const game = rojoGame();
	game.write("src/Chat.luau", luauNamespace("channel", "Chat"));
	succeeds(game.bytelane("compile", "src/Shop.luau", "src/Chat.luau", "--out", OUT), /2 namespaces/);
	const written = statSync(game.at(OUT)).mtimeMs;
	succeeds(game.bytelane("compile", "src/Chat.luau", OUT, "src/Shop.luau", "--out", OUT), /up to date/);
	assert.equal(statSync(game.at(OUT)).mtimeMs, written);
});

test("a half-merged module is replaced, and one that the project names by itself is made", () => {
	const game = rojoGame();
	const project = JSON.parse(game.read("default.project.json"));
	project.tree.ReplicatedStorage.Shared.Codecs = { $path: "generated/codecs.luau" };
	game.write("place.project.json", project);
	const args = ["compile", "src/Shop.luau", "--out", "generated/codecs.luau", "--project", "place.project.json"];
	succeeds(game.bytelane(...args), /^Wrote/);

	const fresh = game.read("generated/codecs.luau");
	game.write("generated/codecs.luau", `<<<<<<< HEAD\n${fresh}`);
	succeeds(game.bytelane(...args), /^Wrote/);
	assert.equal(game.read("generated/codecs.luau"), fresh);
});

test("a module that cannot be loaded is named, and leaves no file behind", () => {
	const game = rojoGame();
	for (const [source, message] of [
		['\nerror("no shop today")', /Shared.Shop:2: no shop today/],
		["local = 1", /Shared.Shop:1:/],
		['return workspace:WaitForChild("Map")', /did not return[^]*Shared.Shop/],
		["return {}", /did not call Bytelane.defineNamespace/],
	]) {
		game.write("src/Shop.luau", source);
		fails(game.bytelane(...COMPILE), message);
		assert.equal(game.has(OUT), false);
	}
});

test("mistakes in the command are explained", () => {
	const game = rojoGame();
	game.write("src/Mine.luau", "return 1");
	game.write("Loose.luau", "return 1");
	game.write("model.project.json", { name: "Model", tree: { $path: "src" } });
	game.write("broken.json", "{");
	for (const [args, message] of [
		[[], /Name a command[^]*Usage/],
		[["build"], /no command "build"/],
		[["compile", "--out", OUT], /Name the modules/],
		[["compile", "src/Shop.luau"], /--out/],
		[[...COMPILE, "--fast"], /--fast/],
		[[...COMPILE, "--check", "--watch"], /do not go together/],
		[["compile", "src/Gone.luau", "--out", OUT], /no file src.Gone.luau/],
		[["compile", "Loose.luau", "--out", OUT], /Loose.luau is not a ModuleScript of default.project.json/],
		[["compile", "src/Shop.luau", "--out", "src/Codecs.server.luau"], /must be a module/],
		[["compile", "src/Shop.luau", "--out", "src/Shop.luau"], /must not be one of the modules/],
		[["compile", "src/Shop.luau", "--out", "src/Mine.luau"], /did not write src.Mine.luau/],
		[[...COMPILE, "--project", "model.project.json"], /builds a Folder/],
		[[...COMPILE, "--sourcemap", "broken.json"], /Cannot read broken.json/],
	]) {
		fails(game.bytelane(...args), message);
	}
	assert.equal(game.read("src/Mine.luau"), "return 1");
	rmSync(game.at("default.project.json"));
	fails(game.bytelane(...COMPILE), /no default.project.json and no sourcemap.json/);
	succeeds(game.bytelane("--help"), /^Usage/);
	succeeds(game.bytelane("--version"), /^\d+\.\d+\.\d+/);
});

test("a mirrored folder needs only its sourcemap, which need not list the module yet", () => {
	const game = mirroredGame();
	const folder = "sync/ReplicatedStorage/Shared";
	const args = ["compile", `${folder}/Shop.luau`, "--out", `${folder}/Codecs.module.luau`];
	succeeds(game.bytelane(...args), /^Wrote/);
	succeeds(game.bytelane(...args, "--check", "--sourcemap", "sourcemap.json"), /up to date/);

	const twin = rojoGame();
	twin.bytelane(...COMPILE);
	assert.equal(game.read(`${folder}/Codecs.module.luau`), twin.read(OUT));
});

test("in a folder that is being synced, the finished module alone reaches Studio", async (context) => {
	const { rig, bytelane } = await syncedGame(context);
	const [shop, out] = ["Shop", "Codecs"].map((name) => `ReplicatedStorage/Shared/${name}.module.luau`);
	const args = ["compile", `sync/${shop}`, "--out", `sync/${out}`];
	rig.write(shop, "return {}");
	fails(await bytelane(...args), /did not call Bytelane.defineNamespace/);

	rig.write(shop, luauNamespace("itemId"));
	succeeds(await bytelane(...args), /^Wrote/);
	await rig.roundTrip();
	assert.match(rig.files()[out], /itemId/);
	assert.equal(await rig.run("return game.ReplicatedStorage.Shared.Codecs.Source"), rig.files()[out]);
	const writes = await rig.run("return studio.editor.writes");
	assert.equal(writes.filter((name) => name === "Codecs").length, 1);

	const text = luauNamespace("itemId").replaceAll("\n", "\r\n");
	for (const saved of [`\uFEFF${text}`, text]) {
		for (const bytes of [
			Buffer.from(saved),
			Buffer.from(saved, "utf16le"),
			Buffer.from(saved, "utf16le").swap16(),
		]) {
			rig.write(shop, bytes);
			succeeds(await bytelane(...args, "--check"), /up to date/);
		}
	}
});

test("a roblox-ts game gets a typed module, from its sources as they are now", () => {
	const game = robloxTsGame();
	const args = ["compile", "src/net/index.ts", "--out", "src/codecs.luau"];
	succeeds(game.bytelane(...args), /^Wrote/);
	assert.match(game.read("src/codecs.d.ts"), /export = codecs/);
	assert.equal(game.play("ReplicatedStorage.TS.net"), "");

	game.write("src/net/index.ts", tsNamespace("price"));
	fails(game.bytelane(...args, "--check"), /stale/);
	game.write("src/net/index.ts", `${tsNamespace("price")}\nexport const count: number = codecs;`);
	fails(game.bytelane(...args), /roblox-ts could not compile[^]*not assignable to type 'number'/);
	assert.match(game.read("src/codecs.luau"), /itemId/);
	fails(game.bytelane("compile", "src/net", "--out", "codecs.luau"), /--out must be inside src/);
});

test("--watch follows edits, new files and a deleted module, and outlives a fault", { timeout: 120_000 }, async () => {
	const game = rojoGame();
	const child = spawn(process.execPath, [BIN, ...COMPILE, "--watch"], { cwd: game.folder });
	const lines = on(createInterface(child.stdout), "line");
	const nextRun = async () => {
		let printed = "";
		while (!printed.includes("Watching")) printed += (await lines.next()).value;
		return printed;
	};
	try {
		assert.match(await nextRun(), /^Wrote/);
		game.write("src/Shop.luau", "return require(script.Parent.Later)");
		assert.match(await nextRun(), /^Watching/);
		game.write("src/Later.luau", luauNamespace("price"));
		assert.match(await nextRun(), /^Wrote/);
		rmSync(game.at(OUT));
		assert.match(await nextRun(), /^Wrote/);
		assert.match(game.read(OUT), /price/);
	} finally {
		child.kill();
		await once(child, "exit");
	}
});
