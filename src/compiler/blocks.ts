import { runtimeCodecOf } from "../codec/codecSource";
import { canBeGuarded } from "../codec/fast/fastCodecOf";
import { placeFields } from "../codec/layouts/placeFields";
import { KINDS } from "../codec/schema/kinds";
import { childrenOf } from "../codec/schema/walk";
import { fixedOf, isStruct, writeAll } from "./fixed";
import { block, index, join, type Lines, literal, plus, times } from "./luau";
import { type Address, ensure, giveUpIf, type Scope, shifted } from "./Scope";
import { type Rows, type Slot, tailOf } from "./tails";

// A block's code does all that has a fixed size in one pass, and then each tail in turn. A block inside another is in a
// `do`, where its locals hide the outer one's: `start` and `bits` for one value, and `count`, `firstBit`, `firstByte` and
// `i` for many.

// Luau allows 200 locals in a function. Columns past these numbers work out their place in the loop.
const MOST_COLUMN_LOCALS = 48;
const MOST_WORDS = 8;
const DEEPEST_BLOCK = 4;
/** Up to this many bits of one value are kept in a local. */
const MOST_LOCAL_BITS = 16;

/** A part that the pass over fixed sizes leaves out. */
interface Leaf extends Slot {
	readonly bit: number;
	readonly byte: number;
	/** Its key in the rows of `list`, where it is a field of those. */
	readonly key?: string | number;
}

function leavesOf(scope: Scope, leaf: Leaf, depth = 0): Leaf[] {
	const { schema, path, value, list } = leaf;
	if (fixedOf(scope, schema, depth) === undefined) return [leaf];
	const leaves = new Array<Leaf>();
	if (!isStruct(schema)) return leaves;
	placeFields(schema.fields, runtimeCodecOf)[0].forEach(({ key, schema: field, bit, byte }, position) => {
		const place = { bit: leaf.bit + bit, byte: leaf.byte + byte, key, list: depth === 0 ? list : undefined };
		const inner = { ...place, schema: field, path: [...path, position + 1], value: index(value, key) };
		for (const found of leavesOf(scope, inner, depth + 1)) leaves.push(found);
	});
	return leaves;
}

function fixedCode(scope: Scope, { schema, value }: Slot, at: Address): Lines {
	const fixed = fixedOf(scope, schema);
	if (fixed === undefined) return [];
	if (!scope.isRead) return writeAll(scope, [{ fixed, value, at }]);
	const before = new Array<string | Lines>();
	const read = fixed.read(at, before);
	return block([...before, `${value} = ${read}`]);
}

function tailCode(scope: Scope, leaf: Leaf, rows: Pick<Rows, "count" | "each">, depth: number): Lines | undefined {
	if (depth > DEEPEST_BLOCK && !childrenOf(leaf.schema).isEmpty()) return undefined;
	const code = tailOf({
		...leaf,
		list: undefined,
		scope,
		count: rows.count,
		each: (body) => rows.each((at) => body(shifted(at, leaf.bit, leaf.byte))),
		single: (slot) => singleBlock(scope, slot, depth + 1),
		columns: (slots, count, loop) => columnBlock(scope, slots, count, depth + 1, loop),
	});
	return code && block(code);
}

/** Has the codec of a part of one value do it. In a message that is under a `pcall`, and only for some types. */
function callSingle(scope: Scope, { schema, path, value, bit }: Leaf, byteAt: string): Lines {
	const codec = scope.codecAt(path, schema);
	if (scope.mayRaise) {
		const where = `${plus("start * 8", bit)}, ${byteAt}, cursor`;
		if (scope.isRead) return [`${value}, cursor = ${codec}.readOne(reader, ${where})`];
		return [`cursor = ${codec}.writeOne(writer, ${value}, ${where})`, "bytes = writer.buffer"];
	}
	const { bits, tail, memory, scratch } = runtimeCodecOf(schema);
	const buildsMore = tail !== undefined && memory + scratch > 0;
	scope.isImpossible ||= bits > 0 || buildsMore || !canBeGuarded(schema) || KINDS[schema.kind].takesNil === true;
	const call = scope.isRead
		? `cursor, ${value} = readGuarded(${codec}, bytes, limit, 0, ${byteAt}, cursor)`
		: `cursor = writeGuarded(${codec}, ${value}, bytes, 0, ${byteAt}, cursor)`;
	return [call, ensure(scope, "cursor")];
}

