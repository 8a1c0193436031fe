import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/** The path that a program called `name` has in `folder`. */
export function executableIn(folder: string, name: string): string {
	return path.resolve(folder, process.platform === "win32" ? `${name}.exe` : name);
}

/** Every program called `name` on PATH, in PATH's order. */
export function findOnPath(name: string): string[] {
	const folders = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => folder !== "");
	return folders.map((folder) => executableIn(folder, name)).filter((file) => existsSync(file));
}

/** Whether a program starts and reports exactly this version. */
export function hasVersion(program: string, version: string): boolean {
	// Asked outside the project, because a tool manager's shim that works only beside aftman.toml is of no use.
	const { status, stdout } = spawnSync(program, ["--version"], { cwd: tmpdir(), encoding: "utf8" });
	return status === 0 && stdout.split(/\s+/).includes(version);
}
