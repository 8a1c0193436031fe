import { posix } from "node:path";
import { hashOf } from "./text";

/** File systems allow 255, which must also hold an ordinal, a suffix and a conflict mark. */
const MAX_STEM_BYTES = 160;
const EMPTY_NAME = "%";

const KIND_OF_CLASS: Record<string, string> = { Script: "server", LocalScript: "client", ModuleScript: "module" };
const CLASS_OF_KIND: Record<string, string> = {
	server: "Script",
	legacy: "Script",
	client: "LocalScript",
	local: "LocalScript",
	module: "ModuleScript",
};
const SCRIPT_FILE = /^([^.].*?)((?:\.(server|client|module|local|legacy))?\.luau?)$/is;

const UNSAFE = new RegExp(
	[
		/[<>:"/\\|?*%\p{Cc}]/u.source,
		// Hidden files, `..`, and the endings that Windows strips.
		/^[. ]|[. ]$/.source,
		// Endings that would be read as a suffix, a conflict copy or an ordinal.
		/\.(?=(?:server|client|module|local|legacy|luau?|conflict(?:-\d+)?)$)|~(?=\d+$)/.source,
		// The name of a file that stands for its folder.
		/^i(?=nit$)/.source,
		// Windows devices, which stay reserved under any extension.
		/^(?=(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|$))./.source,
	].join("|"),
	"giu",
);

/** Where pesde installs packages. It is the one hidden name that is synced, and written as it is. */
export const PESDE_FOLDER = ".pesde";

export function isHidden(name: string): boolean {
	return name.startsWith(".") && name !== PESDE_FOLDER;
}

function escapeCharacter(character: string): string {
	return Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&");
}

/** A name that is legal on Windows, macOS and Linux. Same-named siblings pass ordinals from 2 up. */
export function stemFor(name: string, ordinal = 1): string {
	let stem = name.replace(/\p{Cs}/gu, "\uFFFD").replace(UNSAFE, escapeCharacter) || EMPTY_NAME;
	if (Buffer.byteLength(stem) > MAX_STEM_BYTES) {
		const head = Buffer.from(stem).toString("utf8", 0, MAX_STEM_BYTES - 9);
		stem = `${head.replace(/\uFFFD$|%.?$/, "")}-${hashOf(name).slice(0, 8)}`;
	}
	return ordinal > 1 ? `${stem}~${ordinal}` : stem;
}

/** The reverse of `stemFor`, except for names that it had to shorten. */
export function nameFor(stem: string): string {
	const escaped = stem.replace(/(?<=.)~\d+$/s, "");
	if (escaped === EMPTY_NAME) return "";
	return escaped.replace(/(?:%[0-9A-F]{2})+/g, (run) => {
		try {
			return decodeURIComponent(run);
		} catch {
			return run;
		}
	});
}

/** Equal for names that a file system may treat as one, by case or by Unicode form. */
export function foldName(name: string): string {
	return name.normalize("NFD").toLowerCase().toUpperCase();
}

export function suffixFor(className: string, extension: string): string {
	return `.${KIND_OF_CLASS[className]}${extension}`;
}

/** The stem that all files and folders with one instance name share, whatever their ordinals and escapes. */
export function commonStem(stem: string): string {
	return stemFor(nameFor(stem));
}

/** A file's path is `folder/stem` and then its suffix, and its children are in the folder `folder/stem`. */
export interface ScriptFile {
	path: string;
	folder: string;
	stem: string;
	/** Such as `.server.luau`, or `/init.server.luau` for a file that stands for its folder. */
	suffix: string;
	className: string;
}

/** Reads a file as a script of its own name. Returns nothing for a file that is not a script. */
export function parseFileName(path: string): ScriptFile | undefined {
	const match = SCRIPT_FILE.exec(posix.basename(path));
	if (!match) return undefined;
	const [, stem, suffix, kind = "module"] = match;
	return { path, folder: posix.dirname(path), stem, suffix, className: CLASS_OF_KIND[kind.toLowerCase()] };
}

/**
 * What a file may stand for. The first meaning is Rojo's and Script Sync's. A second is the one that state 1 gave it,
 * which knew no `init`, `.local` or `.legacy`.
 */
export function meaningsOf(path: string): ScriptFile[] {
	const file = parseFileName(path);
	if (!file) return [];
	const { folder, stem, suffix } = file;
	const kind = /^\.(local|legacy)/i.exec(suffix)?.[0];
	const literal = kind
		? { ...file, stem: stem + kind, suffix: suffix.slice(kind.length), className: "ModuleScript" }
		: file;
	// Only this tool writes `.module`, and it writes no file for a folder. Nor can a service be a script.
	const isInit = stem === "init" && !/^\.module/i.test(suffix) && depthOf(folder) > 1;
	if (!isInit) return kind ? [file, literal] : [file];
	return [
		{ ...file, folder: posix.dirname(folder), stem: posix.basename(folder), suffix: `/init${suffix}` },
		literal,
	];
}

export function isInitSuffix(suffix: string | undefined): boolean {
	return suffix?.startsWith("/") === true;
}

export function childFolderOf(file: ScriptFile): string {
	return `${file.folder}/${file.stem}`;
}

/** Nearest first. */
export function foldersAbove(path: string): string[] {
	const parent = posix.dirname(path);
	return parent === "." ? [] : [parent, ...foldersAbove(parent)];
}

export function depthOf(path: string): number {
	return path.split("/").length;
}
