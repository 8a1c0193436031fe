import { compile } from "./compile";
import { rojoBuild } from "./rojoBuild";

/** Builds the place that holds the library, specs, simulator, benchmarks and examples. Returns its path. */
export function buildDevPlace(): string {
	compile("tsconfig.dev.json", "model", "dev.project.json");
	return rojoBuild("dev.project.json", "build/dev.rbxl");
}
