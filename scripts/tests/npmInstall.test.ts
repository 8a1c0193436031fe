import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import ts from "typescript";
import { rojoBuild } from "../build/rojoBuild";
import { listFiles } from "../support/listFiles";
import { fromRoot, root } from "../support/root";
import { run } from "../support/run";
import { assertWrongLines } from "./support/assertWrongLines";
import { fixtureProgram } from "./support/fixtureProgram";
import { installed, installGame, packTarball, rbxtsc } from "./support/installGame";
import { assertLoadedOnlyWhatItUses, play } from "./support/play";
import { temporaryFolder } from "./support/temporaryFolder";

/** What users need: the library, the testing kit and the command line. */
const neededFiles = [
	/^(package\.json|README\.md|LICENSE)$/,
	/^out\/.*\.(luau|d\.ts)$/,
	/^testing\/init\.luau$/,
	/^dist\/(default\.project\.json|testing\/.*\.(luau|d\.ts))$/,
	/^dist\/node\/(.*\.js|load\.luau|aftman\.toml)$/,
];

/** Commits the working tree, not HEAD, to a new repository. */
function gitUrl(): string {
	const folder = temporaryFolder();
	const git = (...args: string[]) => run("git", args, { cwd: folder, quiet: true });
	git("init");
	git("--work-tree", root, "add", "--all");
	git("-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "--no-gpg-sign", "-m", "Snapshot");
	return `git+${pathToFileURL(folder)}`;
}

function memberNames(): string[] {
	const entry = fromRoot("src/index.ts");
	const program = fixtureProgram([entry]);
	const { expression } = program.getSourceFile(entry)!.statements.find(ts.isExportAssignment)!;
	const members = program.getTypeChecker().getTypeAtLocation(expression).getProperties();
	return members.map(({ name }) => name);
}

/** A script that imports each name and prints how many are not nil. roblox-ts reserves some, such as `string`. */
function countingImports(names: string[], module: string): string {
	const imports = names.map((name) => `${name} as ${name}Member`).join(", ");
	const members = names.map((name) => `${name}Member`).join(", ");
	return `import { ${imports} } from "${module}";\nprint(([${members}] as unknown[]).filterUndefined().size());`;
}

for (const [from, source] of Object.entries({ "the tarball": packTarball, "a git URL": gitUrl })) {
	describe(`a new roblox-ts game that installs ${from}`, () => {
		let game: string;
		const inGame = (file: string) => path.join(game, file);

		before(() => {
			game = installGame(source());
		});

		it("gets only the files that users need, and no other package", () => {
			const files = listFiles(".", "", inGame(installed));
			assert.ok(files.includes("out/init.luau"));
			assert.deepEqual(
				files.filter((file) => !neededFiles.some((pattern) => pattern.test(file))),
				[],
			);
			const entry = JSON.parse(readFileSync(inGame("package-lock.json"), "utf8")).packages[installed];
			assert.equal(entry.dependencies, undefined);
			assert.equal(entry.hasInstallScript, undefined);
		});

		it("compiles, builds, and exchanges packets and a query in the shipped simulator", () => {
			run(process.execPath, [rbxtsc], { cwd: game, quiet: true });
			const place = rojoBuild(inGame("default.project.json"), inGame("game.rbxl"));
			const played = play(place, "Bought", inGame(`${installed}/testing`));
			assert.deepEqual(played.server, ["Ada browses swords"]);
			assert.deepEqual(played.client.sort(), ["Bought: true", "Sold item 7"]);
			assertLoadedOnlyWhatItUses(played);
		});

		if (source !== packTarball) return;

		it("imports every member by name, from the package and from its ByteNet module", (test) => {
			const names = memberNames();
			const inByteNet = names.filter((name) => name !== "ByteNet");
			const scripts = {
				members: countingImports(names, "@rbxts/bytelane"),
				byteNetMembers: countingImports(inByteNet, "@rbxts/bytelane/out/ByteNet"),
				namedImports: readFileSync(inGame("namedImports.ts"), "utf8"),
			};
			for (const [name, text] of Object.entries(scripts)) {
				writeFileSync(inGame(`src/server/${name}.server.ts`), text);
				test.after(() => rmSync(inGame(`src/server/${name}.server.ts`)));
			}

			run(process.execPath, [rbxtsc], { cwd: game, quiet: true });
			const place = rojoBuild(inGame("default.project.json"), inGame("game.rbxl"));
			const { server } = play(place, "Bought", inGame(`${installed}/testing`));
			const expected = [`${names.length}`, `${inByteNet.length}`, "Read 7", "Listed Named", "Ada browses swords"];
			assert.deepEqual(server.sort(), expected.sort());
		});

		it("does not compile wrong uses of packets, queries and properties", (test) => {
			const wrongUses = readFileSync(inGame("wrongUses.ts"), "utf8").replace("./src/shared/", "./");
			writeFileSync(inGame("src/shared/wrongUses.ts"), wrongUses);
			test.after(() => rmSync(inGame("src/shared/wrongUses.ts")));

			const { stdout } = spawnSync(process.execPath, [rbxtsc], { cwd: game, encoding: "utf8" });
			const errors = stripVTControlCharacters(stdout).matchAll(/wrongUses\.ts:(\d+):\d+ - (error.*)/g);
			assertWrongLines(
				wrongUses,
				[...errors].map(([, line, message]) => ({ line: Number(line), message })),
			);
		});
	});
}
