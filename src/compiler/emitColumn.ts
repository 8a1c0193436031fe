import { type Address, shifted } from "./Inline";
import { block, index, join, type Lines, literal, plus, times } from "./luau";
import { type Direction, OPEN_READER, type Plan, readFixed, RESERVE, writeFixed } from "./structParts";

// Luau allows 200 locals in a function. Columns past these numbers work out their place in the loop.
const MOST_COLUMN_LOCALS = 72;
const MOST_WORDS = 8;

const PARAMETERS = "rows: { any }, key: any, count: number, firstBit: number, firstByte: number, cursor: number";

function columnStart(first: string, offset: number): string {
	return offset > 0 ? `${first} + ${times("count", offset)}` : first;
}

/** Gives a local for an expression that no row changes, and adds its declaration to `locals`. */
function createHoist(locals: string[]): (prefix: string, source: string) => string | undefined {
	const names = new Map<string, string>();
	return (prefix, source) => {
		if (!names.has(source) && locals.size() < MOST_COLUMN_LOCALS) {
			names.set(source, `${prefix}${locals.size() + 1}`);
			locals.push(`local ${names.get(source)} = ${source}`);
		}
		return names.get(source);
	};
}

/** Gives `i` times a width. */
type Stride = (width: number) => string;

/** The addresses of row `i`. */
function rowAddress(hoist: ReturnType<typeof createHoist>, constant: Address["constant"], stride: Stride): Address {
	const inRow = (first: string, offset: number, width: number): string => {
		const start = plus(columnStart(first, offset), -width);
		return `${hoist("column", start) ?? start} + ${stride(width)}`;
	};
	return {
		byte: (offset, width) => inRow("firstByte", offset, width),
		bit: (offset, width) => `0, ${inRow("firstBit", offset, width)}`,
		// Luau would put a plain constant back where it is used.
		bound: (value) => hoist("bound", `count * 0 + ${literal(value)}`) ?? literal(value),
		constant,
		mayRaise: true,
	};
}

/** A loop over the rows, 32 at a time, so that the booleans at `offsets` can each be kept in one number. */
function loopByWords(offsets: readonly number[], direction: Direction, body: Lines): Lines {
	const place = (offset: number): string => `bytes, ${columnStart("firstBit", offset)} + done, run`;
	const isRead = direction === "read";
	return [
		"for done = 0, count - 1, 32 do",
		[
			"local run, weight = math.min(32, count - done), 1",
			...offsets.map(
				(offset) => `local word${offset}: number = ${isRead ? `buffer.readbits(${place(offset)})` : 0}`,
			),
			"for i = done + 1, done + run do",
			[...body, "weight += weight"],
			"end",
			...(isRead ? [] : offsets.map((offset) => `buffer.writebits(${place(offset)}, word${offset})`)),
		],
		"end",
	];
}

/** One loop for all fields of fixed size. */
function fixedLoop(plans: readonly Plan[], direction: Direction, addressWith: (stride: Stride) => Address): Lines {
	const widths = new Array<number>();
	const wordOffsets = new Array<number>();
	const at: Address = {
		// Fields of one width share the multiplication.
		...addressWith((width) => {
			if (width !== 1 && !widths.includes(width)) widths.push(width);
			return width === 1 ? "i" : `i${width}`;
		}),
		word: (offset) => {
			if (wordOffsets.size() === MOST_WORDS) return undefined;
			wordOffsets.push(offset);
			return `word${offset}`;
		},
	};
	const fields: Lines =
		direction === "write"
			? ["local row = structs[i]", ...writeFixed(plans, at)]
			: [...readFixed(plans, at), "structs[i] = row"];
	const body = [...widths.map((width) => `local i${width} = i * ${width}`), ...fields];
	return wordOffsets.isEmpty() ? ["for i = 1, count do", body, "end"] : loopByWords(wordOffsets, direction, body);
}

function columnTails(plans: readonly Plan[], at: Address, direction: Direction): Lines {
	const each = (body: Lines): Lines => ["for i = 1, count do", ["local row = structs[i]", ...body], "end"];
	const parts = plans.mapFiltered(({ inline, tail, position, key, bit, byte }): Lines | undefined => {
		if (inline !== undefined) return undefined;
		if (tail !== undefined) {
			return block(
				tail[direction]({ field: index("row", key), count: "count", each, at: shifted(at, bit, byte) }),
			);
		}
		const where = `firstBit + count * ${bit}, firstByte + count * ${byte}`;
		const stream = direction === "write" ? "writer" : "reader";
		const call = `cursor = fields[${position}].${direction}(${stream}, structs, ${literal(key)}, count, ${where}, cursor)`;
		return direction === "write" ? [call, "bytes = writer.buffer"] : [call];
	});
	return join(parts);
}

/** The function that writes or reads many structs, laid out by column. */
export function emitColumn(plans: readonly Plan[], constant: Address["constant"], direction: Direction): Lines {
	const locals = new Array<string>();
	const hoist = createHoist(locals);
	const addressWith = (stride: Stride): Address => rowAddress(hoist, constant, stride);
	const fixed = fixedLoop(plans, direction, addressWith);
	const tails = columnTails(
		plans,
		addressWith((width) => times("i", width)),
		direction,
	);
	const isRead = direction === "read";
	const body = join([
		[isRead ? OPEN_READER : RESERVE, "local structs: { any } = if key == nil then rows else borrowList()"],
		isRead ? [] : ["if key ~= nil then for i = 1, count do structs[i] = rows[i][key] end end"],
		locals,
		fixed,
		tails,
		isRead ? ["if key ~= nil then for i = 1, count do rows[i][key] = structs[i] end end"] : [],
		["if key ~= nil then returnList(structs, count) end", "return cursor"],
	]);
	return [`${direction} = function(${isRead ? "reader" : "writer"}: any, ${PARAMETERS}): number`, body, "end,"];
}
