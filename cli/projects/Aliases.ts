import { existsSync } from "node:fs";
import path from "node:path";
import { CommandError } from "../../scripts/support/CommandError";
import { expandHome, shown } from "../files";
import { foldersUpFrom } from "./foldersUpFrom";
import { readSettings } from "./readSettings";

/** In the order in which they count. */
function settingsFilesIn(folder: string): string[] {
	return [".darklua.json", ".darklua.json5", ".luaurc"].map((name) => path.join(folder, name));
}

function fieldOf(value: unknown, key: string): unknown {
	return typeof value === "object" && value !== null ? (value as Record<string, unknown>)[key] : undefined;
}

function entriesOf(value: unknown): [string, unknown][] {
	return typeof value === "object" && value !== null ? Object.entries(value) : [];
}

/** By name in lower case, as it starts a path. darklua's own names need no `@`. */
function readAliases(file: string): Map<string, unknown> {
	const settings = readSettings(file);
	if (path.basename(file) === ".luaurc") {
		const aliases = entriesOf(fieldOf(settings, "aliases"));
		return new Map(aliases.map(([name, target]) => [name.toLowerCase().replace(/^@?/, "@"), target]));
	}
	const rules = entriesOf(fieldOf(settings, "rules") ?? fieldOf(settings, "process"));
	const modes = [
		fieldOf(fieldOf(settings, "bundle"), "require_mode"),
		...rules.map(([, rule]) => fieldOf(rule, "current")),
	];
	const aliases = modes.flatMap((mode) => entriesOf(fieldOf(mode, "sources") ?? fieldOf(mode, "aliases")));
	return new Map(aliases.map(([name, target]) => [name.toLowerCase(), target]));
}

/** These scripts, and the files whose aliases they may use. */
export function withAliasFiles(scripts: string[]): string[] {
	const folders = [...new Set([...new Set(scripts.map((script) => path.dirname(script)))].flatMap(foldersUpFrom))];
	return [...scripts, ...folders.flatMap(settingsFilesIn).filter(existsSync)];
}

/** The aliases of `.luaurc` and of darklua's settings. The nearest file above a script that has one decides. */
export class Aliases {
	private readonly byFile = new Map<string, Map<string, unknown>>();

	/** The file or folder that a path such as `@shared/Items` means in `folder`. Throws if it cannot be told. */
	resolve(written: string, folder: string, followed: string[] = []): string {
		const [alias, ...rest] = written.split(/[\\/]/);
		const files = foldersUpFrom(folder).flatMap(settingsFilesIn);
		const file = files.find((candidate) => this.aliasesIn(candidate).has(alias.toLowerCase()));
		if (file === undefined) {
			const unread = foldersUpFrom(folder)
				.map((above) => path.join(above, ".config.luau"))
				.find(existsSync);
			const note = unread === undefined ? "" : ` ${shown(unread)} is not read.`;
			throw new CommandError(`No .luaurc or .darklua.json above it has the alias ${alias}.${note}`);
		}
		const target = this.aliasesIn(file).get(alias.toLowerCase());
		const described = `The alias ${alias} in ${shown(file)}`;
		if (typeof target !== "string") throw new CommandError(`${described} must be a path.`);
		if (followed.includes(described)) throw new CommandError(`${described} leads back to itself.`);
		const start = target.startsWith("@")
			? this.resolve(target, path.dirname(file), [...followed, described])
			: path.resolve(path.dirname(file), expandHome(target.replaceAll("\\", "/")));
		return path.join(start, ...rest);
	}

	private aliasesIn(file: string): Map<string, unknown> {
		if (!this.byFile.has(file)) this.byFile.set(file, readAliases(file));
		return this.byFile.get(file)!;
	}
}
