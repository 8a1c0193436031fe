//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { Channel } from "../../../transport";
import { beforeFlush, isPresent, onPlayerNeedsState, onPlayerRemoved, report } from "../../../transport/server";
import type { Layout } from "../values/Layout";
import { createChannels } from "../wire/createChannels";
import { acknowledge } from "./acknowledge";
import { planBudget } from "./Budget";
import { isEmpty } from "./Directory";
import type { Point } from "./Entity";
import { findBehind } from "./findBehind";
import { countFocusMoves } from "./focus";
import { mustLookAgain, reconsider, updateInterest } from "./interest";
import { packChanges } from "./packChanges";
import { createPurse, refill } from "./Purse";
import { sendReset } from "./rosterParts";
import type { Round } from "./Round";
import { clearRowCache, createRowCache } from "./RowCache";
import { sendChanges } from "./sendChanges";
import { sendRoster } from "./sendRoster";
import { maySendChanges } from "./silence";
import { closeTick, createStore, endFrame, type Store } from "./Store";
import { createViewer, hasRoster, type Viewer } from "./Viewer";

/** Gives each subscribed player a turn in every round that has something for them, spread over the round's frames. */
export class EntityServer {
	public readonly store: Store;
	public readonly channels: readonly Channel[];
	private readonly focuses = new Map<Player, Point>();
	private readonly round: Round;
	private readonly viewers = new Map<Player, Viewer>();
	/** In the order of their turns, which keeps each player's messages evenly spaced. */
	private readonly players = new Array<Player>();
	/** Up to this round all players take their turns. After it only the restless do, so an idle set costs nothing. */
	private busyUntil = 0;
	private readonly restless = new Set<Player>();
	/** Those whose budget binds. They take their turn in whichever frame it has the bytes. */
	private readonly short = new Set<Player>();
	private focusMoves = 0;
	private turnsTaken = 0;
	private sinceRound = 0;

	public constructor(
		private readonly layout: Layout,
		firstId: number,
	) {
		const [reliable, unreliable] = createChannels(
			layout.name,
			firstId,
			(message, player) => this.subscribe(player!, message),
			(message, player) => this.acknowledge(player!, message),
		);
		const store = createStore(layout, (record) => {
			this.busyUntil = this.round.number + 1;
			// The round under way sends an older value, which the entity had while it was hidden or far away.
			for (const [, viewer] of this.viewers) reconsider(this.round, viewer, record, this.round.number);
		});
		const [rows, budget] = [createRowCache(), planBudget(layout.bytesPerSecond, layout.rate)];
		this.round = { number: 1, tick: 0, lastTick: 0, changed: [], store, rows, budget, reliable, unreliable };
		this.store = store;
		this.channels = [reliable, unreliable];
	}

	public start(): void {
		beforeFlush((deltaTime) => this.step(deltaTime));
		onPlayerNeedsState((player) => {
			const viewer = this.viewers.get(player);
			if (viewer !== undefined) this.admit(createViewer(viewer));
		});
		onPlayerRemoved((player) => this.forget(player));
	}

	public setFocus(player: Player, focus: Point | undefined): void {
		if (focus !== undefined) this.focuses.set(player, focus);
		else this.focuses.delete(player);
		if (this.viewers.has(player) && this.followsFocuses()) this.restless.add(player);
	}

	private followsFocuses(): boolean {
		return this.store.grid !== false && !isEmpty(this.store.directory);
	}

	private admit(viewer: Viewer): void {
		this.viewers.set(viewer.player, viewer);
		this.restless.add(viewer.player);
	}

	private subscribe(player: Player, { bytes, referenceCount }: Encoded): void {
		if (buffer.len(bytes) > 0 || referenceCount > 0 || this.viewers.has(player)) {
			return report(player, "direction", this.layout.name, "only the server sends it");
		}
		if (!isPresent(player)) return;
		this.admit(createViewer({ player, version: 0, sequence: 0, purse: createPurse(player, this.round.budget) }));
		this.players.push(player);
	}

	private acknowledge(player: Player, { bytes }: Encoded): void {
		const viewer = this.viewers.get(player);
		const fault =
			viewer !== undefined ? acknowledge(this.round, viewer, bytes) : "it acknowledges what was never sent";
		if (fault !== undefined) report(player, "malformed", this.layout.name, fault);
	}

	private forget(player: Player): void {
		this.focuses.delete(player);
		this.restless.delete(player);
		this.short.delete(player);
		for (const [, audience] of this.store.audiences) audience.players.delete(player);
		if (!this.viewers.delete(player)) return;
		const index = this.players.indexOf(player);
		this.players.remove(index);
		if (index < this.turnsTaken) this.turnsTaken -= 1;
	}

	private step(deltaTime: number): void {
		const interval = 1 / this.layout.rate;
		this.sinceRound += deltaTime;
		endFrame(this.store);
		// A round starts in the frame that is nearest to its time. After a long frame, none is made up for.
		if (this.sinceRound + deltaTime / 2 >= interval) {
			this.takeTurns(1);
			this.sinceRound = this.sinceRound < interval * 1.5 ? this.sinceRound - interval : 0;
			this.beginRound(interval);
		}
		this.takeTurns((this.sinceRound + deltaTime) / interval);
		for (const player of this.short) this.takeTurn(player);
	}

	private beginRound(interval: number): void {
		const { round, store } = this;
		this.turnsTaken = 0;
		round.number += 1;
		round.lastTick = round.tick;
		round.changed = closeTick(store);
		round.tick = store.tick;
		clearRowCache(round.rows);
		const focusMoves = this.followsFocuses() ? countFocusMoves(interval * 0.9) : this.focusMoves;
		if (!round.changed.isEmpty() || focusMoves !== this.focusMoves) this.busyUntil = round.number;
		this.focusMoves = focusMoves;
	}

	/** Takes turns until `share` of the players have had theirs. */
	private takeTurns(share: number): void {
		const { players, restless } = this;
		const [first, isBusy] = [this.turnsTaken, this.round.number <= this.busyUntil];
		this.turnsTaken = math.clamp(math.ceil(players.size() * share), first, players.size());
		if (!isBusy && restless.isEmpty()) return;
		for (const index of $range(first, this.turnsTaken - 1)) {
			if (isBusy || restless.has(players[index])) this.takeTurn(players[index]);
		}
	}

	private takeTurn(player: Player): void {
		const round = this.round;
		const viewer = this.viewers.get(player)!;
		const purse = viewer.purse;
		if (viewer.turnIn === round.number || !isPresent(player)) return;
		if (refill(purse, round.budget, os.clock())) this.send(viewer);
		if (purse.shortOf > 0) this.short.add(player);
		else this.short.delete(player);
		const isUpToDate = viewer.behindAt === round.tick && viewer.behind?.isEmpty() && !hasRoster(viewer);
		if (isUpToDate && purse.shortOf === 0 && !mustLookAgain(round, viewer)) this.restless.delete(player);
		else this.restless.add(player);
	}

	private send(viewer: Viewer): void {
		const round = this.round;
		viewer.turnIn = round.number;
		updateInterest(round, viewer, this.focuses.get(viewer.player));
		if (viewer.needsReset) sendReset(round, viewer);
		if (!maySendChanges(round, viewer)) return sendRoster(round, viewer, 0);
		findBehind(round, viewer);
		const changes = packChanges(round, viewer, viewer.behind);
		// When there is too little for both, additions and changes get half each.
		sendRoster(round, viewer, math.min(changes.bytes, viewer.purse.tokens / 2));
		sendChanges(round, viewer, changes);
	}
}
