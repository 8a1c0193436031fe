import type { Clock } from "./Clock";

export interface Timed {
	due: number;
	/** Breaks ties, so that what is due at the same time keeps its order. */
	order: number;
}

export function isEarlier(left: Timed, right: Timed): boolean {
	return left.due < right.due || (left.due === right.due && left.order < right.order);
}

/** A binary heap with the earliest entry on top. */
export class TimeQueue<T extends Timed> {
	private readonly heap = new Array<T>();

	peek(): T | undefined {
		return this.heap[0];
	}

	push(entry: T): void {
		const heap = this.heap;
		let index = heap.size();
		while (index > 0) {
			const parent = (index - 1).idiv(2);
			if (!isEarlier(entry, heap[parent])) break;
			heap[index] = heap[parent];
			index = parent;
		}
		heap[index] = entry;
	}

	/** Takes the earliest entry, if its time has come. */
	popDue(clock: Clock): T | undefined {
		const entry = this.peek();
		if (entry === undefined || !clock.hasReached(entry.due)) return undefined;
		this.pop();
		return entry;
	}

	pop(): void {
		const heap = this.heap;
		const entry = heap.pop();
		const size = heap.size();
		if (entry === undefined || size === 0) return;
		let index = 0;
		while (index * 2 + 1 < size) {
			let child = index * 2 + 1;
			if (child + 1 < size && isEarlier(heap[child + 1], heap[child])) child += 1;
			if (!isEarlier(heap[child], entry)) break;
			heap[index] = heap[child];
			index = child;
		}
		heap[index] = entry;
	}
}
