import { posix } from "node:path";
import { hashOf } from "./text";

/** File systems allow 255, which must also hold an ordinal, a suffix and a conflict mark. */
const MAX_STEM_BYTES = 160;
const EMPTY_NAME = "%";

const KIND_OF_CLASS: Record<string, string> = { Script: "server", LocalScript: "client", ModuleScript: "module" };
const SCRIPT_FILE = /^([^.].*?)((?:\.(server|client|module))?\.luau?)$/is;

const UNSAFE = new RegExp(
	[
		/[<>:"/\\|?*%\p{Cc}]/u.source,
		// Hidden files, `..`, and the endings that Windows strips.
		/^[. ]|[. ]$/.source,
		// Endings that would be read as a suffix, a conflict copy or an ordinal.
		/\.(?=(?:server|client|module|luau?|conflict(?:-\d+)?)$)|~(?=\d+$)/.source,
		// Windows devices, which stay reserved under any extension.
		/^(?=(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|$))./.source,
	].join("|"),
	"giu",
);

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

export interface ScriptFile {
	path: string;
	folder: string;
	stem: string;
	suffix: string;
	className: string;
}

/** Returns nothing for a file that is not a script. */
export function parseFileName(path: string): ScriptFile | undefined {
	const match = SCRIPT_FILE.exec(posix.basename(path));
	if (!match) return undefined;
	const [, stem, suffix, kind = "module"] = match;
	const className = Object.keys(KIND_OF_CLASS).find((name) => KIND_OF_CLASS[name] === kind.toLowerCase())!;
	return { path, folder: posix.dirname(path), stem, suffix, className };
}

export function depthOf(path: string): number {
	return path.split("/").length;
}