function singleAddress(bitBytes: number, keepsBits: boolean): Address {
	const byte: Address["byte"] = (offset) => plus("start", bitBytes + offset);
	if (keepsBits) {
		return {
			byte,
			bound: literal,
			setBit: (offset) => `bits += ${2 ** offset}`,
			setCode: (offset, _, code) => `bits += ${times(code, 2 ** offset)}`,
			bitAt: (offset) => `bit32.btest(bits, ${2 ** offset})`,
			codeAt: (offset, width) => `bit32.extract(bits, ${offset}, ${width})`,
		};
	}
	return {
		byte,
		bound: literal,
		setBit: (offset) => `setBit(bytes, start, ${offset})`,
		setCode: (offset, _, code) => `setCode(bytes, start, ${offset}, ${code})`,
		bitAt: (offset) => `bitAt(bytes, start, ${offset})`,
		codeAt: (offset, width) => `codeAt(bytes, limit, start, ${offset}, ${width})`,
	};
}

/** The code for one value in a block of its own at `cursor`. With `hasRoom` that block is known to be within the limit. */
export function singleBlock(scope: Scope, slot: Slot, depth = 1, hasRoom = false): Lines {
	const { bits, bytes } = runtimeCodecOf(slot.schema);
	const bitBytes = math.ceil(bits / 8);
	const leaves = leavesOf(scope, { ...slot, bit: 0, byte: 0 });
	const tailsAt = (at: Address): (Lines | false)[] =>
		leaves.map((leaf) => tailCode(scope, leaf, { count: "1", each: (body) => body(at) }, depth) ?? false);
	let keepsBits = bits > 0 && bits <= MOST_LOCAL_BITS;
	let at = singleAddress(bitBytes, keepsBits);
	let tails = tailsAt(at);
	// A codec that is called writes its own bits, and writing the local would undo that.
	if (
		keepsBits &&
		!scope.isRead &&
		leaves.some(({ schema }, position) => !tails[position] && runtimeCodecOf(schema).bits > 0)
	) {
		keepsBits = false;
		at = singleAddress(bitBytes, false);
		tails = tailsAt(at);
	}

	const size = bitBytes + bytes;
	const opening = size === 0 ? [] : [`cursor += ${size}`, ...(hasRoom ? [] : [ensure(scope, "cursor")])];
	if (!scope.isRead && bits > 0)
		opening.push(keepsBits ? "local bits = 0" : `buffer.fill(bytes, start, 0, ${bitBytes})`);
	if (scope.isRead && keepsBits) opening.push(`local bits = buffer.readu${bitBytes * 8}(bytes, start)`);
	if (scope.isRead && bits % 8 > 0) {
		const last = `buffer.readu8(bytes, ${plus("start", bitBytes - 1)}) >= ${2 ** (bits % 8)}`;
		opening.push(giveUpIf(scope, keepsBits ? `bits >= ${2 ** bits}` : last));
	}
	return block(
		join([
			["local start = cursor", ...opening],
			fixedCode(scope, slot, at),
			...leaves.map((leaf, position) => tails[position] || callSingle(scope, leaf, at.byte(leaf.byte, 0))),
			keepsBits && !scope.isRead ? [`buffer.writeu${bitBytes * 8}(bytes, start, bits)`] : [],
		]),
	);
}

const columnStart = (first: string, offset: number): string =>
	offset > 0 ? `${first} + ${times("count", offset)}` : first;
const overRows = (body: Lines): Lines => ["for i = 1, count do", body, "end"];

/** A loop over the rows, 32 at a time, so that the booleans at `offsets` can each be kept in one number. */
function overWords(scope: Scope, offsets: readonly number[], body: Lines): Lines {
	const place = (offset: number): string => `bytes, ${columnStart("firstBit", offset)} + done, run`;
	return [
		"for done = 0, count - 1, 32 do",
		[
			"local run, weight = math.min(32, count - done), 1",
			...offsets.map(
				(offset) => `local word${offset}: number = ${scope.isRead ? `buffer.readbits(${place(offset)})` : 0}`,
			),
			"for i = done + 1, done + run do",
			[...body, "weight += weight"],
			"end",
			...(scope.isRead ? [] : offsets.map((offset) => `buffer.writebits(${place(offset)}, word${offset})`)),
		],
		"end",
	];
}

