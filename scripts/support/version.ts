import { readFileSync } from "node:fs";
import { fromRoot } from "./root";

/** The version of every artefact. package.json is the one place that states it. */
export const { version } = JSON.parse(readFileSync(fromRoot("package.json"), "utf8")) as { version: string };
