//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { Schema } from "../../../codec/schema/Schema";
import { type Channel, isProfiling } from "../../../transport";
import {
	isPresent,
	listeningPlayers,
	onPlayerNeedsState,
	onPlayerRemoved,
	sendEncoded,
} from "../../../transport/server";
import { type Change, replacement, within } from "../change/Change";
import { findChange } from "../change/findChange";
import { EXPECT_MESSAGE } from "../change/message";
import { keysOf, locate, type Path, valueAt } from "../Path";
import { exportRounded } from "../value/exportValue";
import type { Entries } from "../value/tables";
import { hasPersonalParts, hidesParts, publicSchemaOf } from "../visibility/publicSchema";
import type { Subject } from "../visibility/Sieve";
import { Sights } from "../visibility/Sights";
import { calls } from "../watch/calls";
import { expectInMemo, forkMemo, snapshotAt } from "../watch/snapshots";
import { View } from "../watch/View";
import { Departed } from "./Departed";
import { Holder } from "./Holder";
import { leafMessage } from "./leafMessage";
import { encodeChange, type Place, planSplice, planUpdate, type Splice, type Update } from "./planUpdate";
import { Requests } from "./Requests";
import { type Audience, type Parcel, resendTogether, sendUpdate } from "./sendUpdate";
import { Staging } from "./Staging";
import { isTransacting, type Plan, stage, stagingOf } from "./transaction";

/** A player, or nil for the shared value. */
type Owner = Player | undefined;

/**
 * Holds a property's shared value and overrides, and sends each client the changes to its own. Each change is checked
 * and encoded first, then sent and applied, and observers are called last. One that meets a hidden part, or moves players
 * between values, is made as a transaction.
 */
export class PropertyServer {
	public readonly requests: Requests;
	private readonly name: string;
	private readonly publicSchema: Schema;
	private readonly shared: Holder;
	private readonly overrides = new Map<Player, Holder>();
	private readonly departed: Departed;
	private readonly sharedView: View;
	/** Of the players whose values are observed. */
	private readonly views = new Map<Player, View>();
	/** Nil unless it hides parts. */
	private readonly sights?: Sights;
	/** It never starts in edit mode, where there are no clients. */
	private hasStarted = false;

	public constructor(
		private readonly channel: Channel,
		private readonly schema: Schema,
		initial: unknown,
	) {
		this.name = channel.name;
		this.publicSchema = publicSchemaOf(schema);
		this.shared = new Holder(schema, initial);
		this.departed = new Departed(schema);
		this.sharedView = new View(schema, () => this.shared.value, true);
		this.requests = new Requests(channel, {
			sentTo: (player) => this.sentTo(player),
			sendWhole: (player) => this.sendWhole(player),
		});
		if (hidesParts(schema)) this.sights = new Sights(this.name, schema, (player) => this.requests.revoke(player));
	}

	public start(): void {
		this.hasStarted = true;
		resendTogether(this.channel);
		onPlayerNeedsState((player) => this.sendWhole(player));
		onPlayerRemoved((player) => {
			const override = this.overrides.get(player);
			if (override !== undefined) this.departed.keep(player, override);
			this.overrides.delete(player);
			this.views.delete(player);
			this.sights?.forget(player);
			this.requests.forget(player);
		});
		for (const player of listeningPlayers()) this.sendWhole(player);
	}

	public hasOverride(player: unknown): player is Player {
		return this.overrides.has(player as Player);
	}

	/** A wire value, with what the open transaction has done to it. */
	public read(owner: Owner): unknown {
		const staging = stagingOf(this);
		return staging !== undefined ? staging.read(owner) : this.holderOf(owner).value;
	}

	public get(owner: Owner, path: Path): unknown {
		const holder = isTransacting() ? undefined : this.overrides.get(owner!);
		const whole = holder !== undefined ? holder.value : this.read(owner);
		let schema = path.schema;
		let value: unknown;
		if (schema !== undefined) value = valueAt(path, whole);
		else [schema, value] = locate(this.schema, whole, path);
		return value !== undefined ? exportRounded(schema!, value) : undefined;
	}

	/** A value as observers see it, so without the open transaction. A player who is leaving has no more changes. */
	public viewOf(owner: Owner): View {
		if (owner === undefined) return this.sharedView;
		const isWatched = isPresent(owner);
		const view =
			(isWatched ? this.views.get(owner) : undefined) ??
			new View(this.schema, () => this.holderOf(owner).value, true);
		if (isWatched) this.views.set(owner, view);
		return view;
	}

