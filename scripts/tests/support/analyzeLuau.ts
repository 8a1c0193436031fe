import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fromRoot } from "../../support/root";
import { tool } from "../../support/tool";
import type { Diagnostic } from "./assertWrongLines";
import { temporaryFolder } from "./temporaryFolder";

const MOST_RETRIES = 4;

const datatypes = `Vector2 Vector3 Vector2int16 Vector3int16 CFrame Color3 BrickColor UDim UDim2 Ray Rect Region3
	NumberRange NumberSequence ColorSequence Enum EnumItem
	DateTime TweenInfo Font PhysicalProperties Axes Faces`.split(/\s+/);

// The analyzer knows no Roblox types or globals, so each file gets stand-ins that differ from one another.
const standIns = [
	...datatypes.map((name) => `type ${name} = { is${name}: true }`),
	"type Instance = { Name: string }",
	"type Player = { Name: string, UserId: number }",
	"local script: any, game: any = nil, nil",
].join(" ");

/** Puts the stand-ins in place of the first line, which keeps line numbers, and turns Instance paths into files. */
function prepare(source: string): string {
	if (!source.startsWith("--!strict\n")) throw new Error("The source must start with --!strict");
	return source
		.replace("--!strict", standIns)
		.replace(/require\((script\.Parent|.*\.Bytelane)\)/g, 'require("./Bytelane")')
		.replace(/require\(.*\.Bytelane\.(Bolt|ByteNet)\)/g, 'require("./$1")');
}

/** Type-checks a strict script that uses the drop-in, and the drop-in's typed modules with it. */
export function analyzeLuau(source: string, solver: "old" | "new"): Diagnostic[] {
	const files = {
		"Bytelane.luau": prepare(readFileSync(fromRoot("luau/Bytelane.luau"), "utf8")),
		"Bolt.luau": prepare(readFileSync(fromRoot("luau/Bolt.luau"), "utf8")),
		"ByteNet.luau": prepare(readFileSync(fromRoot("luau/ByteNet.luau"), "utf8")),
		"use.luau": prepare(source),
	};
	return analyzeFiles(files, solver);
}

/** Type-checks files that require each other. Only what is found in `use.luau` has a line. */
export function analyzeFiles(files: Record<string, string>, solver: "old" | "new"): Diagnostic[] {
	const cwd = temporaryFolder({ ...files, ".luaurc": '{ "languageMode": "strict", "lint": { "*": false } }' });
	const args = [`--solver=${solver}`, "--formatter=gnu", ...Object.keys(files)];
	const analyze = () => spawnSync(tool("luaur-analyze"), args, { cwd, encoding: "utf8" });
	let result = analyze();
	// The analyzer aborts in about one run of 25, whatever it is given.
	for (let retries = 0; result.signal !== null && retries < MOST_RETRIES; retries++) result = analyze();
	const { status, stdout, stderr } = result;

	const diagnostics = [...(stdout + stderr).matchAll(/(\w+\.luau):(\d+)\.\S+ (.*(?:\n(?!.*\.luau:).+)*)/g)].map(
		([, file, line, message]) =>
			file === "use.luau" ? { line: Number(line), message } : { line: 0, message: `${file}:${line} ${message}` },
	);
	if (status !== 0 && diagnostics.length === 0) throw new Error(`luaur-analyze failed: ${stdout}${stderr}`);
	return diagnostics;
}
