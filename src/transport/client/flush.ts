//!native
//!optimize 2
import { type List, moveList } from "../../codec/stream/lists";
import type { Remotes } from "../home";
import { limits } from "../limits";
import { place as sharedPlace } from "../receiving/place";
import { catchUp } from "../receiving/receiveSlowly";
import { spread } from "../references";
import { type Batch, createOutbox, flushes, hold, takeBatches, takeBytes, warnOfLostBatch } from "../sending/Outbox";
import { Signal, signalBytes } from "../wire";
import { clientShape, grantCredit, pingIfDue, refillBudgets, reliableOutbox, trySpend } from "./pacer";

const QUEUE_BYTES = 8 * 2 ** 20;

/** The server's remotes, once this client has found them. */
export const connection: { remotes?: Remotes } = {};
export const unreliableOutbox = createOutbox(clientShape(false));

type Fire = (remote: Instance, bytes: buffer, extras?: unknown) => void;

// The remotes to fire through, and their methods as functions, which `pcall` can take without a closure.
let [reliable, unreliable] = [undefined! as Instance, undefined! as Instance];
let [fireReliable, fireUnreliable] = [undefined! as Fire, undefined! as Fire];

export function fireThrough(remotes: Remotes): void {
	const methodOf = (remote: Instance): Fire => (remote as unknown as { FireServer: Fire }).FireServer;
	[reliable, unreliable] = [remotes.reliable, remotes.unreliable];
	[fireReliable, fireUnreliable] = [methodOf(reliable), methodOf(unreliable)];
}

export function applyClientLimits(): void {
	let queueRoom = math.max(QUEUE_BYTES, limits.maxBatchBytes * 2);
	if (reliableOutbox.held !== false) for (const { size } of reliableOutbox.held) queueRoom -= size;
	[reliableOutbox.shape, reliableOutbox.limit, reliableOutbox.queueRoom] = [clientShape(true), -1, queueRoom];
	[unreliableOutbox.shape, unreliableOutbox.limit] = [clientShape(false), -1];
	refillBudgets();
}

function fire(method: Fire, remote: Instance, bytes: buffer, extras: List, extraCount: number): boolean {
	const [ok, raised] = pcall(method, remote, bytes, spread(extras, 1, extraCount));
	if (!ok) warnOfLostBatch("the server", raised);
	return ok;
}

export function fireSignal(signal: Signal): boolean {
	return fire(fireReliable, reliable, signalBytes(signal), {}, 0);
}

const ping = (): boolean => fireSignal(Signal.Ping);

/** Gives the batches that still have to wait. */
function releaseHeld(held: Batch[]): Batch[] | false {
	let sent = 0;
	for (const batch of held) {
		if (!trySpend(batch)) break;
		fire(fireReliable, reliable, batch.bytes, batch.extras, batch.extraCount);
		reliableOutbox.queueRoom += batch.size;
		sent += 1;
	}
	const count = held.size();
	if (sent === count) return false;
	// Moving from past the end as well clears what is left behind.
	if (sent > 0) moveList(held as unknown as List, sent + 1, count + sent, 1, held as unknown as List);
	return held;
}

/** Sends the reliable outbox whatever it holds, as far as the limits allow. */
function flushPaced(): void {
	const outbox = reliableOutbox;
	debug.profilebegin("Bytelane.flush");
	hold(outbox);
	if (outbox.held !== false) outbox.held = releaseHeld(outbox.held);
	const isHeldUp = outbox.held !== false;
	[outbox.needsSeal, outbox.isHeavy, outbox.limit] = [isHeldUp, true, -1];
	pingIfDue(isHeldUp, ping);
	grantCredit();
	debug.profileend();
}

function flushUnreliable(): void {
	const outbox = unreliableOutbox;
	if (outbox.needsSeal || outbox.attached > 0) {
		for (const batch of takeBatches(outbox))
			fire(fireUnreliable, unreliable, batch.bytes, batch.extras, batch.extraCount);
	} else {
		const [ok, raised] = pcall(fireUnreliable, unreliable, takeBytes(outbox));
		if (!ok) warnOfLostBatch("the server", raised);
	}
	flushes.count += 1;
}

/** Sends all that waits. A fire that raises costs only its own batch. Heartbeat calls it itself, with its `deltaTime`. */
export function flushClient(deltaTime?: number): void {
	if (!sharedPlace.isClear && deltaTime !== undefined) catchUp();
	const outbox = reliableOutbox;
	const cursor = outbox.cursor;
	const credit = outbox.credit - cursor - outbox.referenceBytes;
	if (cursor === 0) {
		if (outbox.isHeavy) flushPaced();
	} else if (credit < 0 || outbox.needsSeal) {
		flushPaced();
	} else {
		const attached = outbox.attached;
		outbox.credit = credit;
		if (attached === 0) {
			const [ok, raised] = pcall(fireReliable, reliable, takeBytes(outbox));
			if (!ok) warnOfLostBatch("the server", raised);
		} else {
			outbox.attached = 0;
			outbox.referenceBytes = 0;
			outbox.limit = outbox.freshLimit;
			fire(fireReliable, reliable, takeBytes(outbox), outbox.references, attached);
			table.clear(outbox.references as defined[]);
		}
	}
	if (unreliableOutbox.cursor > 0) flushUnreliable();
}
