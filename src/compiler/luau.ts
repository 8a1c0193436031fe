import type { Constant } from "../codec/schema/Schema";
import type { Key } from "../codec/stream/lists";

// prettier-ignore
const KEYWORDS = new Set([
	"and", "break", "do", "else", "elseif", "end", "false", "for", "function", "if", "in", "local", "nil", "not", "or",
	"repeat", "return", "then", "true", "until", "while",
]);

/** Lines of source. A nested list is indented, and an empty line is left out. */
export type Lines = readonly (string | Lines)[];

/** A constant as source. Text is escaped byte by byte, so that no name can become code. */
export function literal(value: Constant): string {
	if (typeIs(value, "boolean")) return tostring(value);
	if (typeIs(value, "string")) {
		return `"${value.gsub("[^%w _%.%-]", (character) => "\\%03d".format(character.byte()[0]))[0]}"`;
	}
	if (math.abs(value) === math.huge) return value > 0 ? "math.huge" : "-math.huge";
	// Luau prints the shortest digits that read back as the same number.
	return tostring(value);
}

function isName(key: Key): key is string {
	return typeIs(key, "string") && key.match("^[A-Za-z_][A-Za-z0-9_]*$")[0] !== undefined && !KEYWORDS.has(key);
}

export function index(subject: string, key: Key): string {
	return isName(key) ? `${subject}.${key}` : `${subject}[${literal(key)}]`;
}

/** One entry of a table literal. A tuple's entries must come in order. */
export function entry(key: Key, value: string): string {
	if (typeIs(key, "number")) return `(${value})`;
	return `${isName(key) ? key : `[${literal(key)}]`} = ${value}`;
}

export function plus(expression: string, amount: number): string {
	return amount === 0 ? expression : `${expression} ${amount < 0 ? "-" : "+"} ${literal(math.abs(amount))}`;
}

export function times(expression: string, factor: number): string {
	if (factor === 0 || expression === "1") return literal(factor);
	return factor === 1 ? expression : `${expression} * ${literal(factor)}`;
}

export function join(parts: readonly Lines[]): Lines {
	const lines = new Array<string | Lines>();
	for (const part of parts) for (const line of part) lines.push(line);
	return lines;
}

export function render(lines: Lines): string {
	const rendered = new Array<string>();
	const add = (block: Lines, indent: string): void => {
		for (const line of block) {
			if (!typeIs(line, "string")) add(line, `${indent}\t`);
			else if (line !== "") rendered.push(indent + line);
		}
	};
	add(lines, "");
	return `${rendered.join("\n")}\n`;
}

export function block(lines: Lines): Lines {
	return ["do", lines, "end"];
}
