import { createWriter } from "../../../codec/stream/Writer";
import { type Channel, LARGEST_UNRELIABLE_MESSAGE } from "../../../transport";
import { sendEncoded } from "../../../transport/client";
import { type Blob, hasSameContent } from "../values/Blob";
import { At, blobsAt, findState, type History, oldestIn } from "../values/History";
import type { Layout } from "../values/Layout";
import { Motion } from "../values/motions";
import { type Title, titleAt } from "../values/Title";
import { beginMessage, endMessage, putBits, putCount, reserveBits } from "../wire/bits";
import { blobCost, putBlob } from "../wire/blobs";
import { LONGEST_GROUP, putGroups } from "../wire/groups";
import { Request } from "../wire/messages";
import { Move, sequenceBitsOf } from "../wire/moves";
import type { Track } from "./Track";

// The server must still have a baseline when the move reaches it.
const BASELINE_SECONDS = 0.4;
const LONGEST_HEAD_BYTES = 24;

/** An entity that the local player owns. */
export interface Wheel {
	readonly track: Track;
	/** The owner's own value, as the one state of a history. */
	readonly own: History;
	readonly title: Title;
	/** How often its last move is still to go unreliably, and the `os.clock` at which it goes reliably. */
	sendsLeft: number;
	restsAt: number;
	/** The stamp of the last move that was sent. */
	sentStamp: number;
}

/** An unreliable message from the server that can be acknowledged. */
export interface Arrival {
	readonly sequence: number;
	readonly tick: number;
	/** The client's version when it came. */
	readonly version: number;
	readonly heardAt: number;
}

const writer = createWriter();

/** The most that the owned fields of a value take in a move. */
export function ownedBytes({ ownedGroups, blobFields }: Layout, blobs: readonly Blob[]): number {
	let bits = ownedGroups.size() * LONGEST_GROUP;
	for (const { index, isOwned } of blobFields) if (isOwned) bits += 1 + blobCost(blobs[index]);
	return math.ceil(bits / 8);
}

/** Writes an owner's moves (wire/moves.ts). While there are any, acknowledgements wait to go with them. */
export class MoveSender {
	private newest?: Arrival;
	private readonly held = new Array<Arrival>();
	private isMoving = false;
	private readonly scratch: buffer;

	public constructor(
		private readonly layout: Layout,
		private readonly channels: readonly Channel[],
		private readonly acknowledge: (sequence: number, version: number) => void,
	) {
		this.scratch = buffer.create((layout.ownedGroups.size() + 1) * LONGEST_GROUP);
	}

	/** Acknowledges a message, now or with the next moves. The client must have had all that it relies on. */
	public noteArrival(arrival: Arrival): void {
		if (arrival.sequence > (this.newest?.sequence ?? 0)) this.newest = arrival;
		if (this.isMoving) this.held.push(arrival);
		else this.acknowledge(arrival.sequence, arrival.version);
	}

	public send(moving: readonly Wheel[], resting: readonly Wheel[]): void {
		this.isMoving = !moving.isEmpty();
		const isFresh = this.newest !== undefined && os.clock() - this.newest.heardAt < BASELINE_SECONDS;
		const newest = isFresh && this.isMoving ? this.newest : undefined;
		let earlier = 0;
		for (const { sequence, version } of this.held) {
			const back = (newest?.sequence ?? math.huge) - sequence;
			if (back > Move.EarlierSequences) this.acknowledge(sequence, version);
			else if (back > 0) earlier |= 1 << (back - 1);
		}
		this.held.clear();
		this.sendMoves(moving, false, newest, earlier);
		this.sendMoves(resting, true);
	}

	private sendMoves(wheels: readonly Wheel[], isReliable: boolean, newest?: Arrival, earlier = 0): void {
		const layout = this.layout;
		for (let done = 0; done < wheels.size();) {
			let bit = beginMessage(writer, isReliable ? [Request.Moves] : []);
			const target = reserveBits(writer, LARGEST_UNRELIABLE_MESSAGE * 16);
			bit = putBits(target, bit, newest !== undefined ? 1 : 0, 1);
			if (newest !== undefined) {
				const width = sequenceBitsOf(layout);
				bit = putCount(target, putBits(target, bit, newest.sequence % 2 ** width, width), earlier);
			}
			let room = LARGEST_UNRELIABLE_MESSAGE - LONGEST_HEAD_BYTES;
			for (; done < wheels.size(); done++) {
				room -= LONGEST_HEAD_BYTES + ownedBytes(layout, wheels[done].own.blobs[0]);
				if (room < 0) break;
				bit = this.putMove(target, bit, wheels[done], newest);
			}
			sendEncoded(this.channels[isReliable ? 0 : 2], endMessage(writer, bit));
		}
	}

