import { existsSync } from "node:fs";
import { isScriptClass, type Place, ROOT_ID } from "../../shared/protocol";
import { foldName, isInitSuffix, meaningsOf } from "../disk/fileNames";
import { FormerEntries } from "./FormerEntries";
import {
	damagedState,
	type Entry,
	type Header,
	readState,
	StateAppender,
	type StateRecord,
	writeState,
} from "./stateFile";

const SPARE_RECORDS = 1000;

/**
 * What Studio and the folder last agreed on: where each script and each of its ancestors is on disk, and with what
 * text. Comparing a side with it tells whether that side has changed. Every change is saved at once.
 */
export class Ledger {
	/** Goes up when a path changes. */
	shapeVersion = 0;
	readonly formers = new FormerEntries((record) => this.record(record));
	private header: Header;
	private readonly entries = new Map<string, Entry>();
	/** By parent, then by folded stem. */
	private readonly siblings = new Map<string, Map<string, Entry[]>>();
	/** The hashes of files that have no script and were left in place. */
	private readonly orphans = new Map<string, string>();
	private readonly appender: StateAppender;
	private appended = 0;
	private isKeptOpen = false;

	constructor(private readonly file: string) {
		this.appender = new StateAppender(file);
		const { header, records } = readState(file);
		this.header = header;
		for (const record of records) this.replay(record);
		if (this.descendants(ROOT_ID).length !== this.entries.size) throw damagedState(file, "an entry has no parent");
		this.save();
	}

	get place(): Place | undefined {
		return this.header.place;
	}

	get extension(): string | undefined {
		return this.header.extension;
	}

	get isOnDisk(): boolean {
		return existsSync(this.file);
	}

	get(id: string): Entry | undefined {
		return this.entries.get(id);
	}

	hasChildren(id: string): boolean {
		return this.siblings.has(id);
	}

	hasFolder(entry: Entry): boolean {
		return !isScriptClass(entry.className) || this.hasChildren(entry.id) || isInitSuffix(entry.suffix);
	}

	children(id: string): Entry[] {
		return [...(this.siblings.get(id)?.values() ?? [])].flat();
	}

	/** Parents come before their children. */
	descendants(id: string): Entry[] {
		return this.children(id).flatMap((child) => [child, ...this.descendants(child.id)]);
	}

	/** The entry, if it has a file, and all below it that have. */
	scriptsIn(entry: Entry): Entry[] {
		return [entry, ...this.descendants(entry.id)].filter(({ suffix }) => suffix !== undefined);
	}

	/** The entries that some file system would confuse with this stem. */
	namesakes(parent: string, stem: string): Entry[] {
		return this.siblings.get(parent)?.get(foldName(stem)) ?? [];
	}

	/** The folder for the children of an instance, from the sync folder and with forward slashes. */
	folderOf(id: string): string {
		const entry = this.entries.get(id);
		return entry ? this.pathIn(entry.parent, entry.stem) : "";
	}

	pathIn(parent: string, name: string): string {
		return parent === ROOT_ID ? name : `${this.folderOf(parent)}/${name}`;
	}

	fileOf(entry: Entry): string | undefined {
		return entry.suffix === undefined ? undefined : this.pathIn(entry.parent, entry.stem + entry.suffix);
	}

	/** Its file, or its folder if it has none. */
	pathOf(entry: Entry): string {
		return this.fileOf(entry) ?? this.pathIn(entry.parent, entry.stem);
	}

	atFolder(path: string): Entry | undefined {
		let entry: Entry | undefined;
		for (const stem of path.split("/")) {
			const matches: Entry[] = this.namesakes(entry?.id ?? ROOT_ID, stem).filter((other) => other.stem === stem);
			entry = matches.find((match) => this.hasFolder(match)) ?? matches[0];
			if (!entry) return undefined;
		}
		return entry;
	}

	atFile(path: string): Entry | undefined {
		const candidates = meaningsOf(path).flatMap(({ folder, stem }) => {
			const parent = this.atFolder(folder);
			return parent ? this.namesakes(parent.id, stem) : [];
		});
		return candidates.find((entry) => this.fileOf(entry) === path);
	}

	orphanPaths(): string[] {
		return [...this.orphans.keys()];
	}

	orphanHash(path: string): string | undefined {
		return this.orphans.get(path);
	}

	setOrphan(path: string, hash: string | undefined): void {
		if (this.orphans.get(path) !== hash) this.record({ orphan: path, hash });
	}

	put(entry: Entry): void {
		this.record({ put: entry });
	}

	/** Notes the paths that an entry is about to leave, with all that it holds. */
	noteFormers(entry: Entry): void {
		for (const item of [entry, ...this.descendants(entry.id)]) {
			if (item.suffix !== undefined || !isScriptClass(item.className)) this.formers.set(this.pathOf(item), item);
		}
	}

	drop(id: string): void {
		for (const entry of this.descendants(id).reverse()) this.record({ drop: entry.id });
		if (this.entries.has(id)) this.record({ drop: id });
	}

	/** Swaps every entry in one step that a crash cannot split. */
	replaceEntries(entries: Entry[]): void {
		this.entries.clear();
		this.siblings.clear();
		for (const entry of entries) this.replay({ put: entry });
		this.save();
	}

	reset(): void {
		this.header = {};
		this.orphans.clear();
		this.formers.clear();
		this.replaceEntries([]);
	}

	save(header: Header = {}): void {
		this.header = { ...this.header, ...header };
		const entries = [...this.entries.values()].map((entry) => ({ put: entry }));
		const orphans = [...this.orphans].map(([orphan, hash]) => ({ orphan, hash }));
		this.appender.close();
		writeState(this.file, this.header, [...entries, ...orphans, ...this.formers.records()]);
		this.appended = 0;
	}

	/** Spares a run of changes the opening of the file for each. Every one is still saved at once. */
	withFileOpen(changes: () => void): void {
		this.isKeptOpen = true;
		try {
			changes();
		} finally {
			this.isKeptOpen = false;
			this.appender.close();
		}
	}

	private record(record: StateRecord): void {
		try {
			this.appender.append(record);
		} finally {
			if (!this.isKeptOpen) this.appender.close();
		}
		this.replay(record);
		if (++this.appended > 2 * this.entries.size + SPARE_RECORDS && this.isOnDisk) this.save();
	}

	private replay(record: StateRecord): void {
		if ("former" in record) return this.formers.replay(record);
		if ("orphan" in record) {
			if (record.hash === undefined) this.orphans.delete(record.orphan);
			else this.orphans.set(record.orphan, record.hash);
			return;
		}
		const after = "put" in record ? record.put : undefined;
		const before = this.entries.get("put" in record ? record.put.id : record.drop);
		if (before) {
			this.entries.delete(before.id);
			this.editNamesakes(before, (entries) => entries.filter((entry) => entry !== before));
		}
		if (after) {
			this.entries.set(after.id, after);
			this.editNamesakes(after, (entries) => [...entries, after]);
		}
		if (before?.parent !== after?.parent || before?.stem !== after?.stem || before?.suffix !== after?.suffix) {
			this.shapeVersion++;
		}
	}

	private editNamesakes({ parent, stem }: Entry, edit: (entries: Entry[]) => Entry[]): void {
		const byStem = this.siblings.get(parent) ?? new Map<string, Entry[]>();
		const entries = edit(this.namesakes(parent, stem));
		if (entries.length > 0) byStem.set(foldName(stem), entries);
		else byStem.delete(foldName(stem));
		if (byStem.size > 0) this.siblings.set(parent, byStem);
		else this.siblings.delete(parent);
	}
}
