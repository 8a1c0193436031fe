import { runtimeCodecOf } from "../codec/codecSource";
import { isSequential } from "../codec/fast/fastCodecOf";
import { LONGEST_FAST } from "../codec/fast/links";
import { itemMemory } from "../codec/layouts/array";
import { entryMemory } from "../codec/layouts/map";
import { optionalMemory } from "../codec/layouts/optional";
import { defineSchema } from "../codec/schema/define";
import { KINDS } from "../codec/schema/kinds";
import type { Range, Schema, SchemaOf } from "../codec/schema/Schema";
import { allowsNil, childrenOf } from "../codec/schema/walk";
import { rowMemory } from "../codec/stream/memory";
import { codeAt, fixedOf, setCode, writeAll } from "./fixed";
import { block, index, join, type Lines, literal, times } from "./luau";
import { type Address, ensure, freshName, giveUpIf, type Path, type Scope, shifted, spend } from "./Scope";

/** A column of a block. Its `value` is an expression that can be read and assigned, for the row `i` if there are many. */
export interface Slot {
	readonly schema: Schema;
	readonly path: Path;
	readonly value: string;
	/** The list that holds the rows, where `value` is no more than one of them. */
	readonly list?: string;
}

/** A part of each row that has a tail, and how code reaches it, whether there is one row or many. */
export interface Rows extends Slot {
	readonly scope: Scope;
	/** "1" for a single row. */
	readonly count: string;
	readonly each: (body: (at: Address) => Lines) => Lines;
	/** The code for a block of its own at the cursor: of one value, or of `count` rows that `loop` goes through. */
	readonly single: (slot: Slot) => Lines;
	readonly columns: (slots: readonly Slot[], count: string, loop?: (body: Lines) => Lines) => Lines;
}

const ANY_LENGTH: Range = { min: -math.huge, max: math.huge };
// Each variant takes two locals and a comparison.
const MOST_VARIANTS = 12;
const IN_A_SET = defineSchema({ kind: "literal", value: true });

const inside = ({ schema, path }: Slot, position: number, value: string, list?: string): Slot => ({
	schema: childrenOf(schema)[position - 1],
	path: [...path, position],
	value,
	list,
});

function checkLength(scope: Scope, length: string, { min, max }: Range): Lines {
	return [
		...(min > 0 ? [giveUpIf(scope, `${length} < ${literal(min)}`)] : []),
		...(max < math.huge ? [giveUpIf(scope, `${length} > ${literal(max)}`)] : []),
	];
}

/** Needs room. In a message the length has been found to take one byte. */
function putLength(scope: Scope, length: string): Lines {
	const short = [`buffer.writeu8(bytes, cursor, ${length})`, "cursor += 1"];
	if (!scope.mayRaise) return short;
	return [`if ${length} < 128 then`, short, "else", [`cursor = putVarint(bytes, cursor, ${length})`], "end"];
}

function takeLength(scope: Scope, length: string, cursor = "cursor"): Lines {
	const first = `local ${length} = buffer.readu8(bytes, ${cursor})`;
	if (scope.mayRaise)
		return [
			first,
			`if ${length} < 128 then ${cursor} += 1 else ${length}, ${cursor} = takeVarint(bytes, ${cursor}) end`,
		];
	return [giveUpIf(scope, `${cursor} >= limit`), first, `${cursor} += 1`];
}

/** In a message, a count of two bytes may still have room for items that take a bit each. */
const checkOneByte = (scope: Scope, count: string): Lines =>
	scope.mayRaise ? [] : [giveUpIf(scope, `${count} > ${LONGEST_FAST}`)];

function text({ scope, value, each }: Rows, range: Range): Lines {
	if (scope.isRead) {
		return each(() => [
			...takeLength(scope, "length"),
			ensure(scope, "cursor + length"),
			...checkLength(scope, "length", range),
			`${value} = buffer.readstring(bytes, cursor, length)`,
			"cursor += length",
		]);
	}
	return each(() => [
		`local text: string = ${value}`,
		// `#` and the buffer library between them raise for every other value.
		...(scope.mayRaise ? [] : [giveUpIf(scope, 'type(text) ~= "string"')]),
		"local length = #text",
		...checkLength(scope, "length", range),
		scope.mayRaise ? ensure(scope, "cursor + length + 8") : giveUpIf(scope, "cursor + length >= limit"),
		...putLength(scope, "length"),
		"buffer.writestring(bytes, cursor, text)",
		"cursor += length",
	]);
}

