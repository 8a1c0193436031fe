import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, it } from "node:test";
import ts from "typescript";
import { compile } from "../build/compile";
import { fromRoot } from "../support/root";
import { runLune } from "../support/runLune";
import { analyzeFiles } from "./support/analyzeLuau";
import { assertWrongLines } from "./support/assertWrongLines";
import { temporaryFolder } from "./support/temporaryFolder";

const read = (file: string) => readFileSync(fromRoot(file), "utf8");
const entry = read("testing/init.luau");

/** The names of a Luau table type's own fields. */
function luauFields(name: string): string[] {
	let [, body = ""] = new RegExp(`type ${name}(?:<T>)? = (?:Peer & )?\\{(.*\\}$|[^]*?^\\})`, "m").exec(entry) ?? [];
	const inner = /\([^()]*\)|\{[^{}]*\}/g;
	while (body.match(inner)) body = body.replace(inner, "");
	return [...body.matchAll(/(\w+):/g)].map(([, field]) => field).sort();
}

describe("the testing kit's entry", () => {
	it("has a Luau type with the same fields for each TypeScript interface", () => {
		for (const folder of [".", "dataStores", "messaging", "traffic"]) {
			const source = ts.createSourceFile(
				"types.ts",
				read(`testing/engine/${folder}/types.ts`),
				ts.ScriptTarget.Latest,
			);
			for (const { name, members } of source.statements.filter(ts.isInterfaceDeclaration)) {
				const fields = members.map((member) => member.name!.getText(source)).sort();
				assert.deepEqual(luauFields(name.text), fields, name.text);
			}
		}
	});

	for (const solver of ["old", "new"] as const) {
		it(`accepts right and refuses wrong uses under the ${solver} solver`, () => {
			const source = read("scripts/tests/fixtures/useKit.luau");
			// The analyzer knows none of Lune's libraries.
			const kit = entry.replace(/require\("[^"]+"\)/g, "(nil :: any)");
			assertWrongLines(source, analyzeFiles({ "Kit.luau": kit, "use.luau": source }, solver));
		});
	}

	it("gives a test file the members of Luau's own vectors", () => {
		const folder = temporaryFolder({
			"run.luau":
				'local Testing = require("./testing") Testing.useNativeVectors() Testing.runFile("walk.test.luau")',
			"walk.test.luau": `local ada = require("./testing").createWorld().addPlayer()
				local position = ada.spawnCharacter(Vector3.new(3, 4, 0)):GetPivot().Position
				print(type(position), typeof(position), position:Dot(Vector3.xAxis), \`{position.Magnitude}\`, ada.run(task.wait) > 0)`,
		});
		compile("testing/tsconfig.json", "package");
		cpSync(fromRoot("dist/testing"), path.join(folder, "testing"), { recursive: true });
		assert.equal(runLune("run.luau", [], { cwd: folder, quiet: true }).trim(), "vector Vector3 3 5 true");
	});
});
