import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { before, describe, it } from "node:test";
import ts from "typescript";
import { listFiles } from "../support/listFiles";
import { fromRoot } from "../support/root";
import { assertWrongLines } from "./support/assertWrongLines";
import { fixtureProgram } from "./support/fixtureProgram";

const files = listFiles("scripts/tests/fixtures/types", ".ts")
	.filter((file) => !file.endsWith(".d.ts"))
	.map((file) => fromRoot(file));

describe("TypeScript types", () => {
	let program: ts.Program;

	before(() => {
		assert.ok(files.length > 0);
		program = fixtureProgram(files);
	});

	for (const file of files) {
		it(`infer the values of ${path.basename(file, ".ts")}, and refuse wrong ones`, () => {
			const source = program.getSourceFile(file)!;
			const diagnostics = ts.getPreEmitDiagnostics(program, source).map(({ start, messageText }) => ({
				line: start === undefined ? 0 : source.getLineAndCharacterOfPosition(start).line + 1,
				message: ts.flattenDiagnosticMessageText(messageText, " "),
			}));
			assertWrongLines(readFileSync(file, "utf8"), diagnostics);
		});
	}
});
