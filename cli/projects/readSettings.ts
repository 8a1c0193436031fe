import { CommandError } from "../../scripts/support/CommandError";
import { readText, shown } from "../files";

const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/.source;
const COMMENT = /(?:\/\/|--(?!\[\[))[^\n]*|\/\*[^]*?\*\/|--\[\[[^]*?\]\]/.source;

/** Blanks comments out, keeping their lines. */
function withoutComments(text: string): string {
	const pattern = new RegExp(`(${STRING})|${COMMENT}`, "g");
	return text.replace(pattern, (match, string?: string) => string ?? match.replace(/[^\n]/g, " "));
}

/** Any other backslash is taken for one in a Windows path. */
function requoted(string: string): string {
	const unescape = (_: string, sign?: string, code = "") => sign ?? String.fromCharCode(parseInt(code, 16));
	return JSON.stringify(string.slice(1, -1).replace(/\\(?:(["'\\/])|u([\dA-Fa-f]{4}))/g, unescape));
}

/**
 * Reads the loose JSON of `.luaurc` and `.darklua.json`, with comments, trailing commas, single quotes and bare keys.
 * Returns nothing if there is no such file.
 */
export function readSettings(file: string): unknown {
	const text = withoutComments(readText(file) ?? "");
	if (text.trim() === "") return undefined;
	const pattern = new RegExp(`(${STRING})|([A-Za-z_$][\\w$]*)(?=\\s*:)|,(?=\\s*[\\]}])`, "g");
	const json = text.replace(pattern, (_, string?: string, key?: string) =>
		string !== undefined ? requoted(string) : key !== undefined ? `"${key}"` : "",
	);
	try {
		return JSON.parse(json);
	} catch (error) {
		const { message } = error as Error;
		const position = /at position (\d+)/.exec(message)?.[1];
		const line = position === undefined ? "" : `line ${json.slice(0, Number(position)).split("\n").length} of `;
		throw new CommandError(
			`Cannot read ${line}${shown(file)}: ${message.replace(/( in JSON at position|, (\.\.\.)?").*/s, "")}`,
		);
	}
}
