//!native
//!optimize 2
import { FAST_MEMORY } from "../../codec/fast/fastCodecOf";
import { TRUNCATED } from "../../codec/stream/Reader";
import { runInThread } from "../../scheduling/runInThread";
import type { Target } from "../Channel";
import { type Arguments, fromArguments, MOST_UNBOXED, referenceBytes } from "../references";
import { EVERYONE, isProfiling, showEntry } from "../watching";
import { type Entry, readHead, SEQUENCE_ID } from "../wire";
import { updateHandler } from "./handlers";
import type { Inlet, Route } from "./Inlet";
import { prepareToKeep } from "./keeping";
import { NO_BYTES, NO_SENDER, place, unboxed } from "./place";
import { aim, copyEntry, describeReadFault, firstHeading, type Messages, readMessages } from "./readEntry";

const NO_REFERENCES = table.freeze({});
const UNLISTED_REFERENCES = "its references are not the ones that it lists";
const NO_TARGET: Target = { deliver: () => {} };
// Longer lists are left to the collector, so that one huge run is not paid for ever after.
const LONGEST_KEPT = 16384;

/** The messages of the entry under way, which is refused whole or not at all, and so is read before any is delivered. */
const run: Messages & { delivered: number; target: Target; route: Route | false } = {
	values: {},
	headings: {},
	count: 0,
	delivered: 0,
	target: NO_TARGET,
	route: false,
};

/** What must be finished before the next message, innermost last. */
const jobs = new Array<() => void>();
/** Each begins a batch that came while the place was not clear. */
const overdue = new Array<() => void>();
/** Whether the thread that has the batch is sound, and has only been asked to give way to a job. */
let isInterrupted = false;
let extraTurns = 0;

/** Changes with each call from the other side. */
export const batchNumber = (): number => place.turn - extraTurns;

function nextTurn(): number {
	extraTurns += 1;
	return ++place.turn;
}

function refuseEntry(inlet: Inlet, { channel }: Route, entry: Entry, raised: unknown): void {
	const { reader, limits, refuse } = inlet.gate;
	const [heading, memoryLeft] = [firstHeading(channel, entry), reader.memoryLeft];
	reader.depthLeft = limits.maxDepth;
	const reason = describeReadFault(reader, channel, entry, raised);
	if (memoryLeft < math.huge) inlet.memory += memoryLeft - reader.memoryLeft;
	if (heading !== undefined) channel.receiver.refuse?.(heading, inlet.player, "malformed");
	refuse(inlet, channel, reason);
}

/** Reads an entry into the run and charges it to its sender. Says whether to go on with the batch. It never raises. */
function readRun(inlet: Inlet, route: Route, entry: Entry): boolean {
	const { gate, player } = inlet;
	const { channel, target } = route;
	const [reader, tokens, memoryBefore] = [
		gate.reader,
		inlet.mostMessages - inlet.messages,
		inlet.mostMemory - inlet.memory,
	];
	// Apart from the run until all is well, in case the script timeout ends a transform.
	const messages: Messages = { values: run.values, headings: run.headings, count: 1 };
	let [ok, raised, memory]: [boolean, unknown, number] = [true, undefined, 0];
	if (channel.codec === undefined) {
		messages.values[1] = copyEntry(entry);
	} else {
		aim(reader, entry);
		reader.memoryLeft = memoryBefore;
		reader.depthLeft = gate.limits.maxDepth;
		debug.profilebegin("Bytelane.receive");
		[ok, raised] = pcall(readMessages, reader, channel, entry.start, messages, tokens);
		debug.profileend();
		if (memoryBefore < math.huge) memory = memoryBefore - reader.memoryLeft;
	}
	const count = math.min(messages.count, tokens);
	inlet.messages += count;
	inlet.memory += memory;
	if (!ok || count < messages.count) {
		inlet.unread += count;
		run.values = {};
		if (ok) gate.refuseExcess(inlet, channel);
		else refuseEntry(inlet, route, entry, raised);
		return !ok;
	}

	const { references, referencesAfter, referencesTo } = entry;
	let size = entry.finish - entry.start;
	if (referencesTo > referencesAfter)
		size += referenceBytes(references, referencesAfter + 1, referencesTo, math.huge);
	const keeper = channel.receiver.keeper;
	channel.messagesIn += count;
	channel.bytesIn += size;
	if (isProfiling()) showEntry(channel, entry, 1, player === undefined ? EVERYONE : undefined);
	if (keeper !== false) prepareToKeep(channel, entry, messages, size, memory);
	run.target = keeper !== false ? (gate.screen(channel, keeper) as Target) : target;
	run.route = route;
	run.delivered = 0;
	run.count = count;
	return true;
}

