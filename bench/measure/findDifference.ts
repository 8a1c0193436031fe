/** Says where a delivered value differs from the one sent, if it does. Only vectors get the tolerance. */
export function findDifference(sent: unknown, delivered: unknown, tolerance: number): string | undefined {
	if (sent === delivered) return undefined;
	if (typeIs(sent, "table") && typeIs(delivered, "table")) {
		const sentFields = sent as Map<unknown, unknown>;
		const deliveredFields = delivered as Map<unknown, unknown>;
		for (const [key, value] of sentFields) {
			const difference = findDifference(value, deliveredFields.get(key), tolerance);
			if (difference !== undefined) return `[${key}]${difference}`;
		}
		for (const [key] of deliveredFields) if (!sentFields.has(key)) return `[${key}] was never sent`;
		return undefined;
	}
	if (typeIs(sent, "vector") && typeIs(delivered, "vector")) {
		const gap = sent.sub(delivered);
		if ([gap.X, gap.Y, gap.Z].every((part) => math.abs(part) <= tolerance)) return undefined;
	}
	return ` is ${delivered} and not ${sent}`;
}
