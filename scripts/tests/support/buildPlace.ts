import path from "node:path";
import { rojoBuild } from "../../build/rojoBuild";
import { temporaryFolder } from "./temporaryFolder";

/** Builds a place outside the checkout from a Rojo tree of services. `files` are put beside the project file. */
export function buildPlace(services: object, files: Record<string, string> = {}): string {
	const project = JSON.stringify({ name: "game", tree: { $className: "DataModel", ...services } });
	const folder = temporaryFolder({ ...files, "game.project.json": project });
	return rojoBuild(path.join(folder, "game.project.json"), path.join(folder, "game.rbxl"));
}
