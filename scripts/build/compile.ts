import { runPackage } from "../support/run";

/** Compiles a TypeScript project of the checkout to Luau with roblox-ts. */
export function compile(tsconfig: string, type: "package" | "model", rojoProject?: string): void {
	const rojo = rojoProject === undefined ? [] : ["--rojo", rojoProject];
	runPackage("roblox-ts", "rbxtsc", ["--project", tsconfig, "--type", type, ...rojo]);
}
