//!native
//!optimize 2
import type { List } from "../../../codec/stream/lists";

/** Items by urgency. Sorting would cost far more, when only a few of thousands fit in a turn. */
export interface Heap<T> {
	readonly items: List<T>;
	readonly urgencies: List<number>;
	count: number;
}

function sink<T>({ items, urgencies, count }: Heap<T>, position: number): void {
	const [item, urgency] = [items[position], urgencies[position]];
	let child = position * 2;
	while (child <= count) {
		if (child < count && urgencies[child + 1] > urgencies[child]) child += 1;
		if (urgencies[child] <= urgency) break;
		items[position] = items[child];
		urgencies[position] = urgencies[child];
		position = child;
		child *= 2;
	}
	items[position] = item;
	urgencies[position] = urgency;
}

/** It takes both lists over. */
export function createHeap<T extends defined>(items: T[] = [], urgencies: number[] = []): Heap<T> {
	const heap = { items: items as List<T>, urgencies: urgencies as List<number>, count: items.size() };
	for (const position of $range(heap.count.idiv(2), 1, -1)) sink(heap, position);
	return heap;
}

export function addToHeap<T>(heap: Heap<T>, item: T, urgency: number): void {
	const { items, urgencies } = heap;
	let position = ++heap.count;
	while (position > 1 && urgencies[position.idiv(2)] < urgency) {
		items[position] = items[position.idiv(2)];
		urgencies[position] = urgencies[position.idiv(2)];
		position = position.idiv(2);
	}
	items[position] = item;
	urgencies[position] = urgency;
}

/** Shows `take` the items, most urgent first, until it returns false. That item stays, and the ones before it go. */
export function takeMostUrgent<T>(heap: Heap<T>, take: (item: T, urgency: number) => boolean): void {
	const { items, urgencies } = heap;
	while (heap.count > 0 && take(items[1], urgencies[1])) {
		const last = heap.count--;
		items[1] = items[last];
		urgencies[1] = urgencies[last];
		delete items[last];
		if (last > 1) sink(heap, 1);
	}
}
