import { createWriter } from "../../../codec/stream/Writer";
import { LARGEST_UNRELIABLE_MESSAGE, limits } from "../../../transport";
import { blobsAt, findState } from "../values/History";
import { stampOf } from "../values/Timeline";
import { beginMessage, endMessage } from "../wire/bits";
import { MESSAGE_OVERHEAD } from "../wire/messages";
import { writeRow } from "../wire/writeRow";
import { Entry } from "./Directory";
import type { Round } from "./Round";
import { numberIn, type Viewer } from "./Viewer";

const PATIENCE_SECONDS = 2;
const SECONDS_BETWEEN_LOOKS = 10;
// The figure is for a client whose acknowledgements take this long, and has this much to spare.
const ANSWER_SECONDS = 0.15;
const MARGIN = 1.1;
const SLOTS_SAMPLED = 100;
const SKIP_BITS = 2;

const writer = createWriter();

/** What a round's changes would cost a player who had been sent every one before, and had acknowledged `acked`. */
function estimateBytes({ store, tick }: Round, viewer: Viewer, acked: number): number {
	const { layout, timeline, directory } = store;
	const stride = math.ceil(viewer.slotCount / SLOTS_SAMPLED);
	let bits = 0;
	for (const slot of $range(1 + (tick % math.max(stride, 1)), viewer.slotCount, math.max(stride, 1))) {
		const entityNumber = numberIn(viewer.slots, slot);
		if (buffer.readu32(directory.entries, entityNumber * Entry.Size + Entry.ChangedAt) <= acked) continue;
		const entity = store.entities.get(directory.records[entityNumber] as buffer)!;
		const blobs = blobsAt(entity, findState(layout, entity.record, tick)!);
		const known = {
			acked,
			earlier: math.max(acked - 2, entity.bornAt),
			hasUsualAges: true,
			isWhole: false,
			lag: 0,
		};
		const start = beginMessage(writer, []);
		bits += writeRow(
			writer,
			start,
			layout,
			timeline,
			entity.record,
			blobs,
			tick,
			stampOf(timeline, tick),
			known,
		)[0];
		bits += SKIP_BITS;
		endMessage(writer, 0);
	}
	const bytes = (bits * stride) / 8;
	return bytes + math.ceil(bytes / LARGEST_UNRELIABLE_MESSAGE) * MESSAGE_OVERHEAD;
}

/**
 * Warns, once, of a budget that is too small for a set's changes. Rows that have waited are larger, so it works out what
 * they would take without the wait, over a second.
 */
export class Shortage {
	private nextLook = 0;
	private look?: { readonly viewer: Viewer; readonly ticks: number[]; bytes: number };

	/** Notes a turn whose changes did not all fit. */
	public note({ number, store }: Round, viewer: Viewer): void {
		const rate = store.layout.rate;
		if (number - viewer.shortIn > rate) viewer.shortSince = number;
		viewer.shortIn = number;
		if (number < this.nextLook || number - viewer.shortSince < PATIENCE_SECONDS * rate) return;
		this.nextLook = number + SECONDS_BETWEEN_LOOKS * rate;
		this.look = { viewer, ticks: [], bytes: 0 };
	}

	/** Call it as each round begins. */
	public measure(round: Round): void {
		const look = this.look;
		if (look === undefined) return;
		const { name, rate, bytesPerSecond } = round.store.layout;
		const { viewer, ticks } = look;
		const [lag, rounds] = [math.ceil(ANSWER_SECONDS * rate), math.ceil(rate)];
		const count = ticks.push(round.tick);
		if (count > lag) look.bytes += estimateBytes(round, viewer, ticks[count - 1 - lag]);
		if (count < lag + rounds) return;
		this.look = undefined;
		const needed = math.ceil(((look.bytes / rounds) * rate * MARGIN) / 100) * 100;
		const allowance = viewer.purse.allowance;
		if (needed <= allowance) return;
		this.nextLook = math.huge;
		const cause =
			allowance < bytesPerSecond
				? `its share of entityBytesPerSecond (${limits.entityBytesPerSecond}) is ${math.floor(allowance)}`
				: `its bytesPerSecond is ${bytesPerSecond}`;
		warn(
			`Bytelane: ${name} needs about ${needed} bytes a second for the ${viewer.slotOf.size()} entities of ` +
				`${viewer.player.Name}, and ${cause}, so they are updated less often. Raise that, or send fewer.`,
		);
	}

	/** For a client that has left or starts again. */
	public forget(player: Player): void {
		if (this.look?.viewer.player === player) this.look = undefined;
	}
}
