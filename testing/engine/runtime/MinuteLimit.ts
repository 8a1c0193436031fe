const MINUTE = 60;

/** Counts what happened in the last 60 seconds, which is the strictest reading of a limit "a minute". */
export class MinuteLimit {
	private readonly moments = new Map<number, number>();
	private readonly amounts = new Map<number, number>();
	private first = 0;
	private afterLast = 0;
	private total = 0;

	hasRoom(now: number, limit: number, amount = 1): boolean {
		while (this.first < this.afterLast && this.moments.get(this.first)! <= now - MINUTE) {
			this.total -= this.amounts.get(this.first)!;
			this.amounts.delete(this.first);
			this.moments.delete(this.first++);
		}
		return this.total + amount <= limit;
	}

	add(now: number, amount = 1): void {
		this.total += amount;
		this.amounts.set(this.afterLast, amount);
		this.moments.set(this.afterLast++, now);
	}
}
