//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import { readFailure } from "../../../codec/stream/Reader";
import { type Channel, limits } from "../../../transport";
import { beforeFlush, isPresent, onPlayerNeedsState, onPlayerRemoved, report } from "../../../transport/server";
import type { ServerApi } from "../types";
import type { Layout } from "../values/Layout";
import { type BitReader, createBitReader, takeBits } from "../wire/bits";
import { createChannels } from "../wire/createChannels";
import { Request } from "../wire/messages";
import { acknowledge } from "./acknowledge";
import { planBudget } from "./Budget";
import { isEmpty } from "./Directory";
import type { Point } from "./Entity";
import { findBehind } from "./findBehind";
import { countFocusMoves } from "./focus";
import { mustLookAgain, reconsider, seeOff, updateInterest } from "./interest";
import { judgeMove } from "./judgeMove";
import { releaseAll } from "./owners";
import { packChanges } from "./packChanges";
import { createPurse, refill } from "./Purse";
import { readMoves } from "./readMoves";
import { sendReset } from "./rosterParts";
import type { Round } from "./Round";
import { clearRowCache, createRowCache } from "./RowCache";
import { sendChanges } from "./sendChanges";
import { sendInstances, takeInstanceRequest } from "./sendInstances";
import { sendRoster } from "./sendRoster";
import { serverApi } from "./serverApi";
import { Shortage } from "./Shortage";
import { maySendChanges } from "./silence";
import { closeTick, createStore, endFrame, type Store } from "./Store";
import { createViewer, hasQuestions, hasRoster, type Viewer } from "./Viewer";

/** Gives each subscribed player a turn in every round that has something for them, spread over the round's frames. */
export class EntityServer {
	private readonly store: Store;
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
	private readonly shortage = new Shortage();
	private focusMoves = 0;
	private turnsTaken = 0;
	private sinceRound = 0;

	public constructor(
		private readonly layout: Layout,
		firstId: number,
	) {
		this.channels = createChannels(
			layout,
			firstId,
			(message, player) => this.receiveRequest(player!, message),
			(message, player) => this.acknowledge(player!, message),
			(message, player) => this.receiveMoves(player!, createBitReader(message), message),
		);
		const [reliable, unreliable] = this.channels;
		const store = createStore(layout, {
			reconsider: (record) => {
				this.busyUntil = this.round.number + 1;
				// The round under way sends an older value, which the entity had while it was hidden or far away.
				for (const [, viewer] of this.viewers) reconsider(this.round, viewer, record, this.round.number);
			},
			remove: (entity) => {
				this.busyUntil = this.round.number + 1;
				for (const [, viewer] of this.viewers) seeOff(this.round, viewer, entity);
			},
		});
		const [rows, budget] = [
			createRowCache(),
			planBudget(math.min(layout.bytesPerSecond, limits.entityBytesPerSecond), layout.rate),
		];
		this.round = { number: 1, tick: 0, lastTick: 0, changed: [], store, rows, budget, reliable, unreliable };
		this.store = store;
	}

	public start(): void {
		beforeFlush((deltaTime) => this.step(deltaTime));
		onPlayerNeedsState((player) => {
			const viewer = this.viewers.get(player);
			if (viewer !== undefined) this.admit(createViewer(viewer));
		});
		onPlayerRemoved((player) => this.forget(player));
	}

	public api(): ServerApi {
		return serverApi(this.store, (player, focus) => this.setFocus(player, focus));
	}

	private setFocus(player: Player, focus: Point | undefined): void {
		if (focus !== undefined) this.focuses.set(player, focus);
		else this.focuses.delete(player);
		if (this.viewers.has(player) && this.followsFocuses()) this.restless.add(player);
	}

	private followsFocuses(): boolean {
		return this.store.grid !== false && !isEmpty(this.store.directory);
	}

	private admit(viewer: Viewer): void {
		this.shortage.forget(viewer.player);
		this.viewers.set(viewer.player, viewer);
		this.restless.add(viewer.player);
	}

	private subscribe(player: Player): void {
		if (!isPresent(player)) return;
		this.admit(createViewer({ player, version: 0, sequence: 0, purse: createPurse(player, this.round.budget) }));
		this.players.push(player);
	}

	private receiveRequest(player: Player, message: Encoded): void {
		const [viewer, reader] = [this.viewers.get(player), createBitReader(message)];
		const kind = buffer.len(message.bytes) > 0 ? takeBits(reader, 8) : undefined;
		if (kind === undefined && message.referenceCount === 0 && viewer === undefined) return this.subscribe(player);
		if (kind === Request.Moves && this.layout.owned !== undefined)
			return this.receiveMoves(player, reader, message);
		if (kind !== Request.Instances || viewer === undefined) {
			return report(player, "direction", this.layout.name, "only the server sends it");
		}
		const [ok, raised] = pcall(takeInstanceRequest, this.round, viewer, reader, message);
		if (!ok) report(player, "malformed", this.layout.name, readFailure(raised));
		if (hasQuestions(viewer)) this.restless.add(player);
	}

	private receiveMoves(player: Player, reader: BitReader, message: Encoded): void {
		const viewer = this.viewers.get(player);
		if (viewer === undefined) return report(player, "malformed", this.layout.name, "it moves what was never sent");
		const [ok, proposals] = pcall(readMoves, this.round, viewer, reader, message);
		if (!ok) return report(player, "malformed", this.layout.name, readFailure(proposals));
		for (const proposal of proposals) judgeMove(this.store, proposal);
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
		this.shortage.forget(player);
		releaseAll(this.store, player);
		for (const [, audience] of this.store.audiences) audience.players.delete(player);
		if (!this.viewers.delete(player)) return;
		const index = this.players.indexOf(player);
		this.players.remove(index);
		if (index < this.turnsTaken) this.turnsTaken -= 1;
	}

	private step(deltaTime: number): void {
		const interval = 1 / this.layout.rate;
		this.sinceRound += deltaTime;
		endFrame(this.store, deltaTime);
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
		const bytesPerSecond = math.min(this.layout.bytesPerSecond, limits.entityBytesPerSecond);
		if (bytesPerSecond !== round.budget.bytesPerSecond) round.budget = planBudget(bytesPerSecond, this.layout.rate);
		this.shortage.measure(round);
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
		if (refill(purse, round.budget, os.clock(), round.number >= viewer.slowUntil)) this.send(viewer);
		if (purse.shortOf > 0) this.short.add(player);
		else this.short.delete(player);
		const isUpToDate = viewer.behindAt === round.tick && viewer.behind?.isEmpty() && !hasRoster(viewer);
		if (isUpToDate && purse.shortOf === 0 && !hasQuestions(viewer) && !mustLookAgain(round, viewer))
			this.restless.delete(player);
		else this.restless.add(player);
	}

	private send(viewer: Viewer): void {
		const round = this.round;
		viewer.turnIn = round.number;
		updateInterest(round, viewer, this.focuses.get(viewer.player));
		if (viewer.needsReset) sendReset(round, viewer);
		if (hasQuestions(viewer)) sendInstances(round, viewer);
		if (!maySendChanges(round, viewer)) return sendRoster(round, viewer, 0);
		findBehind(round, viewer);
		const changes = packChanges(round, viewer, viewer.behind);
		// When there is too little for both, additions and changes get half each.
		sendRoster(round, viewer, math.min(changes.bytes, viewer.purse.tokens / 2));
		sendChanges(round, viewer, changes);
		if (viewer.caughtUpIn !== round.number) this.shortage.note(round, viewer);
	}
}
