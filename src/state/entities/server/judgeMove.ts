import { tryRead, tryWrite } from "../../../codec/encoding";
import type { Row } from "../../../codec/stream/lists";
import { runInThread } from "../../../scheduling/runInThread";
import { warnAtCaller } from "../../../scheduling/warnAtCaller";
import { limits } from "../../../transport";
import { report } from "../../../transport/server";
import { type Blob, encodeBlob, hasSameContent } from "../values/Blob";
import { At, blobsAt, hasNewestWords, newestIn } from "../values/History";
import type { Field } from "../values/Layout";
import { Motion } from "../values/motions";
import { newestValue, readField } from "../values/readValue";
import { STAMPS_PER_SECOND } from "../values/Timeline";
import type { Owner } from "./Entity";
import { renewTitle } from "./owners";
import type { Proposal } from "./readMoves";
import { stampNow, type Store } from "./Store";
import { commit, followPlace, loadDraft } from "./writeEntity";

/** The owned fields of a proposal, as values and as the blobs of those that have changed. */
interface Fields {
	readonly values: Row;
	readonly blobs: Map<number, Blob>;
}

/** Holds a field to all that a packet's would be held to. Raises anything at all for one that fails. */
function takeField({ entity, draft, blobs }: Proposal, field: Field, into: Fields): void {
	const rules = { maxDepth: limits.maxDepth, refusesNaN: true };
	if (field.index === false) {
		const value = (into.values[field.key] = field.read(draft, 0));
		assert(tryWrite(field.codec.writeValue, value, rules)[0]);
		return;
	}
	const old = blobsAt(entity, newestIn(entity.record))[field.index];
	const [ok, value] = tryRead(field.codec.readValue, blobs[field.index], rules);
	assert(ok);
	into.values[field.key] = value;
	const blob = hasSameContent(blobs[field.index], old.encoded) ? old : encodeBlob(field.codec, value, old);
	if (blob !== old) into.blobs.set(field.index, blob);
}

function findExcess({ layout }: Store, { entity }: Proposal, { referee }: Owner, values: Row): string | undefined {
	for (const [key, speed] of entity.maxSpeed ?? layout.owned!.maxSpeed) {
		const from = readField(layout, entity, newestIn(entity.record), layout.fieldsByKey.get(key)!);
		const excess = referee.judge(key, speed, from as Vector3, values[key] as Vector3);
		if (excess !== undefined) return excess;
	}
}

/** Nil if the validator raised or yielded, which is not the player's fault. */
function askValidator(
	store: Store,
	{ entity }: Proposal,
	owner: Owner,
	values: Row,
	seconds: number,
): boolean | undefined {
	const { layout, validator } = store;
	if (validator === undefined) return true;
	const [proposed, current] = [newestValue(layout, entity) as Row, newestValue(layout, entity)!];
	for (const key of layout.owned!.fields) proposed[key] = values[key];
	let verdict: boolean | undefined;
	let thread: thread | undefined;
	runInThread(() => {
		thread = coroutine.running();
		const answer: unknown = validator(entity.id, proposed, current, owner.player, seconds);
		verdict = answer !== undefined && answer !== false;
	});
	if (verdict === undefined && coroutine.status(thread!) !== "dead") {
		warnAtCaller(
			`${layout.name}: the validator yielded, so the move was refused. It must answer at once.`,
			validator,
		);
	}
	return verdict;
}

function applyMove(store: Store, { entity, draft, run }: Proposal, fields: Fields, stamp: number, now: number): void {
	const { layout, draft: state } = store;
	const old = blobsAt(entity, newestIn(entity.record));
	loadDraft(store, entity.record);
	for (const { at, isTriple } of layout.ownedGroups) buffer.copy(state, at, draft, at, isTriple ? 12 : 4);
	if (fields.blobs.isEmpty() && hasNewestWords(layout, entity.record, state)) return;
	const before = buffer.readf64(state, At.OwnedMotion + Motion.Moved);
	const gap = math.max(stamp - before, 1);
	// A run that reaches back to the last move goes on from it, which takes no bits to tell.
	const fullRun = run >= gap ? buffer.readu16(state, At.OwnedMotion + Motion.Run) + gap : run;
	buffer.writef64(state, At.OwnedMotion + Motion.Moved, before + gap);
	buffer.writeu16(state, At.OwnedMotion + Motion.Run, math.min(fullRun, layout.horizon));
	const blobs = fields.blobs.isEmpty() ? old : old.map((blob, index) => fields.blobs.get(index) ?? blob);
	commit(store, entity.record, blobs, old, now);
	followPlace(store, entity.record, fields.values, false);
}

/** Accepts an owner's move, or corrects the owner. */
export function judgeMove(store: Store, proposal: Proposal): void {
	const { layout } = store;
	const { entity, epoch, claimed } = proposal;
	// A validator may do anything to the entity, and so may a violation's hook.
	const isCurrent = (): boolean => entity.owner?.epoch === epoch;
	if (!isCurrent() || claimed <= entity.owner!.referee.claimed) return;
	const owner = entity.owner!;
	const refuse = (kind: "malformed" | "move", reason: string): void => {
		renewTitle(store, entity);
		report(owner.player, kind, layout.name, `entity ${entity.id}: ${reason}`);
	};
	const [now, gap] = [stampNow(store), claimed - owner.referee.claimed];
	const stamp = owner.referee.hear(claimed, now);
	const fields: Fields = { values: {}, blobs: new Map() };
	const wrong = layout.fields.find((field) => field.isOwned && !pcall(takeField, proposal, field, fields)[0]);
	if (!isCurrent()) return;
	if (wrong !== undefined) return refuse("malformed", `${wrong.key} is NaN, or no value of its type`);
	const excess = findExcess(store, proposal, owner, fields.values);
	if (excess !== undefined) return refuse("move", excess);
	const seconds = owner.referee.allowTime(gap / STAMPS_PER_SECOND, proposal.run / STAMPS_PER_SECOND);
	const verdict = askValidator(store, proposal, owner, fields.values, seconds);
	if (!isCurrent()) return;
	if (verdict === true) applyMove(store, proposal, fields, stamp, now);
	else if (verdict === false) refuse("move", "the validator refused its move");
	else renewTitle(store, entity);
}