/** One pass over the rows. What no row changes is worked out before it. */
function pass(
	scope: Scope,
	bodyAt: (at: Address) => Lines,
	loop: typeof overRows | undefined,
	usesWords: boolean,
): Lines {
	const [hoisted, widths, words] = [new Array<string>(), new Array<number>(), new Array<number>()];
	const hoist = (source: string): string | undefined => {
		if (!hoisted.includes(source) && hoisted.size() < MOST_COLUMN_LOCALS) hoisted.push(source);
		return hoisted.includes(source) ? `kept${hoisted.indexOf(source) + 1}` : undefined;
	};
	const inRow = (first: string, offset: number, width: number): string => {
		const start = plus(columnStart(first, offset), -width);
		// Fields of one width share the multiplication.
		if (width !== 1 && !widths.includes(width)) widths.push(width);
		return `${hoist(start) ?? start} + ${width === 1 ? "i" : `i${width}`}`;
	};
	const wordOf = (offset: number): string | undefined => {
		if (!usesWords || words.size() === MOST_WORDS) return undefined;
		words.push(offset);
		return `word${offset}`;
	};
	const fields = bodyAt({
		byte: (offset, width) => inRow("firstByte", offset, width),
		// Luau would put a plain constant back where it is used.
		bound: (value) => hoist(`count * 0 + ${literal(value)}`) ?? literal(value),
		setCode: (offset, width, code) => `setCode(bytes, 0, ${inRow("firstBit", offset, width)}, ${code})`,
		codeAt: (offset, width) => `codeAt(bytes, limit, 0, ${inRow("firstBit", offset, width)}, ${width})`,
		setBit: (offset) => {
			const word = wordOf(offset);
			return word !== undefined ? `${word} += weight` : `setBit(bytes, 0, ${inRow("firstBit", offset, 1)})`;
		},
		bitAt: (offset) => {
			const word = wordOf(offset);
			return word !== undefined
				? `bit32.btest(${word}, weight)`
				: `bitAt(bytes, 0, ${inRow("firstBit", offset, 1)})`;
		},
	});
	if (fields.isEmpty()) return [];
	const body = [...widths.map((width) => `local i${width} = i * ${width}`), ...fields];
	return block([
		...hoisted.map((source, position) => `local kept${position + 1} = ${source}`),
		...(words.isEmpty() ? (loop ?? overRows)(body) : overWords(scope, words, body)),
	]);
}

/** Has the codec of a column do it. One that is not a list or a field of one passes through a list. */
function callColumn(scope: Scope, { schema, path, value, list, key, bit, byte }: Leaf, loop = overRows): Lines {
	scope.isImpossible ||= !scope.mayRaise;
	const where = `${list ?? "column"}, ${list !== undefined && key !== undefined ? literal(key) : "nil"}, count`;
	const start = `${columnStart("firstBit", bit)}, ${columnStart("firstByte", byte)}, cursor`;
	const method = `${scope.codecAt(path, schema)}.${scope.isRead ? "read(reader" : "write(writer"}`;
	const call = [
		`if count > 0 then cursor = ${method}, ${where}, ${start}) end`,
		...(scope.isRead ? [] : ["bytes = writer.buffer"]),
	];
	if (list !== undefined) return call;
	const steps = scope.isRead
		? [...call, ...loop([`${value} = column[i]`])]
		: [...loop([`column[i] = ${value}`]), ...call];
	return block(["local column = borrowList()", ...steps, "returnList(column, count)"]);
}

/** The code for `count` rows in a block that is open, at `firstBit` and `firstByte`. */
export function columns(scope: Scope, slots: readonly Slot[], depth: number, loop?: typeof overRows): Lines {
	const [placed] = placeFields(
		slots.map(({ schema }) => ({ key: 1, schema })),
		runtimeCodecOf,
	);
	const roots = slots.map((slot, position): Leaf => ({
		...slot,
		bit: placed[position].bit,
		byte: placed[position].byte,
	}));
	const fixedAt = (at: Address): Lines =>
		join(roots.map((root) => fixedCode(scope, root, shifted(at, root.bit, root.byte))));
	const rows = { count: "count", each: (bodyAt: (at: Address) => Lines) => pass(scope, bodyAt, loop, false) };
	const tailsOf = (root: Leaf): Lines =>
		join(leavesOf(scope, root).map((leaf) => tailCode(scope, leaf, rows, depth) ?? callColumn(scope, leaf, loop)));
	return join([pass(scope, fixedAt, loop, loop === undefined), ...roots.map(tailsOf)]);
}

/** The code for `length` rows in a block of their own at `cursor`. */
function columnBlock(
	scope: Scope,
	slots: readonly Slot[],
	length: string,
	depth: number,
	loop?: typeof overRows,
): Lines {
	const sumOf = (size: "bits" | "bytes"): number =>
		slots.reduce((sum, { schema }) => sum + runtimeCodecOf(schema)[size], 0);
	const [bits, bytes] = [sumOf("bits"), sumOf("bytes")];
	const usedBits = `${times("count", bits)} % 8`;
	const settleBits = scope.isRead
		? giveUpIf(scope, `${usedBits} > 0 and bit32.rshift(buffer.readu8(bytes, firstByte - 1), ${usedBits}) > 0`)
		: "buffer.fill(bytes, firstBit // 8, 0, firstByte - firstBit // 8)";
	return block([
		`local count: number = ${length}`,
		`local firstBit, firstByte = cursor * 8, ${bits > 0 ? `cursor + (${times("count", bits)} + 7) // 8` : "cursor"}`,
		`cursor = firstByte + ${times("count", bytes)}`,
		ensure(scope, "cursor"),
		...(bits > 0 ? [settleBits] : []),
		...columns(scope, slots, depth, loop),
	]);
}
