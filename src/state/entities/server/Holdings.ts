import type { Blob } from "../values/Blob";

/** An Instance that is in some entity's newest value. */
interface Holding {
	readonly instance: Instance;
	readonly number: number;
	/** How often each entity holds it, by record. */
	readonly holders: Map<buffer, number>;
}

/** Numbers a set's Instances for as long as they are in use, so that a client can ask for one that it could not see. */
export class Holdings {
	public readonly byInstance = new Map<unknown, Holding>();
	public readonly byNumber = new Map<number, Holding>();
	private lastNumber = 0;

	/** Notes that an entity has a new blob, and gives the blob its numbers. */
	public hold(record: buffer, { encoded }: Blob): void {
		if (encoded.referenceCount === 0) return;
		const numbers = table.create(encoded.referenceCount, 0);
		for (const position of $range(1, encoded.referenceCount)) {
			const instance = encoded.references[position];
			if (!typeIs(instance, "Instance")) continue;
			const holding = this.byInstance.get(instance) ?? {
				instance,
				number: ++this.lastNumber,
				holders: new Map(),
			};
			this.byInstance.set(instance, holding);
			this.byNumber.set(holding.number, holding);
			holding.holders.set(record, (holding.holders.get(record) ?? 0) + 1);
			numbers[position - 1] = holding.number;
		}
		encoded.numbers = numbers;
	}

	public release(record: buffer, { encoded }: Blob): void {
		for (const number of encoded.numbers ?? []) {
			if (number === 0) continue;
			const { instance, holders } = this.byNumber.get(number)!;
			if (holders.get(record)! > 1) holders.set(record, holders.get(record)! - 1);
			else holders.delete(record);
			if (!holders.isEmpty()) continue;
			this.byNumber.delete(number);
			this.byInstance.delete(instance);
		}
	}
}
