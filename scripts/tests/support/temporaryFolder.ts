import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

let parent: string | undefined;

/** Makes a folder outside the checkout, with these files in it. It is removed when the process ends. */
export function temporaryFolder(files: Record<string, string> = {}): string {
	if (parent === undefined) {
		const created = (parent = realpathSync(mkdtempSync(path.join(tmpdir(), "bytelane-"))));
		process.on("exit", () => rmSync(created, { recursive: true, force: true }));
	}
	const folder = mkdtempSync(parent + path.sep);
	for (const [name, text] of Object.entries(files)) {
		mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
		writeFileSync(path.join(folder, name), text);
	}
	return folder;
}