/** For a message, whose locals `references` and `reference` are the batch's list and the last position that is in use. */
function instance({ scope, schema, value, each }: Rows): Lines {
	const className =
		schema.kind === "instanceOf" && schema.className !== "Instance" ? literal(schema.className) : undefined;
	const isOfClass = scope.isRead ? `isOfClass(instance, ${className})` : `instance:IsA(${className})`;
	const check = giveUpIf(
		scope,
		`typeof(instance) ~= "Instance"${className !== undefined ? ` or not ${isOfClass}` : ""}`,
	);
	const [from, to] = scope.isRead ? ["references[reference]", value] : [value, "references[reference]"];
	return each(() => ["reference += 1", `local instance = ${from}`, check, `${to} = instance`]);
}

function optional(rows: Rows): Lines | undefined {
	const { scope, schema, value, count, each } = rows;
	const present = freshName(scope, "present");
	const item = inside(rows, 1, scope.isRead ? value : present);
	const codec = runtimeCodecOf(item.schema);
	const isInBits = runtimeCodecOf(schema).tail === undefined;
	const fixed = isInBits ? fixedOf(scope, item.schema, 1) : undefined;
	// The runtime lets an optional Instance be one that is not seen.
	if (scope.mayRaise && KINDS[item.schema.kind].isReference) return undefined;
	if (
		isInBits
			? count !== "1" || fixed === undefined || codec.memory > 0
			: count !== "1" && !isSequential(item.schema)
	)
		return undefined;
	const itemCode = (at: Address): Lines => {
		if (fixed === undefined)
			return [...spend(scope, `${optionalMemory(codec)}`, `${codec.leastBits}`), ...rows.single(item)];
		if (!scope.isRead) return writeAll(scope, [{ fixed, value: present, at: shifted(at, 1, 0) }]);
		const before = new Array<string | Lines>();
		const read = fixed.read(shifted(at, 1, 0), before);
		return [...before, `${value} = ${read}`];
	};
	if (scope.isRead) return each((at) => [`if ${at.bitAt(0)} then`, itemCode(at), "else", [`${value} = nil`], "end"]);
	return each((at) => [
		`local ${present} = ${value}`,
		`if ${present} ~= nil then`,
		[at.setBit(0), ...itemCode(at)],
		"end",
	]);
}

/** Puts a user's table in a local. A metatable's functions could raise, so a message leaves such a one alone. */
function fetchTable({ scope, value }: Rows, name: string): Lines {
	return [
		`local ${name} = ${value}`,
		giveUpIf(scope, `type(${name}) ~= "table"`),
		`if getmetatable(${name}) ~= nil then ${scope.mayRaise ? `${name} = plainTable(${name})` : scope.giveUp} end`,
	];
}

/** Arrays whose items lie one after another: all the lengths, and then a loop over each. */
function sequence(rows: Rows, range: Range): Lines {
	const { scope, value, count, each } = rows;
	const [list, length] = [freshName(scope, "list"), freshName(scope, "length")];
	const item = inside(rows, 1, scope.isRead ? `${list}[position]` : "item");
	const codec = runtimeCodecOf(item.schema);
	const [single, many] = [itemMemory(codec, 1), itemMemory(codec, 2)];
	const memory = spend(
		scope,
		count === "1" ? `total * ${single}` : `total * (if ${count} > 1 then ${many} else ${single})`,
		`total * ${codec.leastBits}`,
	);
	// Room is made for all items of a fixed size at once.
	const fixed = codec.bytes > 0 ? fixedOf(scope, item.schema) : undefined;
	const room = fixed !== undefined ? [ensure(scope, `cursor + ${times("total", codec.bytes)}`)] : [];
	// Instances take no bytes, and so a zero bit each.
	const padding: Lines = [
		"for _ = 1, total, 8 do",
		[
			ensure(scope, "cursor + 1"),
			scope.isRead ? giveUpIf(scope, "buffer.readu8(bytes, cursor) ~= 0") : "buffer.writeu8(bytes, cursor, 0)",
			"cursor += 1",
		],
		"end",
	];
	const itemCode = (outer: Address): Lines => {
		if (fixed === undefined) return rows.single(item);
		const [at, before] = [{ ...outer, byte: () => "cursor" }, new Array<string | Lines>()];
		const code = scope.isRead
			? [`${item.value} = ${fixed.read(at, before)}`]
			: writeAll(scope, [{ fixed, value: "item", at }]);
		return [...before, ...code, `cursor += ${codec.bytes}`];
	};
	const between = [...checkOneByte(scope, "total"), ...memory, ...(codec.leastBits === 0 ? padding : []), ...room];
	const tally = [...checkLength(scope, length, range), `total += ${length}`];
	if (scope.isRead) {
		const items = (at: Address): Lines => [
			`local ${list} = table.create(${length})`,
			`for position = 1, ${length} do`,
			itemCode(at),
			"end",
			`${value} = ${list}`,
		];
		if (count === "1")
			return each((at) => ["local total = 0", ...takeLength(scope, length), ...tally, ...between, ...items(at)]);
		return [
			"local lengthAt, total = cursor, 0",
			`for _ = 1, ${count} do`,
			[...takeLength(scope, length), ...tally],
			"end",
			...between,
			...each((at) => [...takeLength(scope, length, "lengthAt"), ...items(at)]),
		];
	}
	const lengths = [...fetchTable(rows, list), `local ${length} = #${list}`, ...tally, ...putLength(scope, length)];
	const items = (at: Address): Lines => [
		"local taken = 0",
		`for position, item in ${list} do`,
		["taken += 1", giveUpIf(scope, `position ~= taken or taken > ${length}`), ...itemCode(at)],
		"end",
		giveUpIf(scope, `taken ~= ${length}`),
	];
	const opening = [ensure(scope, `cursor + ${scope.mayRaise ? times(count, 8) : count}`), "local total = 0"];
	if (count === "1") return each((at) => [...opening, ...lengths, ...between, ...items(at)]);
	// A view may give another list the second time, for which no room has been made.
	const again = [
		...fetchTable(rows, list),
		`local ${length} = #${list}`,
		`total -= ${length}`,
		giveUpIf(scope, "total < 0"),
	];
	return [...opening, ...each(() => lengths), ...between, ...each((at) => [...again, ...items(at)])];
}