/** Delivers what is left of the run. Says whether the thread still has the batch. */
function deliverRun(turn: number, player: Player | undefined): boolean {
	const { values, target, count } = run;
	const needsThread = (run.route as Route).needsThread;
	for (const position of $range(run.delivered + 1, count)) {
		const value = values[position];
		values[position] = false;
		run.delivered = position;
		if (needsThread) runInThread(target.deliver, value, player);
		else target.deliver(value, player);
		if (place.turn !== turn) return false;
	}
	if (count > LONGEST_KEPT) [run.values, run.headings] = [{}, {}];
	return true;
}

/** Handles the entry at `cursor`. Gives where the next starts, or nil to drop the rest of the batch. */
function takeEntry(inlet: Inlet, bytes: buffer, cursor: number): number | void {
	const gate = inlet.gate;
	const [id, countAt, start, finish, taken] = readHead(bytes, cursor);
	const referencesAfter = place.referenceCursor;
	if (id === undefined) return gate.refuse(inlet, undefined, cursor === 0 ? "it is not a Bytelane batch" : TRUNCATED);
	if (referencesAfter + taken > place.referenceCount) return gate.refuse(inlet, undefined, UNLISTED_REFERENCES);
	if (id === SEQUENCE_ID && cursor === 0 && taken === 0) return finish;
	const route = gate.routes.get(id);
	if (inlet.messages + 1 > inlet.mostMessages) return gate.refuseExcess(inlet, route?.channel);

	const handler = route !== undefined && finish - countAt < 128 && route.handler;
	if (
		handler &&
		route.channel.holdsReferences === countAt < start &&
		inlet.memory + FAST_MEMORY <= inlet.mostMemory
	) {
		if (handler(bytes, countAt, finish, inlet, inlet.player)) return finish;
	}
	const referencesTo = referencesAfter + taken;
	const entry: Entry = { bytes, start, finish, references: place.references, referencesAfter, referencesTo };
	place.referenceCursor = referencesTo;
	if (route !== undefined) return readRun(inlet, route, entry) ? finish : undefined;
	inlet.messages += 1;
	inlet.unread += 1;
	return gate.meetStranger(inlet, id, entry) ? finish : undefined;
}

/** Lets go of all that the last batch brought. */
function forgetBatch(): void {
	if (place.sender === NO_SENDER) return;
	const reader = (place.sender as Inlet).gate.reader;
	[reader.buffer, reader.references] = [NO_BYTES, NO_REFERENCES];
	[place.sender, place.bytes, place.referencesOf, place.references] = [NO_SENDER, NO_BYTES, NO_BYTES, NO_REFERENCES];
	table.clear(unboxed as defined[]);
}

/** Stops a thread whose turn is over. One that yielded and was overtaken must leave the batch to whoever has it now. */
export function giveWay(turn: number): void {
	if (isInterrupted && place.turn === turn + 1) catchUp();
}

/** Handles the batch from the entry at `cursor` on. It may be the last thing that its thread does. */
export function carryOn(cursor: number, isCatchingUp?: boolean): void {
	const [inlet, bytes, turn] = [place.sender as Inlet, place.bytes, nextTurn()];
	const size = buffer.len(bytes);
	let nextAt: number | void = cursor;
	isInterrupted = false;
	if (place.referencesOf !== bytes) setReferences(bytes, NO_REFERENCES, MOST_UNBOXED, 0);
	for (;;) {
		if (place.turn !== turn || (run.delivered < run.count && !deliverRun(turn, inlet.player))) {
			// What was to be dropped must not be taken up by the next thread.
			if (nextAt === undefined && place.bytes === bytes) place.entryAt = math.huge;
			return isCatchingUp ? undefined : giveWay(turn);
		}
		if (nextAt === undefined || nextAt >= size) break;
		place.entryAt = nextAt;
		nextAt = takeEntry(inlet, bytes, nextAt);
	}
	const hasSpare = nextAt === size && place.referenceCursor < place.referencesArrived;
	forgetBatch();
	place.isClear = !isCatchingUp;
	if (hasSpare) inlet.gate.refuse(inlet, undefined, UNLISTED_REFERENCES);
}

