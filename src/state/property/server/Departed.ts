import type { Schema } from "../../../codec/schema/Schema";
import type { List } from "../../../codec/stream/lists";
import { runInThread } from "../../../scheduling/runInThread";
import { open } from "../change/message";
import { readChange } from "../change/steps";
import { weakValues } from "../value/tables";
import { Holder } from "./Holder";

// A weak key never goes while its own value leads back to it, so the Players in a value that would do that are held
// weakly. That is why the value is kept encoded, with its references in a list.

// Decoding and encoding take the whole value, so it stays as it is until the game has left it alone for this long.
const IDLE_SECONDS = 0.05;

interface InUse {
	readonly holder: Holder;
	isIdle: boolean;
}

interface Keepsake {
	readonly bytes: buffer;
	readonly referenceCount: number;
	readonly strong: List;
	readonly weak: Map<number, unknown>;
}

/** The Players whom each departed player's values keep alive, over all properties. It has no cycles. */
const kept = new WeakMap<Player, WeakSet<Player>>();

function leadsTo(from: Player, to: Player, seen: Set<Player>): boolean {
	if (from === to) return true;
	if (seen.has(from)) return false;
	seen.add(from);
	for (const other of kept.get(from) ?? new WeakSet<Player>()) if (leadsTo(other, to, seen)) return true;
	return false;
}

/** Notes that `player`'s value keeps a reference alive, unless that would close a cycle. */
function mayKeep(player: Player, reference: unknown): boolean {
	if (!typeIs(reference, "Instance") || !reference.IsA("Player")) return true;
	if (leadsTo(reference, player, new Set())) return false;
	kept.set(player, (kept.get(player) ?? new WeakSet<Player>()).add(reference));
	return true;
}

/** The overrides of players who have left, each for as long as the game holds its Player. */
export class Departed {
	private readonly keepsakes = new WeakMap<Player, Keepsake>();
	private readonly inUse = new Map<Player, InUse>();

	public constructor(private readonly schema: Schema) {}

	public keep(player: Player, holder: Holder): void {
		const entry: InUse = { holder, isIdle: false };
		this.inUse.set(player, entry);
		runInThread(() => this.putAwayWhenIdle(player, entry));
	}

	/** The holder that is kept for a player. It may be changed until the caller yields. */
	public recall(player: Player): Holder | undefined {
		const entry = this.inUse.get(player);
		if (entry !== undefined) {
			entry.isIdle = false;
			return entry.holder;
		}
		const keepsake = this.keepsakes.get(player);
		if (keepsake === undefined) return undefined;
		const references = table.clone(keepsake.strong);
		for (const [position, reference] of keepsake.weak) references[position] = reference;
		const [reader, cursor] = open({ ...keepsake, references }, (reference) => reference);
		const holder = new Holder(this.schema, readChange(reader, this.schema, undefined, cursor)[0].value);
		this.keep(player, holder);
		return holder;
	}

	public forget(player: Player): void {
		const entry = this.inUse.get(player);
		// Its thread would hold the value until it next wakes.
		if (entry !== undefined) table.clear(entry as unknown as defined[]);
		this.keepsakes.delete(player);
		this.inUse.delete(player);
	}

	private putAwayWhenIdle(player: Player, entry: InUse): void {
		while (!entry.isIdle) {
			entry.isIdle = true;
			task.wait(IDLE_SECONDS);
		}
		if (this.inUse.get(player) !== entry) return;
		this.inUse.delete(player);
		if (entry.holder.version === 0 && this.keepsakes.has(player)) return;
		const { bytes, references, referenceCount } = entry.holder.wholeMessage();
		const keepsake: Keepsake = { bytes, referenceCount, strong: {}, weak: weakValues() };
		for (const position of $range(1, referenceCount)) {
			if (mayKeep(player, references[position])) keepsake.strong[position] = references[position];
			else keepsake.weak.set(position, references[position]);
		}
		this.keepsakes.set(player, keepsake);
	}
}
