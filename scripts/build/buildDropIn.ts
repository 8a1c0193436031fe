import { compile } from "./compile";
import { rojoBuild } from "./rojoBuild";
import { stampSize } from "./stampSize";

/** Compiles the library for Luau games. A package build would look for its runtime in `_G`, which they do not fill. */
export function compileModel(): void {
	compile("luau/tsconfig.json", "model", "default.project.json");
	stampSize("build/model");
}

/** Builds the model file: the typed Luau entry, with the library and the roblox-ts runtime beneath it. */
export function buildDropIn(): string {
	compileModel();
	return rojoBuild("default.project.json", "dist/Bytelane.rbxm");
}
