import { isScriptClass } from "../../shared/protocol";
import { childFolderOf, isInitSuffix, meaningsOf, type ScriptFile } from "../disk/fileNames";
import type { Survey } from "../disk/FolderReader";
import { isInstalled } from "../disk/Packages";
import { groupBy } from "../groupBy";
import type { Session } from "../mirror/Session";
import type { Entry } from "../state/stateFile";
import { NameIndex } from "./NameIndex";

/**
 * Decides what a new file stands for. `Game/init.server.luau` is the Script `Game`, but it is also how a Script named
 * `init` was written with state 1, and such files live on in repositories, where no state tells.
 */
export class MeaningChooser {
	private readonly names: NameIndex;
	private surroundings?: { scripts: Map<string, ScriptFile[]>; mirrored: Set<string>; missing: Set<string> };

	constructor(
		private readonly session: Session,
		private readonly survey: Survey,
		private readonly missingFiles: Map<string, Entry>,
	) {
		this.names = new NameIndex(session);
	}

	choose(path: string): ScriptFile {
		const [usual, literal] = meaningsOf(path) as [ScriptFile, ScriptFile?];
		return literal && this.isLiteral(usual, literal) ? literal : usual;
	}

	private isLiteral(usual: ScriptFile, { path, folder, stem, suffix, className }: ScriptFile): boolean {
		const { scripts, mirrored, missing } = (this.surroundings ??= this.lookAround());
		if (isInitSuffix(usual.suffix) && scripts.get(folder)!.length > 1) return true;
		if (isInstalled(path)) return false;
		const former = this.session.ledger.formers.at(path);
		if (former) return former.suffix === suffix;
		if (missing.has(`${stem}${suffix} ${this.survey.files.get(path)?.hash}`)) return true;

		const holders = this.names.atFolder(folder);
		const isInPlace = holders.some(({ id }) =>
			this.names.named(id, stem).some((node) => node.className === className),
		);
		if (isInPlace || !isInitSuffix(usual.suffix)) return isInPlace;
		// A Model or a Part never becomes a script.
		if (holders.length > 0)
			return !holders.some((node) => node.className === "Folder" || isScriptClass(node.className));
		return /^\.(server|client)/.test(suffix) && mirrored.has(folder);
	}

	private lookAround(): NonNullable<MeaningChooser["surroundings"]> {
		const files = [...this.survey.files.keys()].map((path) => meaningsOf(path)[0]);
		const missing = [...this.missingFiles.values()].filter((entry) => !isInitSuffix(entry.suffix));
		return {
			scripts: groupBy(files, childFolderOf),
			// Only this tool writes `.module`, and never for the child of an `init` file.
			mirrored: new Set(files.filter(({ suffix }) => suffix.startsWith(".module")).map(({ folder }) => folder)),
			missing: new Set(missing.map(({ stem, suffix, hash }) => `${stem}${suffix} ${hash}`)),
		};
	}
}
