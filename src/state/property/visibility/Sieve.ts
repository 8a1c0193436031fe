//!native
//!optimize 2
import type { Schema } from "../../../codec/schema/Schema";
import { NEVER, type Rule } from "../../../codec/schema/visibility";
import { warnOccasionally, type WarningLog } from "../../../scheduling/warnOccasionally";
import { applyChange, type Change, Op, replacement, spliceOf } from "../change/Change";
import { findChange } from "../change/findChange";
import { attempt, Outcome } from "../server/attempt";
import { hasFields, partOf, shapeOf } from "../value/shapes";
import type { Entries } from "../value/tables";
import { expectInMemo, frozenKey, type Memo, partMemo, takeSnapshot } from "../watch/snapshots";
import {
	hasPersonalParts,
	hidesParts,
	isPersonal,
	mayHide,
	NO_SIGHT,
	publicSchemaOf,
	restrict,
	ruleOf,
	type Sight,
} from "./publicSchema";

/** A wire value, and what is known of its snapshots. */
export interface Subject {
	readonly value: unknown;
	readonly memo: Memo;
}

/** One player, for whom rules are asked. */
export interface Viewer {
	/** The property's. */
	readonly name: string;
	readonly player: Player;
	/** Set once something that they had may have been hidden from them. */
	mayHaveLost?: boolean;
}

/** What a change comes to for one player: the change that their client is sent, and the change to their sight. */
type Sifted = LuaTuple<[Change | undefined, Change | undefined]>;

const warnings: WarningLog = new Map();

function partSubject({ value, memo }: Subject, key: unknown): Subject {
	return { value: (value as Entries).get(key), memo: partMemo(memo, key) };
}

function allows({ name, player }: Viewer, rule: Rule, shape: Schema, key: unknown, { value, memo }: Subject): boolean {
	const snapshot = takeSnapshot(memo, partOf(shape, key)!, value, true);
	const [outcome, result] = attempt(rule, player, snapshot, shape.kind === "map" ? frozenKey(shape.key, key) : key);
	if (outcome === Outcome.Returned || outcome === Outcome.ReturnedNothing)
		return result !== undefined && result !== false;
	const cause = outcome === Outcome.Raised ? `raised: ${result}` : "yielded.";
	warnOccasionally(
		warnings,
		rule,
		`${name} hides a part from ${player.Name}, because its visibleTo function ${cause}`,
	);
	return false;
}

/** Asks the rules in a value that is visible what the player may see of it. */
export function survey(viewer: Viewer, schema: Schema, subject: Subject): Sight {
	const shape = typeIs(subject.value, "table") ? shapeOf(schema, subject.value) : undefined;
	if (shape === undefined || !hasPersonalParts(shape)) return NO_SIGHT;
	const sight: Sight = new Map();
	for (const [key] of subject.value as Entries) {
		const inner = partOf(shape, key)!;
		const rule = ruleOf(inner);
		if (rule === NEVER || !isPersonal(inner)) continue;
		const part = partSubject(subject, key);
		if (rule === undefined || allows(viewer, rule, shape, key, part)) sight.set(key, survey(viewer, inner, part));
	}
	return sight;
}

function add(parts: Change[], key: unknown, part: Change | undefined): void {
	if (part !== undefined) parts.push(part.key === key ? part : { ...part, key });
}

/**
 * Works out what a change that has not been applied comes to for each player. It asks only the rules of the parts that
 * change, and alters nothing. A `Replace` by the very same value changes nothing, and has the rules at it asked again.
 */
export class Sieve {
	/** Whether a pass has met anything that may differ between players. If not, it holds for all. */
	public isPersonal = false;
	/** The new state of each part whose rules have been asked, for all players. */
	private readonly outcomes = new Map<Change, Subject>();

	public constructor(
		private readonly schema: Schema,
		private readonly old: Subject,
		private readonly change: Change,
	) {}

	public pass(viewer: Viewer, sight: Sight): Sifted {
		const [sent, seen] = this.siftVisible(viewer, this.schema, this.old, this.change, sight);
		if (seen !== undefined) this.isPersonal = true;
		return $tuple(sent, seen);
	}

