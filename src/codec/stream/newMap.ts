//!native
//!optimize 2

// Up to this size growing is cheaper than a call. Past the largest a map grows as it must, so that little is kept.
const LARGEST_GROWN = 4;
const LARGEST_BLANK_POWER = 10;

const blanks = new Map<number, Map<unknown, unknown>>();

function createBlank(power: number): Map<unknown, unknown> {
	const blank = new Map<unknown, unknown>();
	for (const position of $range(1, 2 ** power)) blank.set(-position, true);
	blank.clear();
	blanks.set(power, blank);
	return blank;
}

/** An empty table with room for `size` keys. Luau cannot be asked for one, but a cleared table's clone has its room. */
export function newMap<Key, Value>(size: number): Map<Key, Value> {
	if (size <= LARGEST_GROWN) return new Map();
	const power = math.min(32 - bit32.countlz(size - 1), LARGEST_BLANK_POWER);
	return table.clone(blanks.get(power) ?? createBlank(power)) as Map<Key, Value>;
}
