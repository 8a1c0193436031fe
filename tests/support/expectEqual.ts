const MAX_SHOWN = 120;

function clip(text: string): string {
	return text.size() > MAX_SHOWN ? `${text.sub(1, MAX_SHOWN)}...` : text;
}

function show(value: unknown, depth = 0): string {
	if (typeIs(value, "string")) {
		return clip(`"${value.gsub("[^ -~]", (character) => "\\x%02x".format(character.byte()[0]))[0]}"`);
	}
	if (typeIs(value, "buffer")) {
		const start = buffer.tostring(value).sub(1, MAX_SHOWN);
		return clip(`buffer(${buffer.len(value)})${start.gsub(".", (byte) => " %02x".format(byte.byte()[0]))[0]}`);
	}
	if (typeIs(value, "userdata") || typeIs(value, "vector")) return `${typeOf(value)}(${value})`;
	if (!typeIs(value, "table")) return tostring(value);
	if (depth > 2) return "{...}";
	const parts = new Array<string>();
	for (const [key, item] of pairs(value as Map<unknown, unknown>)) {
		parts.push(key === parts.size() + 1 ? show(item, depth + 1) : `${key} = ${show(item, depth + 1)}`);
		if (parts.size() > 20) break;
	}
	return clip(`{${parts.join(", ")}}`);
}

function firstDifferentByte(actual: string, expected: string): number {
	let index = 1;
	while (actual.byte(index)[0] === expected.byte(index)[0]) index += 1;
	return index - 1;
}

/** Gives the path from here to the first difference, then what differs. */
function compare(actual: unknown, expected: unknown): string | undefined {
	if (actual === expected || (actual !== actual && expected !== expected)) return undefined;
	let detail = "";
	if (typeIs(actual, "buffer") && typeIs(expected, "buffer")) {
		const [actualBytes, expectedBytes] = [buffer.tostring(actual), buffer.tostring(expected)];
		if (actualBytes === expectedBytes) return undefined;
		detail = ` (from offset ${firstDifferentByte(actualBytes, expectedBytes)})`;
	} else if (typeIs(actual, "table") && typeIs(expected, "table")) {
		return compareTables(actual as Map<unknown, unknown>, expected as Map<unknown, unknown>);
	}
	return `: expected ${show(expected)}, got ${show(actual)}${detail}`;
}

function compareTables(actual: Map<unknown, unknown>, expected: Map<unknown, unknown>): string | undefined {
	const step = (key: unknown) => (typeIs(key, "string") ? `.${key}` : `[${show(key)}]`);
	for (const [key, item] of pairs(expected)) {
		const difference = compare(actual.get(key), item);
		if (difference !== undefined) return step(key) + difference;
	}
	for (const [key, item] of pairs(actual)) {
		if (expected.get(key) === undefined) return step(key) + compare(item, undefined)!;
	}
	return undefined;
}

/** Says where two values first differ, or gives nothing. Tables and buffers count by content, and NaN equals NaN. */
export function findDifference(actual: unknown, expected: unknown): string | undefined {
	const difference = compare(actual, expected);
	return difference === undefined ? undefined : `value${difference}`;
}

/** Fails unless the values are deeply equal. `label` tells the cases of a loop apart. */
export function expectEqual(actual: unknown, expected: unknown, label?: string): void {
	const difference = findDifference(actual, expected);
	if (difference === undefined) return;
	const whole = typeIs(actual, "table") ? `\nexpected ${show(expected)}\nactual   ${show(actual)}` : "";
	error(`${label === undefined ? "" : `${label}: `}${difference}${whole}`, 2);
}