	/** The newest state that the server is sure to know by `tick`, if it is recent and the moves go on from it. */
	private findBaseline({ track, title }: Wheel, tick: number): number | undefined {
		const layout = this.layout;
		const at = findState(layout, track.record, tick);
		if (at === undefined || titleAt(layout, track, at)?.epoch !== title.epoch) return undefined;
		const stateTick = buffer.readu32(track.record, at + At.Tick);
		return stateTick > 0 && tick - stateTick <= BASELINE_SECONDS * layout.rate ? at : undefined;
	}

	/** The reach, in halves, at which the line through two states tells the owner's value in the fewest bits. */
	private findReach({ track, own }: Wheel, baselineAt: number, earlierAt: number): number {
		const { scratch, layout } = this;
		let [best, fewest] = [0, math.huge];
		for (const halves of $range(0, 2 ** Move.ReachBits - 1)) {
			const bits = putGroups(
				scratch,
				0,
				layout.ownedGroups,
				own.record,
				0,
				track.record,
				baselineAt,
				earlierAt,
				halves / 2,
			);
			if (bits < fewest) [best, fewest] = [halves, bits];
		}
		return best;
	}

	private putMove(target: buffer, bit: number, wheel: Wheel, newest?: Arrival): number {
		const layout = this.layout;
		const { track, own, title } = wheel;
		const record = track.record;
		const baselineAt = newest && this.findBaseline(wheel, newest.tick);
		let [earlierAt, halves] = [baselineAt ?? 0, 0];
		bit = putCount(target, bit, title.seat);
		if (baselineAt === undefined) {
			if (newest !== undefined) bit = putCount(target, bit, Move.NoBaseline);
			bit = putBits(target, bit, title.epoch % 2 ** Move.EpochBits, Move.EpochBits);
		} else {
			const tick = buffer.readu32(record, baselineAt + At.Tick);
			if (baselineAt !== oldestIn(layout, record)) earlierAt = (baselineAt - layout.stride) % layout.ringBytes;
			const earlierTick = buffer.readu32(record, earlierAt + At.Tick);
			const hasLine =
				earlierTick < tick &&
				this.findBaseline(wheel, earlierTick) !== undefined &&
				tick - earlierTick <= BASELINE_SECONDS * layout.rate;
			if (hasLine) halves = this.findReach(wheel, baselineAt, earlierAt);
			bit = putCount(target, bit, tick === newest!.tick ? 0 : newest!.tick - tick + 1);
			bit = putBits(target, bit, halves, Move.ReachBits);
			if (halves > 0) bit = putCount(target, bit, tick - earlierTick - 1);
		}

		const timeBits = baselineAt !== undefined ? Move.TimeBits : Move.LongTimeBits;
		const beat = math.round(buffer.readf64(own.record, At.OwnedMotion + Motion.Moved) / Move.StampsPerBeat);
		const run = buffer.readu16(own.record, At.OwnedMotion + Motion.Run);
		bit = putBits(
			target,
			putBits(target, bit, beat % 2 ** timeBits, timeBits),
			run >= layout.longestGap ? 1 : 0,
			1,
		);
		if (run < layout.longestGap) bit = putCount(target, bit, math.round(run / Move.StampsPerBeat));

		const base = baselineAt !== undefined ? record : layout.zeros;
		bit = putGroups(target, bit, layout.ownedGroups, own.record, 0, base, baselineAt ?? 0, earlierAt, halves / 2);
		for (const { index, isOwned } of layout.blobFields) {
			if (!isOwned) continue;
			const blob = own.blobs[0][index];
			const isKnown =
				baselineAt !== undefined && hasSameContent(blob.encoded, blobsAt(track, baselineAt)[index].encoded);
			bit = putBits(target, bit, isKnown ? 0 : 1, 1);
			if (!isKnown) bit = putBlob(writer, bit, blob);
		}
		return bit;
	}
}
