//!native
//!optimize 2
import { handOverSoon, type Waiting, waiting } from "../../messaging/handOver";
import { hasMiddleware, passesMiddleware } from "../../messaging/middleware";
import { KeptMessages } from "../../messaging/packet/KeptMessages";
import { runInThread } from "../../scheduling/runInThread";
import { type KeptMessage, runToEnd } from "../../transport";
import type { Values } from "./Way";

export type Deliver = (values: Values, player?: Player) => void;

interface Listener {
	/** Roblox's own, so that it ends when the listener's script or the remote is destroyed. Nothing tells us of that. */
	readonly connection: RBXScriptConnection;
	readonly isOnce: boolean;
	readonly deliver: Deliver;
}

declare function unpack(values: Values, first: number, last: number): unknown;

/** Takes one remote event's messages to its listeners. As Roblox does, it keeps reliable ones whenever it has none. */
export class EventInbox implements Waiting {
	/** Called when `isKeeping` or `soleListener` may have changed. */
	public onChange = (): void => {};
	/** Replaced rather than changed, so that a delivery under way keeps the list that it began with. */
	private listeners: readonly Listener[] = [];
	private readonly kept: KeptMessages;

	public constructor(
		private readonly label: string,
		private keepsMessages: boolean,
	) {
		this.kept = new KeptMessages(label, "has no listener", () => this.noteChange());
	}

	/** @param count How many values `callback` is given, where types say so. */
	public connect(
		callback: Callback,
		count: number | undefined,
		connection: RBXScriptConnection,
		isOnce: boolean,
	): void {
		const deliver: Deliver = (values, player) => {
			if (!connection.Connected) return this.receive(values, player);
			if (isOnce) connection.Disconnect();
			if (player === undefined) callback(unpack(values, 1, count ?? values.n!));
			else callback(player, unpack(values, 1, count ?? values.n!));
		};
		this.dropDisconnected();
		this.listeners = [...this.listeners, { connection, isOnce, deliver }];
		this.noteChange();
	}

	public isKeeping(): boolean {
		return this.keepsMessages && (this.listeners.isEmpty() || this.kept.first() !== undefined);
	}

	/** In the usual case, one lasting listener and nothing else, the transport can call that listener itself. */
	public soleListener(): Deliver | undefined {
		const [first, second] = [this.listeners[0], this.listeners[1]] as Array<Listener | undefined>;
		const isSole = first?.isOnce === false && second === undefined && !this.isKeeping() && !hasMiddleware();
		return isSole ? first.deliver : undefined;
	}

	public receive(values: Values, player?: Player): void {
		this.receiveKept({ read: () => values, bytes: 0 }, player);
	}

	public receiveKept(message: KeptMessage, player?: Player): void {
		if (this.hasListener() && this.kept.first() === undefined) return this.notify(message.read() as Values, player);
		if (!this.keepsMessages) return;
		this.kept.add(message, player);
		this.noteChange();
	}

	public firstReady(): number {
		return this.hasListener() ? (this.kept.first()?.order ?? math.huge) : math.huge;
	}

	public handOverFirst(): void {
		const { message, player } = this.kept.takeFirst();
		runInThread(() => this.notify(message.read() as Values, player));
	}

	/** For a remote that has been destroyed. */
	public close(): void {
		[this.keepsMessages, this.listeners] = [false, []];
		this.kept.takeAll();
	}

	private dropDisconnected(): void {
		if (this.listeners.every(({ connection }) => connection.Connected)) return;
		this.listeners = this.listeners.filter(({ connection }) => connection.Connected);
		this.onChange();
	}

	private hasListener(): boolean {
		this.dropDisconnected();
		return !this.listeners.isEmpty();
	}

	private notify(values: Values, player: Player | undefined): void {
		if (!passesMiddleware(this.label, values, player)) return;
		const listeners = this.listeners;
		let position = 0;
		runToEnd(() => {
			while (position < listeners.size()) {
				const { connection, deliver } = listeners[position++];
				if (connection.Connected) runInThread(deliver, values, player);
			}
		});
	}

	private noteChange(): void {
		const hasKept = this.kept.first() !== undefined;
		if (hasKept) waiting.add(this);
		else waiting.delete(this);
		this.onChange();
		if (hasKept && !this.listeners.isEmpty()) handOverSoon();
	}
}