	public snapshot(owner: Owner, path: Path): unknown {
		const staging = stagingOf(this);
		const draft = staging?.draftOf(owner);
		if (draft === undefined) {
			return this.viewOf(owner !== undefined && staging?.overrides.has(owner) ? undefined : owner).snapshot(path);
		}
		if (draft.memo === undefined) {
			const base = draft === staging!.shared ? undefined : owner;
			const value = this.holderOf(base).value;
			const change = draft.changeFrom(value);
			draft.memo = forkMemo(this.viewOf(base).useMemo());
			if (change !== undefined) expectInMemo(draft.memo, this.schema, value, change);
		}
		return snapshotAt(draft.memo, this.schema, draft.read(), path, true);
	}

	public set(owner: Owner, path: Path, given: unknown): void {
		const isStaged = path.meetsHidden || isTransacting();
		if (!isStaged && this.setLeaf(owner, path, given)) return;
		this.make(owner, planUpdate(this.placeOf(owner, path, isStaged), given), isStaged);
	}

	public splice(owner: Owner, path: Path, splice: Splice): void {
		const isStaged = path.meetsHidden || isTransacting();
		this.make(owner, planSplice(this.placeOf(owner, path, isStaged), splice), isStaged);
	}

	/** Sets the shared value, and gives it to all players. What one who is leaving has is about to be saved, and stays. */
	public setForAll(root: Path, given: unknown): void {
		const owners = new Set<Player>();
		const staged: ReadonlyMap<Player, unknown> = stagingOf(this)?.overrides ?? new Map();
		for (const overrides of [this.overrides, staged]) {
			for (const [player] of overrides) if (isPresent(player)) owners.add(player);
		}
		if (owners.isEmpty()) return this.set(undefined, root, given);
		const update = planUpdate(this.placeOf(undefined, root, true), given);
		stage(this.name, this, (staging) => {
			if (update !== undefined) staging.openDraft(undefined).add(update.change);
			for (const player of owners) staging.overrides.set(player, false);
		});
	}

	public clearFor(player: Player): void {
		stage(this.name, this, (staging) => staging.overrides.set(player, false));
	}

	public refreshVisibility(player: Owner, path: Path): void {
		stage(this.name, this, (staging) => staging.refreshes.push({ player, path }));
	}

	public createStaging(): Staging {
		return new Staging(this.schema, this.shared, (player) => this.overrideOf(player));
	}

	public prepare(staging: Staging): Plan {
		const plan: Plan = { parcels: [], steps: [] };
		const moved = new Set<Player>();
		const clearings = new Array<() => void>();
		for (const [player, draft] of staging.overrides) {
			const override = this.overrideOf(player);
			if (draft === false && override === undefined) continue;
			const old = (override ?? this.shared).value;
			const change =
				draft !== false
					? draft.changeFrom(old)
					: findChange(this.schema, old, staging.read(undefined), undefined);
			moved.add(player);
			this.address(plan, staging, player, player, change);
			if (draft !== false) plan.steps.push(() => this.applyTo(player, change));
			else clearings.push(() => this.dropOverride(player, change));
		}
		if (!staging.refreshes.isEmpty()) {
			for (const [player] of this.overrides)
				if (!moved.has(player)) this.address(plan, staging, player, player, undefined);
		}
		const change = staging.shared?.changeFrom(this.shared.value);
		if (this.hasStarted && (change !== undefined || !staging.refreshes.isEmpty())) {
			this.address(plan, staging, undefined, this.sharers(moved), change);
		}
		// New overrides start from the shared value as it was, and cleared ones get it as it is.
		plan.steps.push(() => this.applyTo(undefined, change));
		for (const clear of clearings) plan.steps.push(clear);
		return plan;
	}

	public announce({ audience }: Parcel): void {
		sendUpdate(this.channel, undefined, undefined, EXPECT_MESSAGE, audience);
	}

	public send({ old, message, audience }: Parcel): void {
		this.sendMessage(old, message, audience);
	}

	private sendMessage(old: unknown, message: Encoded, audience: Audience): void {
		sendUpdate(this.channel, this.publicSchema, old, message, audience);
		if (message.referenceCount > 0) this.requests.noteSent(message, audience);
	}

	/** Adds to a plan what the clients that have an owner's value are told of a change to it. */
	private address(
		plan: Plan,
		{ refreshes }: Staging,
		owner: Owner,
		audience: Audience,
		change: Change | undefined,
	): void {
		if (owner !== undefined && !isPresent(owner)) return;
		if (this.sights !== undefined) {
			const players = typeIs(audience, "Instance") ? [audience] : (audience ?? listeningPlayers());
			this.sights.plan(plan, players, this.subjectOf(owner), change, refreshes);
		} else if (change !== undefined) {
			const old = this.holderOf(owner).value;
			plan.parcels.push({ old, message: encodeChange(this.schema, old, change), audience });
		}
	}

	private subjectOf(owner: Owner): Subject {
		// Without a rule to ask, no snapshot is taken, and a view would only slow later changes down.
		const memo = hasPersonalParts(this.schema) ? this.viewOf(owner).useMemo() : {};
		return { value: this.holderOf(owner).value, memo };
	}

