import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, it } from "node:test";
import { listFiles } from "../support/listFiles";
import { fromRoot } from "../support/root";
import { analyzeLuau } from "./support/analyzeLuau";
import { assertWrongLines } from "./support/assertWrongLines";

for (const solver of ["old", "new"] as const) {
	describe(`Luau types under the ${solver} solver`, () => {
		for (const file of listFiles("scripts/tests/fixtures/luau", ".luau")) {
			it(`accept right and refuse wrong uses of ${path.basename(file, ".luau")}`, () => {
				const source = readFileSync(fromRoot(file), "utf8");
				assertWrongLines(source, analyzeLuau(source, solver));
			});
		}
	});
}
