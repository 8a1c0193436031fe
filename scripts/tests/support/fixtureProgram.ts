import assert from "node:assert/strict";
import ts from "typescript";
import { fromRoot } from "../../support/root";

/** Loads roblox-ts files into the type checker, with `@rbxts/bytelane` standing for src/. */
export function fixtureProgram(files: string[]): ts.Program {
	const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => assert.fail("tsconfig.json is unreadable") };
	const { options } = ts.getParsedCommandLineOfConfigFile(
		fromRoot("scripts/tests/fixtures/tsconfig.json"),
		{},
		host,
	)!;
	return ts.createProgram(files, options);
}
