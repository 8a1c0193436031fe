const CYCLES = 3;
const FILLER_BYTES = 4096;

/** Puts a value that nothing else holds into a weak table, from a frame that is then gone. */
const plantSentinel = (holder: Array<object>) => coroutine.wrap(() => holder.push({}))();

/**
 * Frees all that is unreachable and gives the kilobytes still in use. Lune cannot be asked to collect, so this
 * allocates until the collector has gone round.
 */
export function collectGarbage(): number {
	const holder = setmetatable(new Array<object>(), { __mode: "v" });
	const filler = new Array<buffer>();
	let least = math.huge;
	for (const cycle of $range(1, CYCLES)) {
		plantSentinel(holder);
		while (holder[0] !== undefined) {
			filler[0] = buffer.create(FILLER_BYTES);
			if (cycle > 1) least = math.min(least, gcinfo());
		}
	}
	return least;
}
