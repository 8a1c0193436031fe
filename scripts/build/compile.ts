import { runPackage } from "../support/run";

const compiled = new Set<string>();

/** Compiles a TypeScript project of the checkout to Luau with roblox-ts, unless this process already has. */
export function compile(tsconfig: string, type: "package" | "model", rojoProject?: string): void {
	if (compiled.has(tsconfig)) return;
	const rojo = rojoProject === undefined ? [] : ["--rojo", rojoProject];
	runPackage("roblox-ts", "rbxtsc", ["--project", tsconfig, "--type", type, ...rojo]);
	compiled.add(tsconfig);
}
