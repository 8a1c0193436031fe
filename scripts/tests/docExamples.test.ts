import assert from "node:assert/strict";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { before, describe, it } from "node:test";
import { buildDropIn } from "../build/buildDropIn";
import { listFiles } from "../support/listFiles";
import { fromRoot } from "../support/root";
import { run } from "../support/run";
import { runLune } from "../support/runLune";
import { analyzeLuau } from "./support/analyzeLuau";
import { buildPlace } from "./support/buildPlace";
import { installed, installGame, packTarball, rbxtsc } from "./support/installGame";
import { play } from "./support/play";

const pages = ["README.md", ...listFiles("docs", ".md")].filter((page) => existsSync(fromRoot(page)));

function examplesIn(language: string) {
	const fence = new RegExp(`^( *)\`\`\`(?:${language})\n([^]*?)^\\1\`\`\``, "gm");
	return pages.flatMap((page) => {
		const text = readFileSync(fromRoot(page), "utf8");
		return [...text.matchAll(fence)].map((match) => ({
			name: `${path.basename(page, ".md")}-line-${text.slice(0, match.index).split("\n").length}`,
			source: match[2].replace(new RegExp(`^${match[1]}`, "gm"), ""),
		}));
	});
}

const storage = () => ({ Bytelane: { $path: fromRoot(buildDropIn()) } });

/** Long enough for a client that waits for a namespace to warn. */
const TIMER = 'task.wait(6) print("~done")';

describe("the examples in the documentation", () => {
	let game: string;

	before(() => {
		game = installGame(packTarball());
	});

	it("compile, where they are TypeScript", () => {
		const examples = examplesIn("ts|typescript");
		assert.ok(examples.length > 0);
		for (const { name, source } of examples) writeFileSync(path.join(game, "src/shared", `${name}.ts`), source);
		run(process.execPath, [rbxtsc], { cwd: game, quiet: true });
	});

	for (const { name, source } of examplesIn("luau")) {
		if (source.includes(`${installed}/testing`)) {
			it(`${name} runs under Lune, beside the package`, () => {
				copyFileSync(buildPlace({ ReplicatedStorage: storage() }), path.join(game, "game.rbxl"));
				writeFileSync(path.join(game, `${name}.luau`), source);
				runLune(`${name}.luau`, [], { cwd: game, quiet: true });
			});
			continue;
		}

		it(`${name} runs without an error or a warning`, () => {
			const client = /Is(Server|Client)\(/.test(source) ? { example: { $path: "example.client.luau" } } : {};
			const place = buildPlace(
				{
					ReplicatedStorage: storage(),
					ServerScriptService: {
						example: { $path: "example.server.luau" },
						timer: { $path: "timer.server.luau" },
					},
					StarterPlayer: { StarterPlayerScripts: { $className: "StarterPlayerScripts", ...client } },
				},
				{ "example.server.luau": source, "example.client.luau": source, "timer.server.luau": TIMER },
			);
			play(place, "~done", path.join(game, installed, "testing"));
		});

		if (source.startsWith("--!strict")) {
			it(`${name} passes both of Luau's solvers`, () => {
				assert.deepEqual([...analyzeLuau(source, "old"), ...analyzeLuau(source, "new")], []);
			});
		}
	}
});
