import { isScriptClass } from "../../shared/protocol";
import { foldName, PESDE_FOLDER, stemFor } from "../disk/fileNames";
import { groupBy } from "../groupBy";
import type { Entry } from "../state/stateFile";
import type { StudioNode } from "../state/StudioTree";
import { newSuffixOf } from "./scriptFiles";
import type { Session } from "./Session";

/** What an instance already has on disk and takes along. */
export interface Belongings {
	file?: string;
	folder?: string;
	/** The suffix that the file will have. */
	suffix?: string;
}

/** Finds free names. It remembers what it has seen, since thousands of siblings may arrive at once. */
export class NameChooser {
	private readonly nextOrdinal = new Map<string, number>();
	private readonly listings = new Map<string, Map<string, string[]>>();

	constructor(private readonly session: Session) {}

	/** `current` is kept if it still fits. */
	choose(node: StudioNode, belongings: Belongings, current?: Entry): string {
		const { parent, name } = node;
		const fits = current?.parent === parent && current.name === name;
		if (fits && this.isFree(node, current.stem, belongings)) return current.stem;
		if (name === PESDE_FOLDER && !isScriptClass(node.className) && this.isFree(node, name, belongings)) return name;
		const key = `${parent} ${name}`;
		let ordinal = this.nextOrdinal.get(key) ?? 1;
		while (!this.isFree(node, stemFor(name, ordinal), belongings)) ordinal++;
		this.nextOrdinal.set(key, ordinal);
		return stemFor(name, ordinal);
	}

	private isFree(node: StudioNode, stem: string, own: Belongings): boolean {
		const { ledger, folder } = this.session;
		if (ledger.namesakes(node.parent, stem).some((other) => other.id !== node.id)) return false;
		const suffix = own.suffix ?? (isScriptClass(node.className) ? newSuffixOf(this.session, node) : "");
		if ([stem, stem + suffix].some((name) => this.hasOtherSpelling(node.parent, name, own))) return false;

		const path = ledger.pathIn(node.parent, stem);
		if (own.folder !== undefined && !folder.isFree(path, own.folder)) folder.removeIfEmpty(path);
		const isFolderFree = own.folder === undefined || folder.isFree(path, own.folder);
		return isFolderFree && (own.file === undefined || folder.isFree(path + suffix, own.file));
	}

	/** On Windows and macOS, what is written to `Gui` lands in the user's `gui`, and would then seem to be missing. */
	private hasOtherSpelling(parent: string, name: string, own: Belongings): boolean {
		const { ledger, folder } = this.session;
		const listing = this.listings.get(parent) ?? groupBy(folder.list(ledger.folderOf(parent)), foldName);
		this.listings.set(parent, listing);
		return (listing.get(foldName(name)) ?? []).some((other) => {
			const path = ledger.pathIn(parent, other);
			return other !== name && path !== own.file && path !== own.folder;
		});
	}
}