/** Counts the entries of a message's table, and gives up as soon as they are too many. */
function countEntries(scope: Scope, tableName: string, length: string, check: Lines): Lines {
	return [
		`local ${length} = 0`,
		`for key in ${tableName} do`,
		[`${length} += 1`, ...check, ...checkOneByte(scope, length)],
		"end",
	];
}

function array(rows: Rows, range: Range): Lines | undefined {
	const { scope, value, count } = rows;
	const [list, length] = [freshName(scope, "list"), freshName(scope, "length")];
	const item = inside(rows, 1, `${list}[i]`, list);
	const codec = runtimeCodecOf(item.schema);
	const isInstance = KINDS[item.schema.kind].luauType === "Instance";
	if (isInstance ? scope.mayRaise : allowsNil(item.schema) || codec.leastBits === 0) return undefined;
	if (isSequential(item.schema) && (codec.bytes === 0 || fixedOf(scope, item.schema) !== undefined))
		return sequence(rows, range);
	// The runtime's loops for booleans are better than any that would be written here.
	if (count !== "1" || (scope.mayRaise && item.schema.kind === "bool")) return undefined;
	const opening = [
		...checkLength(scope, length, range),
		...spend(scope, `${length} * ${itemMemory(codec, 1)}`, `${length} * ${codec.leastBits}`),
	];
	if (scope.isRead) {
		return [
			...takeLength(scope, length),
			...checkOneByte(scope, length),
			...opening,
			`local ${list} = table.create(${length})`,
			...rows.columns([item], length),
			`${value} = ${list}`,
		];
	}
	return [
		...fetchTable(rows, list),
		...(scope.mayRaise
			? [`local ${length} = lengthOf(${list}, false)`]
			: [
					...checkOneByte(scope, `#${list}`),
					...countEntries(scope, list, length, [giveUpIf(scope, `key ~= ${length}`)]),
				]),
		...opening,
		ensure(scope, `cursor + ${scope.mayRaise ? 8 : 1}`),
		...putLength(scope, length),
		...rows.columns([item], length),
	];
}

function map(rows: Rows, range: Range): Lines | undefined {
	const { scope, schema, value, count } = rows;
	const [entries, length, keys, items] = ["entries", "length", "key", "item"].map((name) => freshName(scope, name));
	const key = inside(rows, 1, keys);
	const item = schema.kind === "map" ? inside(rows, 2, items) : { ...key, schema: IN_A_SET, value: items };
	const [keyCodec, itemCodec] = [runtimeCodecOf(key.schema), runtimeCodecOf(item.schema)];
	// Keys that rounding makes the same are counted by the runtime.
	if (count !== "1" || keyCodec.leastBits === 0 || allowsNil(key.schema) || range.min > 0) return undefined;
	const opening = [
		...checkLength(scope, length, range),
		...spend(
			scope,
			`${length} * ${entryMemory(keyCodec, itemCodec)}`,
			`${length} * ${keyCodec.leastBits + itemCodec.leastBits}`,
		),
	];
	if (!scope.isRead) {
		// Each pass goes through the table again, which costs less than keeping its entries in lists.
		const loop = (body: Lines): Lines =>
			block(["local i = 0", `for ${keys}, ${items} in ${entries} do`, ["i += 1", ...body], "end"]);
		return [
			...fetchTable(rows, entries),
			...countEntries(scope, entries, length, []),
			...opening,
			ensure(scope, `cursor + ${scope.mayRaise ? 8 : 1}`),
			...putLength(scope, length),
			...rows.columns([key, item], length, loop),
		];
	}
	const listed = [key, item].map((slot) => ({ ...slot, value: `${slot.value}[i]`, list: slot.value }));
	return [
		...takeLength(scope, length),
		...checkOneByte(scope, length),
		...opening,
		`local ${entries}, ${keys}, ${items} = newMap(${length}), borrowList(), borrowList()`,
		...rows.columns(listed, length),
		`for i = 1, ${length} do`,
		[`local key = ${keys}[i]`, giveUpIf(scope, "key ~= key"), `${entries}[key] = ${items}[i]`],
		"end",
		`returnList(${items}, ${length})`,
		`returnList(${keys}, ${length})`,
		`${value} = ${entries}`,
	];
}

