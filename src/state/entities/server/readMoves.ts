import type { Encoded } from "../../../codec/encoding";
import type { List } from "../../../codec/stream/lists";
import { createBucket, tokensIn } from "../../../scheduling/tokenBucket";
import { encodedBytes, LARGEST_UNRELIABLE_MESSAGE } from "../../../transport";
import { chargeDemand, mayDemand } from "../../demand";
import { blobsAt, createDraft, findState } from "../values/History";
import type { Layout } from "../values/Layout";
import { titleAt } from "../values/Title";
import { type BitReader, isAtEnd, takeBits, takeCount } from "../wire/bits";
import { takeBlob } from "../wire/blobs";
import { takeGroups } from "../wire/groups";
import { Move, sequenceBitsOf, unwrap } from "../wire/moves";
import { applyAcknowledgement } from "./acknowledge";
import type { Entity } from "./Entity";
import type { Round } from "./Round";
import { stampNow } from "./Store";
import type { Viewer } from "./Viewer";

// An honest owner sends each entity once a round, and a stalled line delivers some seconds of that at once.
const SPARE_FACTOR = 1.25;
const BURST_SECONDS = 5;
const STEPS_PER_MOVE = 64;

/** A move as its owner told it, yet to be judged. Times are the owner's stamps. */
export interface Proposal {
	readonly entity: Entity;
	readonly epoch: number;
	readonly claimed: number;
	readonly run: number;
	/** Its owned words, and its owned blobs by index. */
	readonly draft: buffer;
	readonly blobs: List<Encoded>;
}

/** Takes the acknowledgements that a message starts with, and returns the tick that its baselines count back from. */
function takeAcknowledgements(round: Round, viewer: Viewer, reader: BitReader): number {
	const width = sequenceBitsOf(round.store.layout);
	const sequence = unwrap(takeBits(reader, width), width, viewer.sequence);
	const earlier = takeCount(reader);
	for (const back of $range(math.min(Move.EarlierSequences, 32 - bit32.countlz(earlier)), 1, -1)) {
		if (bit32.btest(earlier, 1 << (back - 1))) applyAcknowledgement(round, viewer, sequence - back);
	}
	applyAcknowledgement(round, viewer, sequence);
	return viewer.ticksSent.get(sequence) ?? -1;
}

/** The state at `tick`, if it is still there and belongs to the owner's present title. No other is theirs to build on. */
function findOwnState(layout: Layout, entity: Entity | undefined, tick: number): number | undefined {
	const at = entity !== undefined && tick > 0 ? findState(layout, entity.record, tick) : undefined;
	return at !== undefined && titleAt(layout, entity!, at)?.epoch === entity!.owner!.epoch ? at : undefined;
}

/** Nil for a move that a correction or a new owner has overtaken. */
function takeMove({ store }: Round, viewer: Viewer, reader: BitReader, newestTick?: number): Proposal | undefined {
	const layout = store.layout;
	const seat = takeCount(reader);
	const entity = store.seats.get(viewer.player)?.get(seat);
	const code = newestTick !== undefined ? takeCount(reader) : Move.NoBaseline;
	const isWhole = code === Move.NoBaseline;
	let [baselineAt, earlierAt, halves]: [number?, number?, number?] = [];
	if (isWhole) {
		const epoch = takeBits(reader, Move.EpochBits);
		if (entity !== undefined && entity.owner!.epoch % 2 ** Move.EpochBits === epoch) baselineAt = earlierAt = 0;
	} else {
		const tick = newestTick! - math.max(code - 1, 0);
		halves = takeBits(reader, Move.ReachBits);
		baselineAt = findOwnState(layout, entity, tick);
		earlierAt = halves > 0 ? findOwnState(layout, entity, tick - takeCount(reader) - 1) : baselineAt;
	}
	const timeBits = isWhole ? Move.LongTimeBits : Move.TimeBits;
	// The owner's clock may be somewhat ahead.
	const latestBeat = stampNow(store).idiv(Move.StampsPerBeat) + 2 ** timeBits / 4;
	const claimed = unwrap(takeBits(reader, timeBits), timeBits, latestBeat) * Move.StampsPerBeat;
	const run = takeBits(reader, 1) === 1 ? layout.longestGap : takeCount(reader) * Move.StampsPerBeat;

	const isUsable = baselineAt !== undefined && earlierAt !== undefined;
	const [draft, blobs] = [createDraft(layout.stride), {} as List<Encoded>];
	if (isUsable && !isWhole)
		takeGroups(reader, layout.ownedGroups, draft, entity!.record, baselineAt!, earlierAt!, halves! / 2);
	else takeGroups(reader, layout.ownedGroups, draft, layout.zeros, 0, 0, 0);
	for (const { index, isOwned } of layout.blobFields) {
		if (!isOwned) continue;
		if (takeBits(reader, 1) === 1) blobs[index] = takeBlob(reader);
		else if (isWhole) error("a move lacks a field", 0);
		else if (isUsable) blobs[index] = blobsAt(entity!, baselineAt!)[index].encoded;
	}
	return isUsable ? { entity: entity!, epoch: entity!.owner!.epoch, claimed, run, draft, blobs } : undefined;
}

/** Counts one move against what an honest owner sends. The rest are the player's demands, and are dropped beyond those. */
function mayMove({ store }: Round, viewer: Viewer, perSecond: number): boolean {
	const bucket = (viewer.moves ??= createBucket());
	if (tokensIn(bucket, perSecond, perSecond * BURST_SECONDS + 2) > 0) bucket.spent += 1;
	else if (mayDemand(viewer.player, store.layout.name)) chargeDemand(viewer.player, 0, STEPS_PER_MOVE);
	else return false;
	return true;
}

/** Reads a message of moves (wire/moves.ts), and takes its acknowledgements. Raises for bytes that are no such message. */
export function readMoves(round: Round, viewer: Viewer, reader: BitReader, message: Encoded): Proposal[] {
	if (encodedBytes(message) > LARGEST_UNRELIABLE_MESSAGE) error("it is too large for moves", 0);
	const { seats, layout } = round.store;
	const perSecond = math.max(seats.get(viewer.player)?.size() ?? 0, 1) * layout.rate * SPARE_FACTOR;
	const proposals = new Array<Proposal>();
	if (!mayMove(round, viewer, perSecond)) return proposals;
	const newestTick = takeBits(reader, 1) === 1 ? takeAcknowledgements(round, viewer, reader) : undefined;
	do {
		const proposal = takeMove(round, viewer, reader, newestTick);
		if (proposal !== undefined) proposals.push(proposal);
	} while (!isAtEnd(reader) && mayMove(round, viewer, perSecond));
	return proposals;
}
