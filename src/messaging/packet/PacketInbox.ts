import { runInThread } from "../../scheduling/runInThread";
import { type KeptMessage, type Receiver, runToEnd } from "../../transport";
import { handOverSoon, type Waiting, waiting } from "../handOver";
import { Listeners } from "../Listeners";
import { hasMiddleware, onMiddlewareChange, passesMiddleware } from "../middleware";
import { KeptMessages } from "./KeptMessages";

/** Takes a packet's messages to its listeners and to `poll`, and keeps reliable ones until it has either. */
export class PacketInbox implements Waiting {
	public readonly receiver: Writable<Receiver> = { deliver: () => {}, keeper: false };
	public readonly listeners: Listeners;
	private readonly kept: KeptMessages;
	private polled?: KeptMessages;
	/** Until then reliable messages are kept. A `wait` counts only once it has had one, as it may be cancelled. */
	private hasBeenHeard: boolean;

	public constructor(
		private readonly name: string,
		isReliable: boolean,
	) {
		this.hasBeenHeard = !isReliable;
		this.listeners = new Listeners(name, () => this.reroute());
		this.kept = new KeptMessages(name, "has no listener", () => this.reroute());
		onMiddlewareChange.push(() => this.reroute());
		this.reroute();
	}

	public firstReady(): number {
		return this.listeners.hasAny() ? (this.kept.first()?.order ?? math.huge) : math.huge;
	}

	public handOverFirst(): void {
		this.hasBeenHeard = true;
		const { message, player } = this.kept.takeFirst();
		runInThread(() => this.notify(message.read(), player, message));
	}

	public poll(): () => LuaTuple<[unknown?, Player?]> {
		if (this.polled === undefined) {
			this.polled = new KeptMessages(this.name, "is no longer polled");
			this.reroute();
		}
		while (this.kept.first() !== undefined) this.handOverFirst();
		const taken = this.polled.takeAll();
		let position = 0;
		return () => {
			if (position === taken.size()) return $tuple();
			const { message, player } = taken[position++];
			// A nil would end the loop.
			return $tuple(message.read() ?? false, player);
		};
	}

	private readonly keeper = {
		deliver: (message: KeptMessage, player?: Player): void => {
			if (this.polled === undefined || this.kept.first() !== undefined) {
				this.kept.add(message, player);
				// An earlier message of the same batch may have brought a listener.
				this.reroute();
			} else if (hasMiddleware() || !this.listeners.current.isEmpty()) {
				this.notify(message.read(), player, message);
			} else {
				this.polled.add(message, player);
			}
		},
	};

	private readonly deliver = (value: unknown, player?: Player): void => {
		// Dropping a cancelled `wait` may bring the keeper back.
		if (!this.hasBeenHeard) this.hasBeenHeard = this.listeners.hasAny();
		if (this.receiver.keeper !== false) this.keeper.deliver({ read: () => value, bytes: 0 }, player);
		else this.notify(value, player);
	};

	private notify(value: unknown, player: Player | undefined, message?: KeptMessage): void {
		if (!passesMiddleware(this.name, value, player)) return;
		if (message !== undefined) this.polled?.add(message, player);
		const listeners = this.listeners.current;
		let position = 0;
		runToEnd(() => {
			while (position < listeners.size()) {
				const listener = listeners[position++];
				if (this.listeners.take(listener)) runInThread(listener.callback, value, player);
			}
		});
	}

	/** In the usual case, one lasting listener and nothing else, the transport calls that listener itself. */
	private reroute(): void {
		const current = this.listeners.current;
		const hasKept = this.kept.first() !== undefined;
		if (current.some(({ mode }) => mode !== "wait")) this.hasBeenHeard = true;
		const isKeeping = hasKept || this.polled !== undefined || (!this.hasBeenHeard && current.isEmpty());
		const isDirect = current.size() === 1 && current[0].mode === "always" && !isKeeping && !hasMiddleware();
		this.receiver.keeper = isKeeping ? this.keeper : false;
		this.receiver.deliver = isDirect ? current[0].callback : this.deliver;
		if (hasKept) waiting.add(this);
		else waiting.delete(this);
		if (hasKept && !current.isEmpty()) handOverSoon();
	}
}
