//!native
//!optimize 2
import type { Codec } from "../Codec";
import { completeCodec } from "../completeCodec";
import { optionFor, optionIndexOf } from "../schema/indexOptions";
import type { SchemaOf } from "../schema/Schema";
import { readBlock, writeBlock } from "../stream/block";
import { bitsFor, packCodes, putCode, takeCode, unpackCodes } from "../stream/codes";
import { borrowList, type Key, type List, returnList, type Row } from "../stream/lists";
import { claim, malformed } from "../stream/Reader";
import { reject } from "../stream/Writer";
import { enumerationTables, NO_SUCH_CHOICE } from "./choice";

/** Fills `codes` with the variant of each row, counted from 0. */
type Classify = (rows: List, key: Key | undefined, count: number, codes: List<number>) => void;

/** A code for each row, and then a block for each variant, holding its rows. */
function variantCodec(variants: readonly Codec[], classify: Classify, codeOf: (value: unknown) => number): Codec {
	const variantCount = variants.size();
	const bits = bitsFor(variantCount);

	const borrowGroups = (): LuaTuple<[List<List>, List<number>]> => {
		const [groups, sizes] = [borrowList<List>(), borrowList<number>()];
		for (const variant of $range(1, variantCount)) {
			groups[variant] = borrowList();
			sizes[variant] = 0;
		}
		return $tuple(groups, sizes);
	};
	const returnGroups = (groups: List<List>, sizes: List<number>): void => {
		for (const variant of $range(variantCount, 1, -1)) returnList(groups[variant], sizes[variant]);
		returnList(sizes, variantCount);
		returnList(groups, variantCount);
	};

	return completeCodec({
		bits,
		bytes: 0,
		tail: 0,
		write: (writer, rows, key, count, bitAt, _byteAt, cursor) => {
			const codes = borrowList<number>();
			classify(rows, key, count, codes);
			packCodes(writer.buffer, bitAt, bits, codes, count);
			const [groups, sizes] = borrowGroups();
			for (const row of $range(1, count)) {
				const variant = codes[row] + 1;
				const size = sizes[variant] + 1;
				sizes[variant] = size;
				groups[variant][size] = key !== undefined ? (rows[row] as Row)[key] : rows[row];
			}
			for (const variant of $range(1, variantCount)) {
				cursor = writeBlock(writer, variants[variant - 1], groups[variant], sizes[variant], cursor);
			}
			returnGroups(groups, sizes);
			returnList(codes, count);
			return cursor;
		},
		read: (reader, rows, key, count, bitAt, _byteAt, cursor) => {
			const codes = borrowList<number>();
			unpackCodes(reader.buffer, bitAt, bits, codes, count);
			const [groups, sizes] = borrowGroups();
			for (const row of $range(1, count)) {
				const variant = codes[row] + 1;
				if (variant > variantCount) malformed(NO_SUCH_CHOICE);
				sizes[variant] += 1;
			}
			for (const variant of $range(1, variantCount)) {
				claim(reader, sizes[variant] * variants[variant - 1].leastBits);
				cursor = readBlock(reader, variants[variant - 1], groups[variant], sizes[variant], cursor);
				sizes[variant] = 0;
			}
			for (const row of $range(1, count)) {
				const variant = codes[row] + 1;
				const taken = sizes[variant] + 1;
				sizes[variant] = taken;
				if (key !== undefined) (rows[row] as Row)[key] = groups[variant][taken];
				else rows[row] = groups[variant][taken];
			}
			returnGroups(groups, sizes);
			returnList(codes, count);
			return cursor;
		},
		writeOne: (writer, value, bitAt, _byteAt, cursor) => {
			const code = codeOf(value);
			putCode(writer.buffer, bitAt, bits, code);
			return variants[code].writeValue(writer, value, cursor);
		},
		readOne: (reader, bitAt, _byteAt, cursor) => {
			const variant = variants[takeCode(reader.buffer, bitAt, bits)] ?? malformed(NO_SUCH_CHOICE);
			claim(reader, variant.leastBits);
			return variant.readValue(reader, cursor);
		},
	});
}

export function unionCodec({ tagField, variants }: SchemaOf<"union">, codecs: readonly Codec[]): Codec {
	const [codeOfTag] = enumerationTables(variants.map((variant) => variant.tag));
	const codeOf = (value: unknown): number => codeOfTag.get((value as Row)[tagField]) ?? reject();
	const classify: Classify = (rows, key, count, codes) => {
		for (const row of $range(1, count)) {
			let value = rows[row] as Row;
			if (key !== undefined) value = value[key] as Row;
			const code = codeOfTag.get(value[tagField]);
			if (code === undefined) reject();
			codes[row] = code;
		}
	};
	return variantCodec(codecs, classify, codeOf);
}

export function oneOfCodec(schema: SchemaOf<"oneOf">, codecs: readonly Codec[]): Codec {
	const index = optionIndexOf(schema);
	const codeOf = (value: unknown): number => optionFor(index, value) ?? reject();
	const classify: Classify = (rows, key, count, codes) => {
		for (const row of $range(1, count))
			codes[row] = codeOf(key !== undefined ? (rows[row] as Row)[key] : rows[row]);
	};
	return variantCodec(codecs, classify, codeOf);
}
