/** A value's tables, with those in its keys. */
export function tablesIn(value: unknown, found = new Set<object>()): Set<object> {
	if (!typeIs(value, "table")) return found;
	for (const [key, item] of value as Map<unknown, unknown>) tablesIn(item, tablesIn(key, found));
	return found.add(value);
}
