import { serde } from "../../testing/engine/lune";

/** Like Roblox's JSONEncode and unlike Lune's: an empty table is an array, and invalid UTF-8 is an error. */
export function encodeJson(value: unknown): string {
	if (typeIs(value, "string") && !typeIs(utf8.len(value)[0], "number")) error("Can't convert to JSON", 0);
	if (!typeIs(value, "table")) return value === undefined ? "null" : serde.encode("json", value);
	const [firstKey] = next(value as Map<unknown, unknown>);
	if (!typeIs(firstKey, "string")) return `[${(value as defined[]).map(encodeJson).join(",")}]`;
	const fields: string[] = [];
	for (const [key, item] of value as Map<string, unknown>) fields.push(`${encodeJson(key)}:${encodeJson(item)}`);
	return `{${fields.join(",")}}`;
}