function setReferences(bytes: buffer, references: Entry["references"], count: number, arrived: number): void {
	[place.referencesOf, place.references, place.referenceCursor] = [bytes, references, 0];
	[place.referenceCount, place.referencesArrived] = [count, arrived];
}

/** Takes the batch from the thread that had it. Gives where its next entry starts. */
function takeOver(): number {
	const [inlet, entryAt] = [place.sender as Inlet, place.entryAt];
	if (entryAt < 0 || entryAt === math.huge) return math.max(entryAt, 0);
	const [id, , , finish] = readHead(place.bytes, entryAt);
	const route = id !== undefined ? inlet.gate.routes.get(id) : undefined;
	if (route !== undefined && !isInterrupted && !route.needsThread) {
		route.needsThread = true;
		updateHandler(inlet.gate, route);
	}
	return id !== undefined ? finish : math.huge;
}

function finishJob(job: () => void): void {
	job();
	const index = jobs.indexOf(job);
	if (index >= 0) jobs.remove(index);
}

function leaveClear(): void {
	if (place.isClear) forgetBatch();
	place.isClear = false;
}

/** Finishes the jobs and delivers all that has come, in order. */
export function catchUp(): void {
	leaveClear();
	for (;;) {
		const cursor = place.sender !== NO_SENDER ? takeOver() : undefined;
		const turn = nextTurn();
		// No listener is to blame if the script timeout ends a job.
		isInterrupted = true;
		while (jobs.size() > 0) finishJob(jobs[jobs.size() - 1]);
		if (place.turn !== turn) continue;
		if (cursor !== undefined) runInThread(carryOn, cursor, true);
		else if (overdue.size() > 0) overdue.shift()!();
		else break;
	}
	isInterrupted = false;
	place.isClear = true;
}

/** Checks and charges a call, and makes it the batch under way if it is to be read. */
function begin(inlet: Inlet, bytes: unknown, given: Arguments): boolean {
	const gate = inlet.gate;
	place.turn += 1;
	if (given[0] === undefined && gate.takeSignal(inlet, bytes)) return false;
	const [references, count, arrived] = fromArguments(given);
	const size = typeIs(bytes, "buffer") ? buffer.len(bytes) : 0;
	const extra = references !== undefined ? referenceBytes(references, 1, arrived, gate.limits.maxDepth) : 0;
	// Even the class of an Instance that is closed to scripts cannot be read, so only its type is told.
	if (size === 0) gate.refuse(inlet, undefined, `it is no batch, but of the type ${typeOf(bytes)}`);
	else if (references === undefined) gate.refuse(inlet, undefined, "what follows its bytes is not references");
	else if (extra === math.huge) gate.refuse(inlet, undefined, "a reference is nested too deeply");
	else if (gate.admit(inlet, size + extra)) {
		[place.isClear, place.sender, place.bytes, place.entryAt] = [false, inlet, bytes as buffer, -1];
		setReferences(bytes as buffer, references, count, arrived);
		return true;
	}
	return false;
}

/** Takes any call, whatever it holds and whatever is under way. Only a listener can make it raise or yield. */
export function receiveSlowly(inlet: Inlet, bytes: unknown, given: Arguments): void {
	if (place.isClear) return begin(inlet, bytes, given) ? carryOn(0) : undefined;
	// If a timeout in what came before ends this thread, whoever comes next begins it.
	overdue.push(() => begin(inlet, bytes, given));
	catchUp();
}

/** The heading of the request or reply that is being delivered. Read it before anything can yield. */
export function currentHeading(): number {
	return run.headings[run.delivered]!;
}

/** For a request or reply that is delivered from elsewhere than a batch. */
export function setCurrentHeading(heading: number | undefined): void {
	run.headings[run.delivered] = heading;
}

/** Has `job` run before the next message. It must neither yield nor raise, and must be safe to start again. */
export function interject(job: () => void): void {
	if (!jobs.includes(job)) jobs.push(job);
	leaveClear();
	if (!isInterrupted) nextTurn();
	isInterrupted = true;
}

/** Runs such a job now. If the script timeout ends it, it is started again before the next message. */
export function runToEnd(job: () => void): void {
	const wasClear = place.isClear;
	jobs.push(job);
	leaveClear();
	finishJob(job);
	if (wasClear && place.sender === NO_SENDER && jobs.size() === 0) place.isClear = true;
}
