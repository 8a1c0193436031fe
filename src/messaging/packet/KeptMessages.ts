import { type Allowance, createAllowance, KEPT_BOUND, mayKeep, shareUsed } from "../../transport/Allowance";
import { runInThread } from "../../transport/runInThread";
import { onPeerRemoved } from "../../transport/server/peers";

interface Kept {
	readonly arrival: number;
	readonly read: () => unknown;
	readonly player?: Player;
}

export interface Recipient {
	readonly name: string;
	readonly isListening: () => boolean;
	readonly notify: (value: unknown, player?: Player) => void;
	readonly onEmptied: () => void;
}

// A server never listens to the packets that it only sends, so a client could otherwise fill every one of them.
const MOST_SHARES_FOR_A_PLAYER = 4;

const keeping = new Set<KeptMessages>();
let arrivals = 0;
let isHandOverDue = false;

onPeerRemoved.push((player) => keeping.forEach((kept) => kept.forget(player)));

function oldestWithListener(): KeptMessages | undefined {
	let oldest: KeptMessages | undefined;
	for (const kept of keeping) {
		if (kept.recipient.isListening() && kept.firstArrival() < (oldest?.firstArrival() ?? math.huge)) oldest = kept;
	}
	return oldest;
}

// One at a time, since a `listenOnce` or `wait` takes one message and leaves the rest for the next listener.
function handOver(): void {
	for (let kept = oldestWithListener(); kept !== undefined; kept = oldestWithListener()) kept.handOverFirst();
	isHandOverDue = false;
}

/** Deferred, so that `listen` returns first, and packets that a script listens to in turn get theirs in the order sent. */
export function handOverSoon(): void {
	if (isHandOverDue) return;
	isHandOverDue = true;
	task.defer(handOver);
}

/** The reliable messages of one packet that came before its first listener, and any that queue behind them. */
export class KeptMessages {
	private queue = new Array<Kept>();
	private head = 0;
	/** For each sender, so that one client cannot crowd out another's messages. */
	private readonly allowances = new Map<unknown, Allowance>();

	public constructor(public readonly recipient: Recipient) {}

	public isEmpty(): boolean {
		return this.queue.isEmpty();
	}

	public firstArrival(): number {
		return this.isEmpty() ? math.huge : this.queue[this.head].arrival;
	}

	public add(read: Kept["read"], player: Player | undefined, bytes: number): void {
		const allowance = this.allowances.get(player ?? this) ?? createAllowance();
		if (allowance.isExceeded) return;
		this.allowances.set(player ?? this, allowance);
		keeping.add(this);
		const warnOfLoss = (bound: string): void => {
			const sender = player?.Name ?? "the server";
			warn(
				`Bytelane: ${this.recipient.name} keeps arriving from ${sender}, but has no listener. Past ${bound} it is dropped.`,
			);
		};
		if (player !== undefined && this.sharesUsedBy(player) >= MOST_SHARES_FOR_A_PLAYER) {
			allowance.isExceeded = true;
			warnOfLoss(`${MOST_SHARES_FOR_A_PLAYER} times ${KEPT_BOUND}, over all such packets,`);
		} else if (mayKeep(allowance, bytes, () => warnOfLoss(KEPT_BOUND))) {
			arrivals += 1;
			this.queue.push({ arrival: arrivals, read, player });
		}
	}

	public handOverFirst(): void {
		const { read, player } = this.queue[this.head];
		this.head += 1;
		if (this.head === this.queue.size()) this.clear();
		runInThread(() => this.recipient.notify(read(), player));
	}

	public forget(player: Player): void {
		if (!this.allowances.delete(player)) return;
		this.queue = this.queue.filter((kept, index) => index >= this.head && kept.player !== player);
		this.head = 0;
		if (this.allowances.isEmpty()) keeping.delete(this);
		if (this.isEmpty()) this.recipient.onEmptied();
	}

	private clear(): void {
		this.queue = [];
		this.head = 0;
		this.allowances.clear();
		keeping.delete(this);
		this.recipient.onEmptied();
	}

	private sharesUsedBy(player: Player): number {
		let shares = 0;
		for (const { allowances } of keeping) {
			const allowance = allowances.get(player);
			if (allowance !== undefined) shares += shareUsed(allowance);
		}
		return shares;
	}
}
