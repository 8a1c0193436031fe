import { copyFileSync } from "node:fs";
import { fromRoot } from "../support/root";
import { runPackage } from "../support/run";

/** Compiles the `bytelane` command for Node, and puts the files that it reads beside it. */
export function buildCli(): void {
	runPackage("typescript", "tsc", ["--project", "cli/tsconfig.json"]);
	copyFileSync(fromRoot("cli/load.luau"), fromRoot("dist/node/load.luau"));
	copyFileSync(fromRoot("aftman.toml"), fromRoot("dist/node/aftman.toml"));
}
