import assert from "node:assert/strict";
import { before, test } from "node:test";
import { buildCommand, COMPILE, fails, luauNamespace, mirroredGame, OUT, rojoGame, SHARED, succeeds } from "./fixture";

before(buildCommand);

/** A namespace whose one field is named by what these modules return. */
const namedBy = (...paths: string[]) => luauNamespace(`[${paths.map((path) => `require("${path}")`).join(" .. ")}]`);
const withoutCodecs = (source: string) => source.replace(/.*useCompiled.*/, "");

test("aliases of .luaurc lead to modules of every kind, and the nearest file decides", () => {
	const game = rojoGame();
	game.write(".luaurc", { aliases: { Shared: "src/", lib: ".", deep: "@shared/Deep", near: "nowhere" } });
	game.write("src/.luaurc", `{ // Editors write these too.\n"aliases": { "near": './Deep', }, -- and these\n}`);
	game.write("src/Items.luau", 'return "item" .. require "@near/Name.luau"');
	game.write("src/Deep/init.luau", 'return require("@shared/Data").last');
	game.write("src/Deep/Name.luau", 'return "Name"');
	game.write("src/Data.json", { last: "Json" });
	const shop = namedBy("@SHARED/Items", "@deep")
		.replace(/require\(game.*Bytelane\)/, 'require("@lib/Bytelane")')
		.replace("script.Parent.Codecs", '"@shared/Codecs"');
	game.write("src/Shop.luau", shop);
	succeeds(game.bytelane(...COMPILE), /^Wrote.*\n$/);
	assert.match(game.read(OUT), /itemNameJson/);
});

test("darklua's own aliases and its paths between files are followed too", () => {
	const game = rojoGame();
	const project = JSON.parse(game.read("default.project.json"));
	project.tree.ServerStorage = { Other: { $path: "far" } };
	game.write("default.project.json", project);
	game.write(
		".darklua.json5",
		`{ process: ["compute_expression", { current: { sources: { pkg: "f\\u0061r", "@x": ".\\far" } } }] }`,
	);
	game.write("far/A/init.luau", 'return require("./Child")');
	game.write("far/A/Child.luau", 'return "child"');
	game.write("far/B.luau", 'return "B"');
	game.write("src/Shop.luau", namedBy("pkg/A", "@x/B", "../far/B"));
	succeeds(game.bytelane(...COMPILE), /^Wrote/);
	assert.match(game.read(OUT), /childBB/);
});

test("aliases are followed in a mirrored folder", () => {
	const game = mirroredGame();
	game.write(".luaurc", { aliases: { shared: SHARED } });
	game.write(`${SHARED}/Items.module.luau`, 'return "mirrored"');
	game.list({ name: "Items", className: "ModuleScript", filePaths: [`${SHARED}/Items.module.luau`] });
	game.write(`${SHARED}/Shop.luau`, namedBy("@shared/Items").replace("script.Parent.Codecs", '"@shared/Codecs"'));
	succeeds(game.bytelane("compile", `${SHARED}/Shop.luau`, "--out", `${SHARED}/Codecs.luau`), /^Wrote/);
	assert.match(game.read(`${SHARED}/Codecs.luau`), /mirrored/);
});

test("an alias that cannot be followed is named with the cause, if a namespace needs it", () => {
	const game = rojoGame();
	game.write("src/Tool.luau", 'return require("@lune/fs")');
	game.write(".luaurc", "{");
	succeeds(game.bytelane(...COMPILE), /^Wrote/);

	game.write("src/Shop.luau", namedBy("@shared/Items"));
	for (const [settings, cause] of [
		[
			{},
			/src.Shop.luau cannot require "@shared\/Items". No .luaurc or .darklua.json above it has the alias @shared/,
		],
		[{ aliases: { shared: "lib" } }, /That is lib.Items, which is not a ModuleScript of default.project.json/],
		[{ aliases: { shared: "@other", other: "@shared" } }, /alias @shared in .luaurc leads back to itself/],
		[{ aliases: { shared: 1 } }, /alias @shared in .luaurc must be a path/],
		['{\n"aliases": {}\n"lint": {} }', /Cannot read line 3 of .luaurc/],
	] as const) {
		game.write(".luaurc", settings);
		const result = game.bytelane(...COMPILE);
		fails(result, cause);
		assert.doesNotMatch(result.output, /simulator|load:/);
	}
});

test("what is only in the place is said to need a $path", () => {
	const game = rojoGame();
	const expect = (source: string, advice: RegExp) => {
		game.write("src/Shop.luau", source);
		const result = game.bytelane(...COMPILE);
		fails(result, advice);
		assert.doesNotMatch(result.output, /simulator/);
	};
	for (const lookUp of [".Items", ':WaitForChild("Items")']) {
		const source = `require(game.ReplicatedStorage${lookUp})${luauNamespace("itemId")}`;
		expect(source, /What ReplicatedStorage.Shared.Shop looks for is not in the Rojo project.*give it a "\$path"/);
	}
	const project = JSON.parse(game.read("default.project.json"));
	delete project.tree.ReplicatedStorage.Bytelane;
	game.write("default.project.json", project);
	for (const lookUp of [").Bytelane", '):WaitForChild("Bytelane")', '):FindFirstChild("Bytelane")']) {
		expect(
			luauNamespace("itemId").replace(").Bytelane", lookUp),
			/Bytelane is not in the Rojo project.*give it a "\$path"/,
		);
	}
});

test("a module among the sources of converted output is part of the game", () => {
	const game = rojoGame();
	game.write("build.project.json", game.read("default.project.json").replace('"src"', '"dist/src"'));
	game.write("dist/src/Shop.luau", luauNamespace("converted"));
	const compile = (out: string) =>
		game.bytelane("compile", "dist/src/Shop.luau", "--out", out, "--project", "build.project.json");
	succeeds(compile(OUT), /^Wrote.*\n$/);
	assert.match(game.read(OUT), /converted/);
	game.write("dist/src/Codecs.luau", "error('the old copy was run')");
	succeeds(compile(OUT), /^src.Codecs.luau is up to date.*\n$/);

	game.write("dist/src/Shop.luau", withoutCodecs(luauNamespace("converted")));
	for (const out of ["Codecs.luau", "other/Codecs.luau"]) succeeds(compile(out), /warning: .* is outside what/);
});
