import { compile } from "./compile";

/** Builds what the npm package holds. It runs when npm installs from git, so it may use no tool from outside npm. */
export function buildPackage(): string {
	compile("tsconfig.json", "package");
	return "out";
}
