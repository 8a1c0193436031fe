import { writeFileSync } from "node:fs";
import { fromRoot } from "../support/root";
import { buildCli } from "./buildCli";
import { compile } from "./compile";
import { stampSize } from "./stampSize";

/** Builds what the npm package holds. It runs when npm installs from git, so it may use no tool from outside npm. */
export function buildPackage(): string {
	compile("tsconfig.json", "package");
	stampSize("out");
	compile("testing/tsconfig.json", "package");
	buildCli();

	// A game's Rojo project takes in all of an installed package. This keeps the tools in dist/ out of the game.
	const emptyProject = { name: "dist", tree: { $className: "Folder" } };
	writeFileSync(fromRoot("dist/default.project.json"), JSON.stringify(emptyProject));
	return "out";
}