	private outcomeOf(schema: Schema, old: Subject, change: Change): Subject {
		let outcome = this.outcomes.get(change);
		if (outcome !== undefined) return outcome;
		if (change.op === Op.Patch) {
			const memo: Memo = { last: takeSnapshot(old.memo, schema, old.value, true) };
			expectInMemo(memo, schema, old.value, change);
			outcome = { value: applyChange(old.value, change, table.clone), memo };
		} else {
			outcome = change.value === old.value ? old : { value: change.value, memo: {} };
		}
		this.outcomes.set(change, outcome);
		return outcome;
	}

	/** For a part that the player may see before the change and after it. */
	private siftVisible(viewer: Viewer, schema: Schema, old: Subject, change: Change, sight: Sight): Sifted {
		if (change.op === Op.Patch) return this.siftPatch(viewer, shapeOf(schema, old.value), old, change, sight);
		if (change.op === Op.Remove) return $tuple(change, isPersonal(schema) ? change : undefined);
		const outcome = this.outcomeOf(schema, old, change);
		const fresh = survey(viewer, schema, outcome);
		const before = restrict(schema, old.value, sight);
		const found = findChange(publicSchemaOf(schema), before, restrict(schema, outcome.value, fresh), undefined);
		if (found !== undefined && !sight.isEmpty()) viewer.mayHaveLost = true;
		const seen = isPersonal(schema) ? replacement(outcome.value !== undefined ? fresh : undefined) : undefined;
		return $tuple(found !== undefined ? { ...found, before } : undefined, seen);
	}

	private siftPatch(viewer: Viewer, shape: Schema, old: Subject, patch: Change, sight: Sight): Sifted {
		if (!hidesParts(shape)) return $tuple(patch, undefined);
		const [sentParts, seenParts] = [new Array<Change>(), new Array<Change>()];
		for (const change of patch.parts!) {
			const [sent, seen] = this.siftPart(viewer, shape, old, change, sight);
			add(sentParts, change.key, sent);
			add(seenParts, change.key, seen);
		}
		const named = shape.kind === "map" && ruleOf(shape.item) !== undefined ? (sight as Entries) : undefined;
		// As a path, it is never sent as the whole table, which has the hidden parts too.
		const sent: Change | undefined = sentParts.isEmpty()
			? undefined
			: { op: Op.Patch, parts: sentParts, isPath: true, named };
		const seen: Change | undefined = seenParts.isEmpty() ? undefined : { op: Op.Patch, parts: seenParts };
		return $tuple(sent, seen);
	}

	private siftPart(viewer: Viewer, shape: Schema, parent: Subject, change: Change, sight: Sight): Sifted {
		const key = change.key;
		const schema = partOf(shape, key)!;
		if (change.op === Op.Splice) return this.siftSplice(viewer, schema, change);
		if (!mayHide(schema)) {
			const isTouch = change.op === Op.Replace && change.value === (parent.value as Entries).get(key);
			return $tuple(isTouch ? undefined : change, undefined);
		}
		const rule = ruleOf(schema);
		if (rule === NEVER) return $tuple(undefined, undefined);
		const old = partSubject(parent, key);
		const had = sight.get(key);
		if (rule === undefined) return this.siftVisible(viewer, schema, old, change, had ?? NO_SIGHT);

		this.isPersonal = true;
		const outcome = this.outcomeOf(schema, old, change);
		if (outcome.value === undefined || !allows(viewer, rule, shape, key, outcome)) {
			if (had === undefined) return $tuple(undefined, undefined);
			viewer.mayHaveLost = true;
			const removal: Change = hasFields(shape) ? replacement(undefined) : { op: Op.Remove };
			return $tuple(removal, removal);
		}
		if (had !== undefined) return this.siftVisible(viewer, schema, old, change, had);
		const gained = survey(viewer, schema, outcome);
		return $tuple(replacement(restrict(schema, outcome.value, gained)), replacement(gained));
	}

	private siftSplice(viewer: Viewer, item: Schema, splice: Change): Sifted {
		const [items, sights]: Entries[] = [new Map(), new Map()];
		const added = this.outcomeOf(item, { value: undefined, memo: {} }, splice);
		for (const [position, value] of added.value as Entries) {
			const sight = survey(viewer, item, partSubject(added, position));
			items.set(position, restrict(item, value, sight));
			sights.set(position, sight);
		}
		const withItems = (list: Entries): Change =>
			spliceOf(splice.key as number, splice.removed!, splice.added!, list);
		return $tuple(withItems(items), isPersonal(item) ? withItems(sights) : undefined);
	}
}
