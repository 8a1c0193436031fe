import type { Schema } from "../codec/schema/Schema";
import type { List } from "../codec/stream/lists";
import { type Channel, type Entry, type Part, referenceBytes, type Tally } from "../transport";
import { Repeats } from "./advice/Repeats";
import { FRAMING, NOT_SAMPLED } from "./fields/paths";
import { Spots } from "./fields/Spot";
import { SpotPart } from "./fields/SpotPart";
import { BYTES_PER_STEP, ValueCounter } from "./fields/ValueCounter";
import type { RemoteObserver } from "./remotes/RemoteObserver";
import type { Sampler } from "./Sampler";
import { FAILED } from "./wireValues";

/** A larger entry would hold up the game while it is read. */
const LARGEST_ENTRY = 256 * 1024;
/** What any entry costs, in steps. */
const ENTRY_STEPS = 8;

/** Where the sampled bytes of one channel or topic went. */
export class Account implements Tally {
	public readonly spots: Spots;
	/** The bits of what is no spot, by path. */
	public readonly otherBits = new Map<string, number>();
	public readonly repeats = new Repeats();
	/** How many messages were looked into, and whether any was passed over. */
	public messages = 0;
	public isPartial = false;
	private readonly counter: ValueCounter;

	public constructor(
		private readonly sampler: Sampler,
		rootPath: string,
		/** Set for a wrapped remote without types, which gets those in place of advice. */
		public readonly remote?: RemoteObserver,
	) {
		this.spots = new Spots(rootPath);
		this.counter = new ValueCounter(this.spots);
	}

	public seeEntry({ schema, role }: Channel, entry: Entry, copies: number, receiver: number | undefined): void {
		const { references, referencesAfter, referencesTo } = entry;
		const size =
			entry.finish - entry.start + referenceBytes(references, referencesAfter + 1, referencesTo, math.huge);
		this.examine(size, copies, () => this.addEntry(schema!, role, entry, size, receiver));
	}

	public seeMessage(size: number, copies: number, explain: (tally: Tally) => void): void {
		this.examine(size, copies, () => {
			explain(this);
			return 1;
		});
	}

	public addBits(path: string, bits: number): void {
		const { counter, otherBits } = this;
		counter.steps += 1;
		counter.bits += bits;
		otherBits.set(path, (otherBits.get(path) ?? 0) + bits * counter.weight);
	}

	public rootOf(schema: Schema): Part {
		return new SpotPart(this.counter, this.spots.rootOf(schema));
	}

	/** Gives the number of the entry's messages, or 0 if it cannot be read. */
	private addEntry(
		schema: Schema,
		role: Channel["role"],
		entry: Entry,
		size: number,
		receiver: number | undefined,
	): number {
		const { counter } = this;
		const [values, count] = counter.read(schema, role, entry);
		const root = this.spots.rootOf(schema);
		for (const position of $range(1, count)) {
			const value = values[position];
			if (value === FAILED) continue;
			const stepsBefore = counter.steps;
			counter.addBlock(root, { [1]: value }, 1);
			this.remote?.[receiver === undefined ? "toServer" : "toClient"].see(
				(value as { arguments: List }).arguments,
			);
			const mayBeState = role === undefined && receiver !== undefined;
			// Comparing a value takes about as long as counting it did.
			if (mayBeState && this.repeats.see(schema, value, size / count, receiver))
				counter.steps += counter.steps - stepsBefore;
		}
		return count;
	}

	/** Has `addAll`, which gives a number of messages, count these bytes if they are among those sampled. */
	private examine(size: number, copies: number, addAll: () => number): void {
		const { counter, sampler } = this;
		const weight = size > LARGEST_ENTRY ? copies : sampler.weigh(size, copies);
		if (weight === 0) {
			this.isPartial = true;
			return;
		}
		[counter.weight, counter.bits, counter.steps] = [weight, 0, ENTRY_STEPS];
		if (size > LARGEST_ENTRY) return this.addBits(NOT_SAMPLED, size * 8);
		debug.profilebegin("Bytelane.profile");
		// A fault here must not cost the game its batch.
		const [isDone, messages] = pcall(addAll);
		debug.profileend();
		if (isDone) this.messages += messages;
		this.addBits(isDone && messages > 0 ? FRAMING : NOT_SAMPLED, math.max(size * 8 - counter.bits, 0));
		sampler.charge(counter.steps + size / BYTES_PER_STEP);
	}
}
