import { compile } from "./compile";
import { unlessCurrent } from "./unlessCurrent";
import { rojoBuild } from "./rojoBuild";
import { stampSize } from "./stampSize";

const PLACE = "build/dev.rbxl";
const INPUTS = [
	"src",
	"tests",
	"testing",
	"bench",
	"examples",
	"scripts/build",
	"package.json",
	"aftman.toml",
	"tsconfig.json",
];

/** Compiles the library with its specs, simulator, benchmarks and examples, to `build/dev`. */
export function compileDev(): void {
	compile("tests/tsconfig.json", "model", "tests/dev.project.json");
	stampSize("build/dev/src");
}

/** Builds the place that Lune runs, unless nothing has changed, and returns its path. */
export function buildDevPlace(): string {
	unlessCurrent([PLACE, "build/dev"], INPUTS, () => {
		compileDev();
		rojoBuild("tests/dev.project.json", PLACE);
	});
	return PLACE;
}
