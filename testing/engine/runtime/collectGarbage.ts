const MIN_CYCLES = 3;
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
	let [least, previous] = [math.huge, math.huge];
	for (const cycle of $range(1, math.huge)) {
		plantSentinel(holder);
		while (holder[0] !== undefined) {
			filler[0] = buffer.create(FILLER_BYTES);
			least = math.min(least, gcinfo());
		}
		// Luau shrinks its stacks and its table of strings a little in each cycle.
		if (cycle >= MIN_CYCLES && least === previous) break;
		previous = least;
	}
	return least;
}
