import { readdirSync } from "node:fs";
import { listFiles } from "./listFiles";
import { root } from "./root";

const generated = /^(\.|(.*\/)?(node_modules|out|build|dist|include)\/)/;

/** Every Luau file that is written by hand. */
export function luauFiles(): string[] {
	return readdirSync(root, { withFileTypes: true })
		.filter((entry) => entry.isDirectory() && !generated.test(`${entry.name}/`))
		.flatMap((entry) => listFiles(entry.name, ".luau"))
		.filter((file) => !generated.test(file));
}
