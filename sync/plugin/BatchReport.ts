import { warnUser } from "./output";

const MAX_LISTED = 20;

const HEADINGS = {
	removed: "removed %d instance(s). Each comes back as it was when its file does:",
	moved: "moved or renamed %d instance(s):",
	replaced: "changed the class of %d instance(s):",
	freed: "took %d instance(s) out of a sandbox, which no longer limits their code:",
	returned: "brought back %d instance(s):",
};

type Kind = keyof typeof HEADINGS;

/** What one batch from disk did to the place, apart from edits and new scripts. */
export class BatchReport {
	private readonly lines = new Map<Kind, string[]>();

	add(kind: Kind, line: string): void {
		if (!this.lines.has(kind)) this.lines.set(kind, []);
		this.lines.get(kind)!.push(line);
	}

	/** As warnings, since a `git pull` changes the place without anyone having asked for each step. */
	print(): void {
		for (const [kind, lines] of this.lines) {
			const listed = lines.filter((_, index) => index < MAX_LISTED);
			if (lines.size() > MAX_LISTED) listed.push(`and ${lines.size() - MAX_LISTED} more`);
			warnUser(`Changes on disk ${HEADINGS[kind].format(lines.size())}\n  ${listed.join("\n  ")}`);
		}
	}
}
