import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { rojoBuild } from "../build/rojoBuild";
import { CommandError } from "../support/CommandError";
import { fromRoot } from "../support/root";

/** Each library's folder, and a file that shows it to be complete. */
const PEERS = { ByteNetMax: "init.luau", QuickNet: "init.luau", Blink: "Server.luau" };

/** Builds the libraries that a folder holds into a model file, and returns its path. */
export function buildPeers(folder: string): string {
	const expected = Object.entries(PEERS);
	const present = expected.filter(([name, file]) => existsSync(path.join(folder, name, file)));
	const missing = expected.filter((peer) => !present.includes(peer)).map(([name, file]) => `${name}/${file}`);
	if (present.length === 0) throw new CommandError(`${folder} holds none of ${missing.join(", ")}.`);
	if (missing.length > 0) console.log(`Not racing what ${folder} lacks: ${missing.join(", ")}`);

	const children = Object.fromEntries(present.map(([name]) => [name, { $path: path.join(folder, name) }]));
	const project = "build/peers.project.json";
	mkdirSync(fromRoot("build"), { recursive: true });
	writeFileSync(fromRoot(project), JSON.stringify({ name: "Peers", tree: { $className: "Folder", ...children } }));
	return rojoBuild(project, "build/peers.rbxm");
}
