import path from "node:path";

/** The folder of the checkout. */
export const root = path.resolve(__dirname, "../..");

/** Resolves a path against the checkout. */
export function fromRoot(...segments: string[]): string {
	return path.resolve(root, ...segments);
}
