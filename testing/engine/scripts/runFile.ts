import { datatypes } from "../datatypes/datatypes";
import { readContents } from "../instances/loadFile";
import { virtualTask } from "../virtualTask";
import { compile } from "./compile";

/**
 * Runs a Luau file with Roblox's datatypes and the virtual `task` as globals, and gives what it returns. After
 * `useNativeVectors`, this is how a test's own code gets members such as `Magnitude`.
 */
export function runFile(path: string): unknown {
	const source = readContents(path);
	const globals = { ...datatypes, task: virtualTask } as unknown as Map<string, unknown>;
	// Lune resolves the file's own requires from this name.
	const isRooted = path.match("^%.*[/\\]")[0] !== undefined || path.match("^%a:")[0] !== undefined;
	const name = `@${isRooted ? "" : "./"}${path.gsub("%.luau?$", "")[0]}`;
	return compile(source, name, globals, "none")();
}
