//!native
//!optimize 2
import type { Encoded } from "../../../codec/encoding";
import type { Schema } from "../../../codec/schema/Schema";
import type { Channel } from "../../../transport";
import { isPresent, listeningPlayers, onPlayerNeedsState, onPlayerRemoved } from "../../../transport/server";
import type { Path } from "../Path";
import { exportRounded } from "../value/exportValue";
import { Calls } from "../watch/Calls";
import { View } from "../watch/View";
import { Departed } from "./Departed";
import { Holder } from "./Holder";
import { planUpdate, type Update } from "./planUpdate";
import { Requests } from "./Requests";
import { type Audience, sendUpdate } from "./sendUpdate";

/**
 * Holds a property's shared value and overrides, and sends each client the changes to its own. Each change is checked
 * and encoded first, then sent and applied, and observers are called last.
 */
export class PropertyServer {
	public readonly view: View;
	public readonly requests: Requests;
	private readonly shared: Holder;
	private readonly overrides = new Map<Player, Holder>();
	private readonly departed: Departed;
	/** Of the players whose values are observed. */
	private readonly views = new Map<Player, View>();
	private readonly calls = new Calls();
	/** It never starts in edit mode, where there are no clients. */
	private hasStarted = false;

	public constructor(
		private readonly channel: Channel,
		private readonly schema: Schema,
		initial: unknown,
	) {
		this.shared = new Holder(schema, initial);
		this.departed = new Departed(schema);
		this.view = this.createView(() => this.shared.value);
		this.requests = new Requests(channel, {
			sentTo: (player) => this.holderFor(player).value,
			sendWhole: (player) => this.sendWhole(player),
		});
	}

	public start(): void {
		this.hasStarted = true;
		onPlayerNeedsState((player) => this.sendWhole(player));
		onPlayerRemoved((player) => {
			this.retire(player);
			this.views.delete(player);
			this.requests.forget(player);
		});
		for (const player of listeningPlayers()) this.sendWhole(player);
	}

	public getFor(player: Player, path: Path): unknown {
		return this.view.copyFrom(this.holderFor(player).value, path);
	}

	/** The value of a player as observers see it. One who has left has no more changes. */
	public viewFor(player: Player): View {
		const view = this.views.get(player) ?? this.createView(() => this.holderFor(player).value);
		if (isPresent(player)) this.views.set(player, view);
		return view;
	}

	public setShared(path: Path, value: unknown, clearsOverrides: boolean): void {
		const update = this.plan(this.shared, path, value);
		if (update !== undefined) {
			if (this.hasStarted) this.send(this.shared, update.message, this.sharers());
			this.view.expect(this.shared.value, update.change);
			for (const [player] of this.views)
				if (!this.overrides.has(player)) this.expectFor(player, this.shared, update);
			this.shared.apply(update.change);
		}
		// What a leaving player has is about to be saved.
		if (clearsOverrides) for (const [player] of this.overrides) if (isPresent(player)) this.dropOverride(player);
		this.calls.run();
	}

	public setFor(player: Player, path: Path, value: unknown): void {
		const override = this.overrideOf(player);
		const holder = override ?? this.shared.fork();
		const update = this.plan(holder, path, value);
		if (update !== undefined) {
			if (isPresent(player)) this.send(holder, update.message, player);
			this.expectFor(player, holder, update);
			holder.apply(update.change);
		}
		if (override === undefined && isPresent(player)) this.overrides.set(player, holder);
		else if (override === undefined) this.departed.keep(player, holder);
		this.calls.run();
	}

	public clearFor(player: Player): void {
		this.departed.forget(player);
		this.dropOverride(player);
		this.calls.run();
	}

	private send(holder: Holder, message: Encoded, audience: Audience): void {
		sendUpdate(this.channel, this.schema, holder.value, message, audience);
		this.requests.noteSent(message, audience);
	}

	private sendWhole(player: Player): Encoded {
		const holder = this.holderFor(player);
		const message = holder.wholeMessage();
		this.send(holder, message, player);
		return message;
	}

	private createView(read: () => unknown): View {
		return new View(this.schema, read, exportRounded, this.calls);
	}

	private plan(holder: Holder, path: Path, value: unknown): Update | undefined {
		return planUpdate(this.channel.name, this.schema, holder.value, path, value);
	}

	private overrideOf(player: Player): Holder | undefined {
		return this.overrides.get(player) ?? this.departed.recall(player);
	}

	private holderFor(player: Player): Holder {
		return this.overrideOf(player) ?? this.shared;
	}

	/** Nil for everyone. */
	private sharers(): Player[] | undefined {
		return this.overrides.isEmpty()
			? undefined
			: listeningPlayers().filter((player) => !this.overrides.has(player));
	}

	private expectFor(player: Player, holder: Holder, { change }: Update): void {
		const view = this.views.get(player);
		if (view !== undefined && isPresent(player)) view.expect(holder.value, change);
	}

	private dropOverride(player: Player): void {
		const override = this.overrides.get(player);
		const update = override !== undefined ? this.shared.updateFrom(override) : undefined;
		if (update !== undefined) {
			this.send(override!, update.message, player);
			this.expectFor(player, override!, update);
		}
		this.overrides.delete(player);
	}

	private retire(player: Player): void {
		const override = this.overrides.get(player);
		this.overrides.delete(player);
		if (override !== undefined) this.departed.keep(player, override);
	}
}
