import assert from "node:assert/strict";
import path from "node:path";
import { describe, it, type TestContext } from "node:test";
import { loadSettings } from "../daemon/settings";
import { PACKAGE } from "./support/Lune";
import { Project } from "./support/Project";

function projectWith(test: TestContext, config?: string | Buffer): string {
	const project = new Project();
	test.after(() => project.remove(".."));
	if (config !== undefined) project.write("../bytelane-sync.json", config);
	return project.root;
}

describe("settings", () => {
	it("need no file and no flag", (test) => {
		const root = projectWith(test);
		assert.deepEqual(loadSettings(root, {}), {
			port: 34890,
			syncDir: path.join(root, "sync"),
			sourcemapPath: path.join(root, "sourcemap.json"),
			scriptExtension: ".luau",
			deleteOrphansOnConnect: true,
			debugMode: false,
		});
	});

	it("never default to the tool's own folder", () => {
		assert.equal(loadSettings(path.dirname(PACKAGE), {}).syncDir, path.join(PACKAGE, "../synced"));
	});

	it("read a file with comments, a trailing comma, CRLF, a byte-order mark or UTF-16", (test) => {
		const text = '\uFEFF{\r\n// mine\r\n"syncDir": "jeu é", "debugMode": true,\r\n}';
		for (const encoding of ["utf8", "utf16le"] as const) {
			const root = projectWith(test, Buffer.from(text, encoding));
			const { syncDir, debugMode } = loadSettings(root, { debugMode: undefined });
			assert.deepEqual([syncDir, debugMode], [path.join(root, "jeu é"), true]);
		}
	});

	it("take a port written as text", (test) => {
		assert.equal(loadSettings(projectWith(test, '{ "port": "8080" }'), {}).port, 8080);
	});

	it("start a named file's paths at that file", (test) => {
		const root = projectWith(test, '{ "syncDir": "game" }');
		assert.equal(loadSettings(PACKAGE, {}, path.join(root, "bytelane-sync.json")).syncDir, path.join(root, "game"));
	});

	it("name the file and the cause of each mistake", (test) => {
		const cases: [string | Buffer, RegExp][] = [
			['{ "prot": 1 }', /bytelane-sync\.json: unknown setting "prot"\. The settings are port, /],
			['{ "port": 70000 }', /port must be a whole number from 0 to 65535/],
			['{ "scriptExtension": ".txt" }', /scriptExtension must be \.luau or \.lua/],
			['{ "sourcemapPath": "sync/Workspace/Map.luau" }', /sourcemapPath must end in \.json/],
			['{ "syncDir": "C:\\new" }', /syncDir must be a path \(in JSON, write/],
			['{\n"port": 1\n"debugMode": true }', /not valid JSON: CommaExpected on line 3/],
			["[]", /must hold one object/],
			[Buffer.from('{ "syncDir": "é" }', "latin1"), /Cannot read .*json: its encoding cannot be told/],
		];
		for (const [config, cause] of cases) assert.throws(() => loadSettings(projectWith(test, config), {}), cause);
		assert.throws(() => loadSettings(projectWith(test), { port: "x" }), /Command line: port must be/);
		assert.throws(() => loadSettings(projectWith(test), {}, "absent.json"), /Cannot read .*absent\.json/);
	});
});