/** An `if` for each case, and the scope's way to give up for any other. */
function cases(scope: Scope, subject: string, branches: readonly (readonly [test: string, body: Lines])[]): Lines {
	const arms = branches.map(([test, body], position): Lines => [
		`${position === 0 ? "if" : "elseif"} ${subject} == ${test} then`,
		body,
	]);
	return [...join(arms), "else", [scope.giveUp], "end"];
}

function union(rows: Rows, { tagField, variants }: SchemaOf<"union">): Lines | undefined {
	const { scope, schema, value, count, each } = rows;
	if (variants.size() > MOST_VARIANTS) return undefined;
	const [bits, chosen] = [runtimeCodecOf(schema).bits, freshName(scope, "chosen")];
	const groups = variants.map(() => freshName(scope, "group"));
	const choose = (at: Address, bodyOf: (code: number) => Lines): Lines => {
		if (scope.isRead)
			return [
				`local code = ${codeAt(at, bits)}`,
				...cases(
					scope,
					"code",
					variants.map((_, code) => [`${code}`, bodyOf(code)]),
				),
			];
		const bodyAfterCode = (code: number): Lines => [
			...(code > 0 ? setCode(at, bits, `${code}`) : []),
			...bodyOf(code),
		];
		return [
			`local ${chosen} = ${value}`,
			giveUpIf(scope, `type(${chosen}) ~= "table"`),
			`local tag = ${index(chosen, tagField)}`,
			...cases(
				scope,
				"tag",
				variants.map(({ tag }, code) => [literal(tag), bodyAfterCode(code)]),
			),
		];
	};
	const spendOn = (code: number, size: string): Lines => {
		const codec = runtimeCodecOf(variants[code].schema);
		return spend(scope, times(size, rowMemory(codec)), times(size, codec.leastBits));
	};
	if (count === "1") {
		const own = (code: number): Slot => inside(rows, code + 1, scope.isRead ? value : chosen);
		return each((at) => choose(at, (code) => [...spendOn(code, "1"), ...rows.single(own(code))]));
	}
	const sizes = groups.map((group) => `${group}Size`);
	const member = (code: number): string => `${groups[code]}[${sizes[code]}]`;
	return join([
		groups.map((group, code) => `local ${group}, ${sizes[code]} = borrowList(), 0`),
		each((at) =>
			choose(at, (code) => [`${sizes[code]} += 1`, ...(scope.isRead ? [] : [`${member(code)} = ${chosen}`])]),
		),
		...groups.map((group, code) => [
			...spendOn(code, sizes[code]),
			...rows.columns([inside(rows, code + 1, `${group}[i]`, group)], sizes[code]),
		]),
		scope.isRead ? sizes.map((size) => `${size} = 0`) : [],
		scope.isRead ? each((at) => choose(at, (code) => [`${sizes[code]} += 1`, `${value} = ${member(code)}`])) : [],
		groups.map((group, code) => `returnList(${group}, ${sizes[code]})`),
	]);
}

/** Straight-line code for a part with a tail, which moves `cursor`. Nil for one that is left to its codec. */
export function tailOf(rows: Rows, range = ANY_LENGTH): Lines | undefined {
	const { schema, scope } = rows;
	switch (schema.kind) {
		case "string":
			return text(rows, range);
		case "inst":
		case "instanceOf":
			return scope.mayRaise ? undefined : instance(rows);
		case "optional":
			return optional(rows);
		case "array":
			return array(rows, range);
		case "map":
		case "set":
			return map(rows, range);
		case "union":
			return union(rows, schema);
		case "bounded": {
			const narrowed = { min: math.max(range.min, schema.min), max: math.min(range.max, schema.max) };
			return tailOf({ ...rows, ...inside(rows, 1, rows.value, rows.list) }, narrowed);
		}
		default:
			return undefined;
	}
}
