//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { Schema } from "../../../codec/schema/Schema";
import { applyChange, type Change, replacement } from "../change/Change";
import { cloneWithNames } from "../change/keyNames";
import { cloneTree, type Entries, hasMoreLeaves } from "../value/tables";
import { encodeChange } from "./planUpdate";

// Up to this many leaves, copying a value costs less than keeping track of what two holders share.
const MOST_COPIED = 256;

/** One value on the server: the shared one, or a player's own. */
export class Holder {
	/** How often it has changed. */
	public version = 0;
	/** Encoded once for all who need it while it lasts. */
	private whole: Encoded | false = false;
	/** Gives a table that may be changed in place. False while all may be, since no other holder has any. */
	private claim: ((entries: Entries) => Entries) | false = false;

	public constructor(
		public readonly schema: Schema,
		public value: unknown,
	) {}

	public apply(change: Change): void {
		this.version += 1;
		this.whole = false;
		this.value = applyChange(this.value, change, this.claim || undefined);
	}

	/** Replaces a leaf in one of its tables, unless another holder may have that table too. Says whether it has. */
	public setInPlace(parent: Entries, key: unknown, leaf: unknown): boolean {
		if (this.claim !== false) return false;
		this.version += 1;
		this.whole = false;
		parent.set(key, leaf);
		return true;
	}

	/** Another holder of the same value. A large one is shared, and each copies a table before changing it. */
	public fork(): Holder {
		const isLarge = hasMoreLeaves(this.value, MOST_COPIED);
		const fork = new Holder(this.schema, isLarge ? this.value : cloneTree(this.value));
		if (isLarge) for (const holder of [this, fork]) holder.disown();
		return fork;
	}

	public wholeMessage(): Encoded {
		return (this.whole ||= encodeChange(this.schema, undefined, replacement(this.value)));
	}

	private disown(): void {
		const owned = new WeakSet<Entries>();
		this.claim = (entries) => {
			if (owned.has(entries)) return entries;
			const copy = cloneWithNames(entries);
			owned.add(copy);
			return copy;
		};
	}
}
