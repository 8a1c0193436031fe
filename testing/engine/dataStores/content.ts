import { typeNameOf } from "../runtime/userdata";
import type { DataStoreConditions } from "./types";

/** What a write carries, as it will come back from JSON. */
export interface Content {
	/** Nil for a removal. */
	readonly value?: unknown;
	/** The length of the value as JSON. */
	readonly size: number;
	readonly userIds: Array<number>;
	readonly metadata: Record<string, unknown>;
}

export const REMOVAL: Content = { size: 0, userIds: [], metadata: {} };

const MAX_VALUE = 4_194_304;
const MAX_METADATA = { key: 50, value: 250, all: 300 };
/** Roblox does not say. */
const MAX_USER_IDS = 4;
/** The object that JSONEncode puts around a buffer's Base64. */
const BUFFER_WRAPPER = 35;

type Table = Map<unknown, unknown>;

function textSize(text: string): number {
	if (!typeIs(utf8.len(text)[0], "number")) {
		error("104: Cannot store string in data store. Data stores can only accept valid UTF-8 characters.", 0);
	}
	const [, shortEscapes] = text.gsub('["\\\b\f\n\r\t]', "%0");
	const [, longEscapes] = text.gsub("[%z\x01-\x07\x0b\x0e-\x1f]", "%0");
	return text.size() + 2 + shortEscapes + 5 * longEscapes;
}

/** A value as JSON gives it back, and its length there. */
function throughJson(root: unknown, unsupported: DataStoreConditions["unsupported"]): LuaTuple<[unknown, number]> {
	const open = new Set<Table>();
	let size = 0;

	const refuse = (what: string): undefined => {
		if (unsupported === "raise" || open.isEmpty()) error(`104: Cannot store ${what} in data store.`, 0);
		size += "null".size();
	};
	const convertTable = (source: Table): Table => {
		if (open.has(source)) error("104: Cannot store a table that holds itself in data store.", 0);
		open.add(source);
		const result: Table = new Map();
		size += next(source)[0] === undefined ? 2 : 1;
		if (rawget(source, 1) !== undefined) {
			// A list, which ends at its first gap and has no other keys.
			for (let index = 1; rawget(source, index) !== undefined; index++) {
				result.set(index, convert(rawget(source, index)));
				size += 1;
			}
		} else {
			for (const [key, item] of pairs(source)) {
				if (typeIs(key, "string") || typeIs(key, "number")) {
					result.set(tostring(key), convert(item));
					size += textSize(tostring(key)) + 2;
				} else refuse(`a ${typeNameOf(key)} key`);
			}
		}
		open.delete(source);
		return result;
	};
	const convert = (value: unknown): unknown => {
		if (typeIs(value, "table")) return convertTable(value as Table);
		if (typeIs(value, "string")) size += textSize(value);
		else if (typeIs(value, "number") || typeIs(value, "boolean")) size += tostring(value).size();
		else if (typeIs(value, "buffer")) size += BUFFER_WRAPPER + math.ceil(buffer.len(value) / 3) * 4;
		else return refuse(typeNameOf(value));
		return copyStored(value);
	};

	const converted = convert(root);
	return $tuple(converted, size);
}

function checkUserIds(userIds: unknown): Array<number> {
	const isValid = typeIs(userIds, "table") && (userIds as Array<defined>).every((id) => typeIs(id, "number"));
	if (!isValid) error("513: Attribute userId format is invalid.", 0);
	const list = [...(userIds as Array<number>)];
	return list.size() <= MAX_USER_IDS ? list : error(`512: UserID size exceeds ${MAX_USER_IDS} limit.`, 0);
}

function checkMetadata(given: unknown): Record<string, unknown> {
	if (!typeIs(given, "table")) error("513: Attribute metadata format is invalid.", 0);
	const expectWithin = (size: number, limit: number) => {
		if (size > limit) error(`511: Metadata attribute size exceeds ${limit} limit.`, 0);
	};
	const [metadata, size] = throughJson(given, "raise");
	for (const [key, value] of metadata as Table) {
		expectWithin(tostring(key).size(), MAX_METADATA.key);
		expectWithin(typeIs(value, "string") ? value.size() : throughJson(value, "raise")[1], MAX_METADATA.value);
	}
	expectWithin(size, MAX_METADATA.all);
	return metadata as Record<string, unknown>;
}

/** Checks what a script wants stored, and copies it. */
export function toContent(
	unsupported: DataStoreConditions["unsupported"],
	given: unknown,
	userIds: unknown = [],
	metadata: unknown = {},
): Content {
	const [value, size] = throughJson(given, unsupported);
	if (size > MAX_VALUE) error(`105: Serialized value exceeds ${MAX_VALUE} limit.`, 0);
	return { value, size, userIds: checkUserIds(userIds), metadata: checkMetadata(metadata) };
}

/** A copy of stored content, so that no reader can change the store. */
export function copyStored<T>(value: T): T {
	if (typeIs(value, "buffer")) return buffer.fromstring(buffer.tostring(value)) as T;
	if (!typeIs(value, "table")) return value;
	const copy = table.clone(value as unknown as Table);
	for (const [key, item] of copy) copy.set(key, copyStored(item));
	return copy as T;
}
