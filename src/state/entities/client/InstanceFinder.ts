import type { List } from "../../../codec/stream/lists";
import { addReference, createWriter } from "../../../codec/stream/Writer";
import { runInThread } from "../../../scheduling/runInThread";
import type { Channel } from "../../../transport";
import { sendEncoded } from "../../../transport/client";
import { type Blob, blobOf } from "../values/Blob";
import { blobsAt, newestIn } from "../values/History";
import { beginMessage, endMessage } from "../wire/bits";
import { MOST_NAMED, Request } from "../wire/messages";
import type { Track } from "./Track";

const SECONDS_BEFORE_ASKING = 0.1;
const SECONDS_BETWEEN_REQUESTS = 0.25;

const writer = createWriter();

/** Calls `visit` with the server's number for each Instance in a blob, and what arrived for it. */
function visitInstances(
	{ encoded }: Blob,
	visit: (number: number, reference: unknown, position: number) => void,
): void {
	encoded.numbers?.forEach((number, index) => {
		if (number > 0) visit(number, encoded.references[index + 1], index + 1);
	});
}

/**
 * Asks the server again for Instances that had not come, or have streamed out and in. It asks only when one is first
 * missed or something has appeared, and names whichever are fewer: the missing Instances or the new ones.
 */
export class InstanceFinder {
	/** The entities that have held an Instance. */
	private readonly holders = new Set<Track>();
	private readonly unasked = new Set<number>();
	private appeared = new Array<Instance>();
	private isConnected = false;
	private isSearching = false;

	public constructor(private readonly channel: Channel) {}

	/** Looks at those of an entity's newest blobs that are not in `known`. */
	public watch(track: Track, blobs: readonly Blob[], known?: readonly Blob[]): void {
		blobs.forEach((blob, index) => {
			if (blob === known?.[index]) return;
			visitInstances(blob, (number, reference) => {
				this.holders.add(track);
				// It may have appeared since the message came.
				if (reference === undefined) this.unasked.add(number);
			});
		});
		if (!this.unasked.isEmpty()) this.search();
		if (this.isConnected || this.holders.isEmpty()) return;
		this.isConnected = true;
		runInThread(() => game.DescendantAdded.Connect((instance) => this.noteAppeared(instance)));
	}

	public forget(track: Track): void {
		this.holders.delete(track);
	}

	/** Puts Instances in their places in all states, and returns the entities whose newest state has changed. */
	public learn(found: ReadonlyMap<number, unknown>): Track[] {
		const mended = new Map<object, object>();
		const mendBlob = (blob: Blob): Blob => {
			let references: List | undefined;
			visitInstances(blob, (number, reference, position) => {
				const instance = found.get(number) ?? reference;
				if (instance !== reference) (references ??= table.clone(blob.encoded.references))[position] = instance;
			});
			return references !== undefined ? blobOf({ ...blob.encoded, references }) : blob;
		};
		// States share their blobs and their lists, and must go on doing so.
		const once = <T extends object>(old: T, mend: (old: T) => T): T => {
			if (!mended.has(old)) mended.set(old, mend(old));
			return mended.get(old) as T;
		};
		const mendList = (old: readonly Blob[]): readonly Blob[] => {
			const blobs = old.map((blob) => once(blob, mendBlob));
			return blobs.every((blob, index) => blob === old[index]) ? old : blobs;
		};
		return [...this.holders].filter((track) => {
			const newest = blobsAt(track, newestIn(track.record));
			const lists = track.blobs as unknown as Map<number, readonly Blob[]>;
			for (const [at, blobs] of lists) lists.set(at, once(blobs, mendList));
			return once(newest, mendList) !== newest;
		});
	}

	private noteAppeared(instance: Instance): void {
		if (this.holders.isEmpty()) return;
		// One more than can be named stands for any number.
		if (this.appeared.size() <= MOST_NAMED) this.appeared.push(instance);
		this.search();
	}

	private search(): void {
		if (this.isSearching) return;
		this.isSearching = true;
		runInThread(() => {
			task.wait(SECONDS_BEFORE_ASKING);
			while (!this.unasked.isEmpty() || !this.appeared.isEmpty()) {
				this.ask();
				task.wait(SECONDS_BETWEEN_REQUESTS);
			}
			this.isSearching = false;
		});
	}

	private findMissing(): Set<number> {
		const missing = new Set<number>();
		const check = (number: number, reference: unknown): void => {
			if ((reference as Instance | undefined)?.IsDescendantOf(game) !== true) missing.add(number);
		};
		for (const track of this.holders) {
			for (const blob of blobsAt(track, newestIn(track.record))) visitInstances(blob, check);
		}
		return missing;
	}

	private ask(): void {
		const [missing, appeared] = [this.findMissing(), this.appeared];
		this.appeared = [];
		if (appeared.size() >= math.min(missing.size(), MOST_NAMED + 1)) {
			for (const number of missing) this.unasked.add(number);
			appeared.clear();
		}
		const numbers: number[] = [Request.Instances];
		for (const number of this.unasked) {
			if (numbers.size() > MOST_NAMED) break;
			this.unasked.delete(number);
			if (missing.has(number)) numbers.push(number);
		}
		if (numbers.size() === 1 && appeared.isEmpty()) return;
		for (const instance of appeared) addReference(writer, instance);
		// It raises while too much waits to be sent.
		const [isSent] = pcall(sendEncoded, this.channel, endMessage(writer, beginMessage(writer, numbers)));
		if (!isSent) for (const number of missing) this.unasked.add(number);
	}
}
