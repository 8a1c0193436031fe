import { posix } from "node:path";
import type { Survey } from "../disk/FolderReader";
import { groupBy } from "../groupBy";
import { folderOfFormer, type Former } from "../state/FormerEntries";
import type { Ledger } from "../state/Ledger";
import type { Entry } from "../state/stateFile";

/** What a file with a script's text is worth. One with only its name is worth 1, so a text outweighs any number. */
export const TEXT_POINTS = 100_000;

/** Weighs how well the files at a path fit an instance, where more than one could have that path. */
export class Claims {
	readonly formers: Former[];
	private byParent?: Map<string, Former[]>;

	constructor(
		private readonly ledger: Ledger,
		private readonly survey: Survey,
	) {
		this.formers = ledger.formers.records();
	}

	/** Going by the scripts that it has now, were its folder `folder`. */
	ofEntry(entry: Entry, folder: string): number {
		const { ledger } = this;
		const start = ledger.folderOf(entry.id).length;
		const pointsOf = (script: Entry) => this.ofFile(folder + ledger.fileOf(script)!.slice(start), script);
		return ledger.scriptsIn(entry).reduce((sum, script) => sum + pointsOf(script), 0);
	}

	/** Going by the scripts that it had there. */
	ofFormer(former: Former): number {
		this.byParent ??= groupBy(
			this.formers,
			(item) => `${item.entry.parent} ${posix.dirname(folderOfFormer(item))}`,
		);
		const children = this.byParent.get(`${former.entry.id} ${folderOfFormer(former)}`) ?? [];
		return children.reduce((sum, child) => sum + this.ofFormer(child), this.ofFile(former.former, former.entry));
	}

	/** Has each path on disk that several instances have had stand for the one whose files are there now. */
	preferBestFormers(): void {
		const { ledger, survey } = this;
		for (const path of new Set(this.formers.map(({ former }) => former))) {
			const rivals = ledger.formers.allAt(path);
			if (rivals.length === 1 || !(survey.files.has(path) || survey.folders.has(path))) continue;
			const points = rivals.map((rival) => this.ofFormer(rival));
			ledger.formers.prefer(rivals[points.indexOf(Math.max(...points))]);
		}
	}

	private ofFile(path: string, { hash }: Entry): number {
		const reading = this.survey.files.get(path);
		return reading === undefined ? 0 : reading.hash === hash ? TEXT_POINTS : 1;
	}
}
