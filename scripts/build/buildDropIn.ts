import { compile } from "./compile";
import { rojoBuild } from "./rojoBuild";

/** Builds the model file: the typed Luau entry, with the library and the roblox-ts runtime beneath it. */
export function buildDropIn(): string {
	// A package build would look for its runtime in `_G`, which only roblox-ts games fill.
	compile("tsconfig.model.json", "model", "default.project.json");
	return rojoBuild("default.project.json", "dist/Bytelane.rbxm");
}
