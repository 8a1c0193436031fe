import assert from "node:assert/strict";

export interface Diagnostic {
	/** From 1, or 0 for a diagnostic in another file. */
	line: number;
	message: string;
}

/** Asserts that a type checker refused the lines that end in a `wrong` comment, and no others. */
export function assertWrongLines(source: string, diagnostics: Diagnostic[]): void {
	const lines = source.split("\n");
	const wrong = lines.flatMap((text, index) => (/(--|\/\/) wrong$/.test(text) ? [index + 1] : []));
	assert.ok(wrong.length > 0, "no line is marked as wrong");

	const refused = diagnostics.filter(({ line }) => !wrong.includes(line));
	const accepted = wrong.filter((line) => !diagnostics.some((diagnostic) => diagnostic.line === line));
	const faults = [
		...refused.map(({ line, message }) => `line ${line} was refused: ${message}`),
		...accepted.map((line) => `line ${line} was accepted: ${lines[line - 1].trim()}`),
	];
	assert.ok(faults.length === 0, faults.join("\n"));
}
