import { borrowList } from "../../codec/stream/lists";
import { type Allowance, createAllowance, KEPT_BOUND, mayKeep } from "../../transport/Allowance";
import type { Channel } from "../../transport/Channel";
import { currentMessageBytes, dispatch, enqueue, type Sink } from "../../transport/dispatch";
import { runInThread } from "../../transport/runInThread";
import { onPeerRemoved } from "../../transport/server/peers";
import { Listeners } from "../Listeners";
import { hasMiddleware, onMiddlewareChange, passesMiddleware } from "../middleware";

/** A reliable message that came before its packet had a listener. */
interface Kept {
	readonly inbox: PacketInbox;
	readonly arrival: number;
	readonly value: unknown;
	readonly player?: Player;
	readonly bytes: number;
}

const keeping = new Set<PacketInbox>();
let arrivals = 0;
let isHandOverDue = false;

const keptSink: Sink = { deliver: (kept) => (kept as Kept).inbox.redeliver(kept as Kept) };

// Deferred, so that `listen` returns first, and packets that a script listens to in turn get theirs in the order sent.
function handOver(): void {
	isHandOverDue = false;
	const due = new Array<Kept>();
	for (const inbox of keeping)
		if (!inbox.listeners.current.isEmpty()) for (const kept of inbox.takeKept()) due.push(kept);
	due.sort((first, second) => first.arrival < second.arrival);
	const values = borrowList();
	due.forEach((kept, index) => (values[index + 1] = kept));
	enqueue(keptSink, values, due.size(), 0);
	dispatch();
}

onPeerRemoved.push((player) => keeping.forEach((inbox) => inbox.forget(player)));

/** Takes a packet's messages to its listeners, and keeps reliable ones until it has the first. */
export class PacketInbox {
	public readonly listeners: Listeners;
	private isAwaitingListener: boolean;
	private kept = new Array<Kept>();
	/** For each sender, so that one client cannot crowd out another's messages. */
	private readonly allowances = new Map<unknown, Allowance>();

	public constructor(private readonly channel: Channel) {
		this.isAwaitingListener = channel.reliability === "reliable";
		this.listeners = new Listeners(channel.name, () => this.reroute());
		onMiddlewareChange.push(() => this.reroute());
		this.reroute();
	}

	public takeKept(): Kept[] {
		const kept = this.kept;
		this.kept = [];
		this.allowances.clear();
		keeping.delete(this);
		this.reroute();
		return kept;
	}

	/** A `listenOnce` or `wait` takes one kept message, and the rest stay for the next listener. */
	public redeliver(kept: Kept): void {
		if (this.listeners.current.isEmpty() || !this.kept.isEmpty()) this.keep(kept);
		else this.notify(kept.value, kept.player);
	}

	public forget(player: Player): void {
		if (!this.allowances.delete(player)) return;
		this.kept = this.kept.filter((kept) => kept.player !== player);
		this.reroute();
	}

	private readonly deliver = (value: unknown, player?: Player): void => {
		if (!this.isAwaitingListener && this.kept.isEmpty()) return this.notify(value, player);
		arrivals += 1;
		this.keep({ inbox: this, arrival: arrivals, value, player, bytes: currentMessageBytes() });
	};

	private notify(value: unknown, player?: Player): void {
		if (!passesMiddleware(this.channel.name, value, player)) return;
		for (const listener of this.listeners.current) {
			if (this.listeners.take(listener)) runInThread(listener.callback, value, player);
		}
	}

	private keep(kept: Kept): void {
		const sender = kept.player ?? this;
		const allowance = this.allowances.get(sender) ?? createAllowance();
		this.allowances.set(sender, allowance);
		const onExceeded = (): void =>
			warn(
				`Bytelane: ${this.channel.name} keeps arriving, but has no listener. Past ${KEPT_BOUND} it is dropped.`,
			);
		if (!mayKeep(allowance, kept.bytes, onExceeded)) return;
		this.kept.push(kept);
		keeping.add(this);
		this.reroute();
	}

	/** In the usual case, one lasting listener and nothing else, the dispatcher calls that listener itself. */
	private reroute(): void {
		const current = this.listeners.current;
		if (!current.isEmpty()) this.isAwaitingListener = false;
		const isDirect =
			current.size() === 1 && current[0].mode === "always" && this.kept.isEmpty() && !hasMiddleware();
		this.channel.deliver = isDirect ? current[0].callback : this.deliver;
		if (!current.isEmpty() && !this.kept.isEmpty() && !isHandOverDue) {
			isHandOverDue = true;
			task.defer(handOver);
		}
	}
}
