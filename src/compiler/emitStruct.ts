import { runtimeCodecOf } from "../codec/codecSource";
import { type PlacedField, placeFields } from "../codec/layouts/placeFields";
import type { Size } from "../codec/Codec";
import type { SchemaOf } from "../codec/schema/Schema";
import { type Address, giveUp, type Inline, inlineField, shifted } from "./inlineField";
import { type InlineTail, inlineTail } from "./inlineTail";
import { entry, index, join, type Lines, literal, plus, times } from "./luau";

/** A field, and the code for it: of fixed size, with a tail, or neither, when its runtime codec is called. */
interface Plan extends PlacedField {
	readonly position: number;
	readonly inline?: Inline;
	readonly tail?: InlineTail;
}

type Direction = "write" | "read";
type Constant = Address["constant"];

// Luau allows 200 locals in a function. Columns past this many work out their start in the loop.
const MOST_COLUMN_LOCALS = 100;
// setCode touches four bytes from the one that its code starts in.
const RESERVE =
	"local bytes: buffer = if cursor + 3 > writer.capacity then grow(writer, cursor + 3) else writer.buffer";

const OPEN_READER = "local bytes: buffer, limit: number = reader.buffer, reader.limit";

const COLUMN_PARAMETERS = "rows: { any }, key: any, count: number, firstBit: number, firstByte: number, cursor: number";

const block = (lines: Lines): Lines => ["do", lines, "end"];

function writeFixed(plans: readonly Plan[], at: Address): Lines {
	const fields = plans.mapFiltered(({ inline, key, bit, byte }) =>
		inline !== undefined ? block(inline.write(index("row", key), shifted(at, bit, byte))) : undefined,
	);
	return join([[`if type(row) ~= "table" then ${giveUp(at)} end`], ...fields]);
}

// Every key is in the literal, even those filled in later, so that the table never has to grow.
function readFixed(plans: readonly Plan[], at: Address): Lines {
	const entries = plans.map(
		({ inline, key, bit, byte }) => `${entry(key, inline?.read(shifted(at, bit, byte)) ?? "false")},`,
	);
	return ["local row = {", entries, "}"];
}

