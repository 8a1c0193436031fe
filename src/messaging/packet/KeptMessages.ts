import { warnOccasionally, type WarningLog } from "../../scheduling/warnOccasionally";
import {
	type Allowance,
	createAllowance,
	currentSide,
	KEPT_BOUND,
	type KeptMessage,
	mayKeep,
	nextOrder,
	serverHalf,
	shareUsed,
} from "../../transport";

export interface Kept {
	readonly order: number;
	readonly message: KeptMessage;
	readonly player?: Player;
}

// A server never listens to the packets that it only sends, so a client could otherwise fill every one of them.
const MOST_SHARES_FOR_A_PLAYER = 4;

const keeping = new Set<KeptMessages>();
let isForgetting = false;

function forgetLeavers(): void {
	if (!isForgetting) serverHalf().onPlayerRemoved((player) => keeping.forEach((kept) => kept.forget(player)));
	isForgetting = true;
}

/** Messages of one packet that wait for the game to take them, within bounds. */
export class KeptMessages {
	private queue = new Array<Kept>();
	private head = 0;
	/** For each sender, so that one client cannot crowd out another's messages. */
	private readonly allowances = new Map<unknown, Allowance>();
	/** Each poll renews the allowances, and with them the cause for a warning. */
	private readonly warnings: WarningLog = new Map();

	/** @param neglect Why they pile up, for the warning. */
	public constructor(
		private readonly name: string,
		private readonly neglect: string,
		private readonly onEmptied?: () => void,
	) {
		if (currentSide() === "server") forgetLeavers();
	}

	public first(): Kept | undefined {
		return this.queue[this.head];
	}

	public add(message: KeptMessage, player: Player | undefined): void {
		const allowance = this.allowances.get(player ?? this) ?? createAllowance();
		if (allowance.isExceeded) return;
		this.allowances.set(player ?? this, allowance);
		keeping.add(this);
		const warnOfLoss = (bound: string): void => {
			const sender = player?.Name ?? "the server";
			const message = `${this.name} keeps arriving from ${sender}, but ${this.neglect}. Past ${bound} it is dropped.`;
			warnOccasionally(this.warnings, this, message);
		};
		if (player !== undefined && this.sharesUsedBy(player) >= MOST_SHARES_FOR_A_PLAYER) {
			allowance.isExceeded = true;
			warnOfLoss(`${MOST_SHARES_FOR_A_PLAYER} times ${KEPT_BOUND}, over all such packets,`);
		} else if (mayKeep(allowance, message.bytes, () => warnOfLoss(KEPT_BOUND))) {
			this.queue.push({ order: message.order ?? nextOrder(), message, player });
		}
	}

	public takeFirst(): Kept {
		const first = this.queue[this.head];
		this.head += 1;
		if (this.head === this.queue.size()) this.clear();
		return first;
	}

	/** For a queue that `takeFirst` is not used on. */
	public takeAll(): readonly Kept[] {
		const all = this.queue;
		this.clear();
		return all;
	}

	public forget(player: Player): void {
		if (!this.allowances.delete(player)) return;
		this.queue = this.queue.filter((kept, index) => index >= this.head && kept.player !== player);
		this.head = 0;
		if (this.allowances.isEmpty()) keeping.delete(this);
		if (this.queue.isEmpty()) this.onEmptied?.();
	}

	private clear(): void {
		this.queue = [];
		this.head = 0;
		this.allowances.clear();
		keeping.delete(this);
		this.onEmptied?.();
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
