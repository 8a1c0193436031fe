const MAX_PROBLEMS = 20;

/** What a soak did, and what went wrong. */
export class Ledger {
	readonly counts = {
		joins: 0,
		reliable: 0,
		sequenced: 0,
		polled: 0,
		queries: 0,
		wrappedCalls: 0,
		askedHonest: 0,
		askedLeaving: 0,
		askedHostile: 0,
		entityUpdates: 0,
		hostileCalls: 0,
		violations: 0,
	};
	readonly problems = new Array<string>();

	check(holds: boolean, describe: () => string): void {
		if (!holds && this.problems.size() < MAX_PROBLEMS) this.problems.push(describe());
	}
}

/** Numbered reliable messages from one peer to another. */
export class Stream {
	received: number;
	/** What had been sent at the last audit, and so must have arrived by the next. */
	private owed: number;

	constructor(
		private readonly name: string,
		private readonly ledger: Ledger,
		public sent = 0,
	) {
		this.received = sent;
		this.owed = sent;
	}

	send(): number {
		return ++this.sent;
	}

	receive(sequence: number): void {
		const expected = this.received + 1;
		this.ledger.check(sequence === expected, () => `${this.name}: got message ${sequence}, expected ${expected}`);
		this.ledger.counts.reliable += 1;
		this.received = sequence;
	}

	audit(): void {
		this.ledger.check(this.received >= this.owed, () => `${this.name}: message ${this.received + 1} never arrived`);
		this.owed = this.sent;
	}
}