/** The addresses of row `i` of a column, and the locals that they need. `stride` gives `i` times a width. */
function columnAddresses(constant: Constant): [(stride: (width: number) => string) => Address, string[]] {
	const locals = new Array<string>();
	const names = new Map<string, string>();
	const hoist = (prefix: string, source: string): string | undefined => {
		if (!names.has(source) && locals.size() < MOST_COLUMN_LOCALS) {
			names.set(source, `${prefix}${locals.size() + 1}`);
			locals.push(`local ${names.get(source)} = ${source}`);
		}
		return names.get(source);
	};
	const addressWith = (stride: (width: number) => string): Address => {
		const inRow = (first: string, offset: number, width: number): string => {
			const start = plus(offset > 0 ? `${first} + ${times("count", offset)}` : first, -width);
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
	};
	return [addressWith, locals];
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

function emitColumn(plans: readonly Plan[], constant: Constant, direction: Direction): Lines {
	const [addressWith, locals] = columnAddresses(constant);
	const tails = columnTails(
		plans,
		addressWith((width) => times("i", width)),
		direction,
	);
	// Fields of one width share the multiplication.
	const widths = new Array<number>();
	const at = addressWith((width) => {
		if (width !== 1 && !widths.includes(width)) widths.push(width);
		return width === 1 ? "i" : `i${width}`;
	});
	const keepsRows = !tails.isEmpty();
	const loop: Lines =
		direction === "write"
			? [
					"local row = rows[i]",
					`if key ~= nil then row = row[key]${keepsRows ? "; structs[i] = row" : ""} end`,
					...writeFixed(plans, at),
				]
			: [
					...readFixed(plans, at),
					`if key == nil then rows[i] = row else rows[i][key] = row${keepsRows ? "; structs[i] = row" : ""} end`,
				];
	const body = join([
		direction === "write" ? [RESERVE] : [OPEN_READER],
		keepsRows ? ["local structs = if key == nil then rows else borrowList()"] : [],
		locals,
		["for i = 1, count do", [...widths.map((width) => `local i${width} = i * ${width}`), ...loop], "end"],
		tails,
		keepsRows ? ["if key ~= nil then returnList(structs, count) end"] : [],
		["return cursor"],
	]);
	return [
		`${direction} = function(${direction === "write" ? "writer" : "reader"}: any, ${COLUMN_PARAMETERS}): number`,
		body,
		"end,",
	];
}

function loneTails(plans: readonly Plan[], at: Address, direction: Direction): Lines {
	const parts = plans.mapFiltered(({ inline, tail, position, key, bit, byte }): Lines | undefined => {
		if (inline !== undefined) return undefined;
		const field = index("row", key);
		if (tail !== undefined)
			return block(tail[direction]({ field, count: "1", each: block, at: shifted(at, bit, byte) }));
		const where = `${plus("start * 8", bit)}, ${at.byte(byte, 0)}, cursor`;
		if (direction === "read") return [`${field}, cursor = fields[${position}].readOne(reader, ${where})`];
		return [`cursor = fields[${position}].writeOne(writer, ${field}, ${where})`, "bytes = writer.buffer"];
	});
	return join(parts);
}

function emitLone(plans: readonly Plan[], size: Size, constant: Constant): Lines {
	const bitBytes = math.ceil(size.bits / 8);
	const at: Address = {
		byte: (offset) => plus("start", bitBytes + offset),
		bit: (offset) => `start, ${offset}`,
		bound: literal,
		constant,
		mayRaise: true,
	};
	const open = `local cursor = ${plus("start", bitBytes + size.bytes)}`;
	const clearBits = bitBytes === 1 ? "buffer.writeu8(bytes, start, 0)" : `buffer.fill(bytes, start, 0, ${bitBytes})`;
	const checkUnusedBits = `if buffer.readu8(bytes, ${plus("start", bitBytes - 1)}) >= ${2 ** (size.bits % 8)} then reject() end`;
	const writeValue = (name: string, address: Address): Lines => [
		`${name} = function(writer: any, row: any, start: number): number`,
		join([
			[open, RESERVE],
			bitBytes > 0 ? [clearBits] : [],
			writeFixed(plans, address),
			loneTails(plans, address, "write"),
			["return cursor"],
		]),
		"end,",
	];
	const callsNoCodec = plans.every(({ inline, tail }) => inline !== undefined || tail !== undefined);
	return [
		...writeValue("writeValue", at),
		...(callsNoCodec ? writeValue("tryWriteValue", { ...at, mayRaise: false }) : []),
		"readValue = function(reader: any, start: number): (any, number)",
		join([
			[open, OPEN_READER, "if cursor > limit then reject() end"],
			size.bits % 8 > 0 ? [checkUnusedBits] : [],
			readFixed(plans, at),
			loneTails(plans, at, "read"),
			["return row, cursor"],
		]),
		"end,",
	];
}

/** The body of a struct's factory: its column form and its lone form, each with constant keys. */
export function emitStruct(schema: SchemaOf<"struct" | "tuple">): Lines {
	const [placed, size] = placeFields(schema.fields, runtimeCodecOf);
	const plans = placed.map((field, position): Plan => ({
		...field,
		position: position + 1,
		inline: inlineField(field.schema),
		tail: inlineTail(field.schema),
	}));
	const constants = new Array<string>();
	const constant: Constant = (source) => {
		if (!constants.includes(source)) constants.push(source);
		return `constants[${constants.indexOf(source) + 1}]`;
	};
	const functions = join([
		emitColumn(plans, constant, "write"),
		emitColumn(plans, constant, "read"),
		emitLone(plans, size, constant),
	]);
	const declaration: Lines = constants.isEmpty()
		? []
		: ["local constants = {", constants.map((source) => `${source},`), "}"];
	return [...declaration, "return {", functions, "}"];
}