	private sentTo(player: Player): unknown {
		if (this.sights === undefined) return this.holderOf(player).value;
		// Players who share a value share its snapshots too.
		return this.sights.visibleOf(player, this.subjectOf(this.overrides.has(player) ? player : undefined));
	}

	private sendWhole(player: Player): Encoded {
		const message =
			this.sights === undefined
				? this.holderOf(player).wholeMessage()
				: encodeChange(this.publicSchema, undefined, replacement(this.sentTo(player)));
		this.sendMessage(undefined, message, player);
		return message;
	}

	private placeOf(owner: Owner, path: Path, isStaged: boolean): Place {
		return { name: this.name, root: this.schema, value: this.read(owner), path, needsMessage: !isStaged };
	}

	/** Even with no update, a player's value becomes their own. */
	private make(owner: Owner, update: Update | undefined, isStaged: boolean): void {
		if (isStaged) {
			return stage(this.name, this, (staging) => {
				const draft = staging.openDraft(owner);
				if (update !== undefined) draft.add(update.change);
			});
		}
		if (update !== undefined) this.sendTo(owner, this.holderOf(owner), update.message!);
		this.applyTo(owner, update?.change);
		calls.run();
	}

	/** Replaces a number, a string or a boolean by another, if that is all there is to do. Says whether it was. */
	private setLeaf(owner: Owner, path: Path, given: unknown): boolean {
		const kind = type(given);
		if (kind !== "number" && kind !== "string" && kind !== "boolean") return false;
		const holder = owner === undefined ? this.shared : (this.overrides.get(owner) ?? this.departed.recall(owner));
		if (holder === undefined || path.schema === undefined || path.parent === undefined) return false;
		const parent = valueAt(path.parent, holder.value);
		const old = typeIs(parent, "table") ? (parent as Entries).get(path.key) : undefined;
		if (type(old) !== kind) return false;
		const message = old !== given && leafMessage(path, holder.value, old, given);
		if (message === undefined || message === false) return message === false;
		// The transport passes over a player who has left, and the message names no Instance.
		if (owner !== undefined && !isProfiling()) sendEncoded(this.channel, message, owner);
		else this.sendTo(owner, holder, message);
		const isWatched =
			owner === undefined ? this.sharedView.isInUse || !this.views.isEmpty() : this.views.has(owner);
		if (isWatched || !holder.setInPlace(parent as Entries, path.key, given)) {
			this.applyTo(owner, within(keysOf(path), replacement(given)));
			calls.run();
		}
		return true;
	}

	private sendTo(owner: Owner, holder: Holder, message: Encoded): void {
		if (owner === undefined) {
			if (this.hasStarted) this.sendMessage(holder.value, message, this.sharers());
		} else if (isPresent(owner)) {
			this.sendMessage(holder.value, message, owner);
		}
	}

	/** Changes an owner's own value, which a player may not have had, and readies the calls of its observers. */
	private applyTo(owner: Owner, change: Change | undefined): void {
		const holder = owner === undefined ? this.shared : (this.overrideOf(owner) ?? this.createOverride(owner));
		if (change === undefined) return;
		if (owner !== undefined) {
			this.expectFor(owner, holder, change);
		} else {
			this.sharedView.expect(holder.value, change);
			for (const [player] of this.views) if (!this.overrides.has(player)) this.expectFor(player, holder, change);
		}
		holder.apply(change);
	}

	private expectFor(player: Player, holder: Holder, change: Change): void {
		const view = this.views.get(player);
		if (view !== undefined && isPresent(player)) view.expect(holder.value, change);
	}

	private createOverride(player: Player): Holder {
		const holder = this.shared.fork();
		if (isPresent(player)) this.overrides.set(player, holder);
		else this.departed.keep(player, holder);
		return holder;
	}

	/** `change` leads from the override to the shared value. */
	private dropOverride(player: Player, change: Change | undefined): void {
		if (change !== undefined) this.expectFor(player, this.holderOf(player), change);
		this.overrides.delete(player);
		this.departed.forget(player);
	}

	private overrideOf(player: Player): Holder | undefined {
		return this.overrides.get(player) ?? this.departed.recall(player);
	}

	private holderOf(owner: Owner): Holder {
		return (owner !== undefined ? this.overrideOf(owner) : undefined) ?? this.shared;
	}

	/** The players who have the shared value, but for some who are about to leave it. Nil for everyone. */
	private sharers(moved?: ReadonlySet<Player>): Player[] | undefined {
		if (this.overrides.isEmpty() && (moved?.isEmpty() ?? true)) return undefined;
		return listeningPlayers().filter((player) => !this.overrides.has(player) && moved?.has(player) !== true);
	}
}
