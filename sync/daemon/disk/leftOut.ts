// What Rojo would build and sync does not, so that the user is told of it.
import { type Dirent, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { isHidden, parseFileName } from "./fileNames";
import { isInstalled } from "./Packages";

const REASONS: [pattern: RegExp, reason: string][] = [
	[/\.meta\.jsonc?$/i, "properties are not read from files. Set them in Studio"],
	[/\.(model\.jsonc?|rbxmx?)$/i, "models are not read from files. Insert it in Studio"],
	[/\.project\.jsonc?$/i, "this Rojo project is not followed, so the files beside it are synced as they lie"],
	[/\.(jsonc?|toml|ya?ml)$/i, "data files do not become ModuleScripts. Write it as Luau"],
	[/\.(txt|csv)$/i, "text files do not become StringValues or LocalizationTables. Make it in Studio"],
];

/** The settings of tools, and notes for people. No game reads them. */
const NOT_FOR_THE_GAME = new RegExp(
	[
		/^(wally|pesde|rotriever|aftman|foreman|rokit|mise|selene|stylua|moonwave)\.toml$/,
		/^(package|package-lock|tsconfig|sourcemap|bytelane-sync|darklua)\.json$/,
		/^(mkdocs|testez)\.(ya?ml|toml)$|^(licen[cs]e|notice|readme|requirements)\.txt$/,
		// Git's own folder, Luau's settings, and what editors and macOS keep beside a file.
		/^\.(git|config\.luau)$|^\.[#_]/,
	]
		.map(({ source }) => source)
		.join("|"),
	"i",
);

function holdsScripts(folder: string): boolean {
	try {
		return readdirSync(folder, { withFileTypes: true }).some((item) =>
			item.isDirectory() ? holdsScripts(join(folder, item.name)) : parseFileName(item.name),
		);
	} catch {
		// It is not synced in any case, and may belong to a program that guards it.
		return false;
	}
}

/** Packages come with the settings of their authors' tools, of which there is no end. */
function isAuthors(name: string, file: string): boolean {
	if (isHidden(name) || /(?<!^default)\.project\.jsonc?$/.test(name)) return true;
	const isBesideManifest = () => ["wally.toml", "pesde.toml"].some((other) => existsSync(join(file, "..", other)));
	return /\.(toml|ya?ml|txt)$/.test(name) && isBesideManifest();
}

/** Why an item that is not synced is worth a word, if it is. `file` is where it lies on disk. */
export function whyLeftOut(item: Dirent, path: string, file: string): string | undefined {
	const { name } = item;
	if (NOT_FOR_THE_GAME.test(name) || (isInstalled(path) && isAuthors(name, file))) return undefined;
	if (!isHidden(name)) return REASONS.find(([pattern]) => pattern.test(name))?.[1];
	const isCode = item.isDirectory() ? holdsScripts(file) : parseFileName(`_${name}`);
	return isCode ? `it is hidden. To sync it, name it %2E${name.slice(1)}` : undefined;
}
