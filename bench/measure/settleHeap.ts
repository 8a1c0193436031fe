/** The collector's pace depends on the size of the heap, which must not depend on who is racing. */
const HEAP_KILOBYTES = 12 * 1024;

const ballast = new Array<buffer>();

/** Makes garbage until the collector has finished a cycle, and returns the kilobytes that survived it. */
function collect(): number {
	let previous = gcinfo();
	let lowest = math.huge;
	for (;;) {
		for (const _ of $range(1, 64)) new Array<number>(60);
		const size = gcinfo();
		if (size < previous) lowest = math.min(lowest, size);
		// The sweep is over once the heap has grown again by more than a pause in it would allow.
		if (size > lowest + 1024) return lowest;
		previous = size;
	}
}

/**
 * Brings the heap to a fixed size and a steady state, in which allocating no longer takes fresh pages from the system.
 * Lune forbids `collectgarbage("collect")`.
 */
export function settleHeap() {
	ballast.push(buffer.create(math.max(0, HEAP_KILOBYTES - collect()) * 1024));
	collect();
	collect();
}
