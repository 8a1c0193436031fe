import type { Encoded } from "../../../codec/encoding";
import { LONGEST_VARINT } from "../../../codec/stream/varint";
import { addReference, createWriter } from "../../../codec/stream/Writer";
import { isProfiling, referenceBytes } from "../../../transport";
import { chargeDemand, mayDemand } from "../../demand";
import { tallyOther } from "../tally/tallyMessages";
import { blobsAt, newestIn } from "../values/History";
import { beginMessage, type BitReader, endMessage, takeNumber } from "../wire/bits";
import { MESSAGE_OVERHEAD, MOST_NAMED, Part } from "../wire/messages";
import { mayKeep } from "./interest";
import { costOf, spend } from "./Purse";
import type { Round } from "./Round";
import type { Viewer } from "./Viewer";

// Reading a name is this much of a step, and a request is this many steps.
const NAME_STEPS = 1 / 4;
const REQUEST_STEPS = 4;

const writer = createWriter();

/** Notes which Instances a client asks for. Raises for bytes that are no such request. */
export function takeInstanceRequest({ store }: Round, viewer: Viewer, reader: BitReader, request: Encoded): void {
	const { byNumber, byInstance } = store.holdings;
	const length = buffer.len(request.bytes);
	if (request.referenceCount > MOST_NAMED || length > MOST_NAMED * LONGEST_VARINT) error("it names too many", 0);
	// A request that has to wait is not read, and stands for all.
	viewer.asksForAll ||= !mayDemand(viewer.player, store.layout.name);
	if (viewer.asksForAll) return;
	chargeDemand(viewer.player, 0, REQUEST_STEPS + (length + request.referenceCount) * NAME_STEPS);
	while (reader.bit < length * 8) {
		const number = takeNumber(reader);
		if (byNumber.has(number)) viewer.asked.add(number);
	}
	for (const position of $range(1, request.referenceCount)) {
		const holding = byInstance.get(request.references[position] ?? false);
		if (holding !== undefined) viewer.asked.add(holding.number);
	}
}

/** Whether an entity that the player has and may keep holds an Instance, in a value that this round sends. */
function showsTo(round: Round, viewer: Viewer, record: buffer, number: number): boolean {
	if (!viewer.slotOf.has(record) || !mayKeep(round, viewer, record)) return false;
	const blobs = blobsAt(round.store.entities.get(record)!, newestIn(record));
	return blobs.some(({ since, encoded }) => since <= round.tick && encoded.numbers?.includes(number));
}

/** Answers as many of a client's questions as half its turn pays for. */
export function sendInstances(round: Round, viewer: Viewer): void {
	const { asked, purse, player } = viewer;
	const { holdings, layout } = round.store;
	if (!mayDemand(player, layout.name)) return;
	let [room, steps] = [purse.tokens / 2 - MESSAGE_OVERHEAD, 0];
	if (viewer.asksForAll) {
		for (const [number] of holdings.byNumber) asked.add(number);
		steps += asked.size() * NAME_STEPS;
		viewer.asksForAll = false;
	}
	const numbers = [Part.Instances, viewer.version + 1];
	for (const number of asked) {
		if (room < 0) break;
		asked.delete(number);
		const holding = holdings.byNumber.get(number);
		if (holding === undefined) continue;
		for (const [record] of holding.holders) {
			steps += 1;
			if (!showsTo(round, viewer, record, number)) continue;
			numbers.push(number);
			addReference(writer, holding.instance);
			room -= LONGEST_VARINT / 2 + referenceBytes(writer.references, 1, 1, math.huge);
			break;
		}
	}
	const message = endMessage(writer, beginMessage(writer, numbers));
	chargeDemand(player, message.referenceCount > 0 ? costOf(message) : 0, steps);
	if (message.referenceCount === 0) return;
	viewer.version += 1;
	spend(purse, round.reliable, message);
	if (isProfiling()) tallyOther(round.reliable, message);
}
