//!native
//!optimize 2
import { raise } from "../../../codec/raise";
import { expectFunction } from "../../../codec/schema/define";
import { encodedBytes } from "../../../transport";
import { calls } from "../watch/calls";
import { attempt, Outcome } from "./attempt";
import type { Parcel } from "./sendUpdate";

// A transaction changes only drafts, so there is nothing to undo. At its end, each property first works out all that it
// will send, which asks the game's rules. Then all is sent and applied with no game code between, and observers come last.

/** What is to be sent, and then done, once all rules have been asked. */
export interface Plan {
	readonly parcels: Parcel[];
	readonly steps: (() => void)[];
}

/** A property, whose changes in a transaction go into a `Staging` of its own. */
export interface Participant<Staging> {
	createStaging(): Staging;
	prepare(staging: Staging): Plan;
	/** Tells the clients of a parcel to wait for it before they show any other change. */
	announce(parcel: Parcel): void;
	send(parcel: Parcel): void;
}

interface Step {
	readonly participant: Participant<unknown>;
	readonly run: (staging: unknown) => void;
}

interface Transaction {
	readonly thread: thread;
	readonly stagings: Map<Participant<unknown>, unknown>;
	/** In order, so that the stagings can be made again without those of an inner transaction that failed. */
	readonly steps: Step[];
	/** While rules are asked. */
	isSealed: boolean;
}

// Well within what a remote carries, so that no send raises when others have been made.
const LARGEST_PARCEL = 32 * 2 ** 20;

// These pass all of a function's results on, nils included.
const { pack, unpack: spread } = table as unknown as {
	pack: (results: unknown) => object;
	unpack: (results: unknown, first: number, last: number) => unknown;
};

let open: Transaction | undefined;

export function isTransacting(): boolean {
	if (open === undefined) return false;
	// The script timeout may have ended it.
	const status = coroutine.status(open.thread);
	if (status !== "running" && status !== "normal") open = undefined;
	return open !== undefined;
}

function begin(): Transaction {
	return (open = { thread: coroutine.running(), stagings: new Map(), steps: [], isSealed: false });
}

/** What the open transaction has done to a property, if anything. */
export function stagingOf<Staging>(participant: Participant<Staging>): Staging | undefined {
	return isTransacting() ? (open!.stagings.get(participant) as Staging | undefined) : undefined;
}

/** Runs something that asks the game's rules, which may read properties and not change them. */
export function withoutChanges<T>(ask: () => T): T {
	const outer = isTransacting() ? open : undefined;
	const current = outer ?? begin();
	const wasSealed = current.isSealed;
	current.isSealed = true;
	const [ok, result] = pcall(ask);
	current.isSealed = wasSealed;
	open = outer;
	return ok ? result : raise(tostring(result));
}

function take({ stagings, steps }: Transaction, step: Step): void {
	if (!stagings.has(step.participant)) stagings.set(step.participant, step.participant.createStaging());
	step.run(stagings.get(step.participant));
	steps.push(step);
}

function prepareAll({ stagings, steps }: Transaction): [Participant<unknown>, Plan][] {
	const plans = new Array<[Participant<unknown>, Plan]>();
	const prepared = new Set<Participant<unknown>>();
	for (const { participant } of steps) {
		if (prepared.has(participant)) continue;
		prepared.add(participant);
		const plan = participant.prepare(stagings.get(participant));
		if (plan.parcels.some(({ message }) => encodedBytes(message) > LARGEST_PARCEL)) {
			error("A change to a property takes more than 32 MiB. Make it in parts.", 0);
		}
		plans.push([participant, plan]);
	}
	return plans;
}

function commit(finished: Transaction): void {
	finished.isSealed = true;
	const [ok, plans] = pcall(prepareAll, finished);
	open = undefined;
	if (!ok) raise(tostring(plans));
	const senders = plans.filter(([, { parcels }]) => !parcels.isEmpty());
	if (senders.size() > 1)
		for (const [sender, { parcels }] of senders) for (const parcel of parcels) sender.announce(parcel);
	for (const [sender, { parcels }] of senders) for (const parcel of parcels) sender.send(parcel);
	for (const [, { steps }] of plans) for (const step of steps) step();
	calls.run();
}

/** Has `run` change a property's staging, in the open transaction or in one of its own. It may not raise, and may run again. */
export function stage<Staging>(name: string, participant: Participant<Staging>, run: (staging: Staging) => void): void {
	const outer = isTransacting() ? open : undefined;
	if (outer?.isSealed === true) raise(`${name} cannot be changed by a visibleTo function.`);
	const current = outer ?? begin();
	take(current, { participant, run: run as Step["run"] });
	if (outer === undefined) commit(current);
}

function rollBack(current: Transaction, stepCount: number): void {
	if (current.steps.size() === stepCount) return;
	const kept = current.steps.filter((_, index) => index < stepCount);
	current.steps.clear();
	current.stagings.clear();
	for (const step of kept) take(current, step);
}

/**
 * Makes all of `change`'s changes to properties, and returns its results; or makes none, if it raises or yields. No
 * observer sees a state between them.
 */
export function transaction<T>(change: () => T): T {
	expectFunction(change, "transaction: its argument");
	const outer = isTransacting() ? open : undefined;
	const current = outer ?? begin();
	const stepCount = current.steps.size();
	const [outcome, results] = attempt(() => pack(change()));
	if (outcome !== Outcome.Returned) {
		if (outer !== undefined) rollBack(outer, stepCount);
		open = outer;
		if (outcome === Outcome.Raised) error(results, 0);
		raise("transaction: the function yielded, so nothing was changed. Wait before the transaction, or after it.");
	}
	if (outer === undefined) commit(current);
	return spread(results, 1, (results as { n: number }).n) as T;
}
