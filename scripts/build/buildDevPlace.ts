import { compile } from "./compile";
import { rojoBuild } from "./rojoBuild";

/** Compiles the library with its specs, simulator, benchmarks and examples, to `build/dev`. */
export function compileDev(): void {
	compile("tsconfig.dev.json", "model", "dev.project.json");
}

/** Builds the place that Lune runs, and returns its path. */
export function buildDevPlace(): string {
	compileDev();
	return rojoBuild("dev.project.json", "build/dev.rbxl");
}
