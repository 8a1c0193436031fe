import type { Entry, StateRecord } from "./stateFile";

type FormerRecord = Extract<StateRecord, { former: string }>;
export type Former = Required<FormerRecord>;

/** The oldest are forgotten first. */
const MAX_FORMERS = 20_000;

/**
 * What each path that has gone stood for, so that a file that Git brings back is the same script, and the reverse. On
 * different branches a path may have stood for different instances.
 */
export class FormerEntries {
	/** Oldest first. */
	private readonly all = new Set<Former>();
	/** Likeliest first, which is the newest unless another was preferred. */
	private readonly byPath = new Map<string, Former[]>();
	private readonly newestById = new Map<string, Former>();

	constructor(private readonly record: (record: FormerRecord) => void) {}

	at(path: string): Entry | undefined {
		return this.byPath.get(path)?.[0].entry;
	}

	allAt(path: string): Former[] {
		return this.byPath.get(path) ?? [];
	}

	/** The last path that an instance left, and what it was there. */
	lastOf(id: string): Former | undefined {
		return this.newestById.get(id);
	}

	of(id: string): Entry | undefined {
		return this.lastOf(id)?.entry;
	}

	set(path: string, entry: Entry): void {
		const last = this.lastOf(entry.id);
		if (last?.former !== path || last.entry !== entry) this.record({ former: path, entry });
	}

	prefer(former: Former): void {
		this.byPath.set(former.former, [former, ...this.allAt(former.former).filter((other) => other !== former)]);
	}

	records(): Former[] {
		return [...this.all];
	}

	/** A record without an entry is how state 2 cleared a path. */
	replay({ former: path, entry }: FormerRecord): void {
		for (const old of this.allAt(path)) {
			if (!entry || (old.entry.id === entry.id && old.entry.parent === entry.parent)) this.forget(old);
		}
		if (!entry) return;
		const former = { former: path, entry };
		this.all.add(former);
		this.prefer(former);
		this.newestById.set(entry.id, former);
		if (this.all.size > MAX_FORMERS) this.forget(this.all.values().next().value as Former);
	}

	clear(): void {
		this.all.clear();
		this.byPath.clear();
		this.newestById.clear();
	}

	private forget(former: Former): void {
		const others = this.allAt(former.former).filter((other) => other !== former);
		if (others.length > 0) this.byPath.set(former.former, others);
		else this.byPath.delete(former.former);
		if (this.lastOf(former.entry.id) === former) this.newestById.delete(former.entry.id);
		this.all.delete(former);
	}
}

/** The folder that it had for its children. */
export function folderOfFormer({ former, entry }: Former): string {
	return former.slice(0, former.length - (entry.suffix?.length ?? 0));
}
