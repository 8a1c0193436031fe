import { runtimeCodecOf } from "../../../codec/codecSource";
import type { Encoded } from "../../../codec/encoding";
import { withoutBounds } from "../../../codec/layouts/bounded";
import { type Part, encodedBytes, type Tally } from "../../../transport";
import type { RowHeader } from "../client/readRow";
import { blobOf, decodeBlob } from "../values/Blob";
import { blobsAt, createDraft, findState, type History } from "../values/History";
import type { BlobField, Layout, WordField } from "../values/Layout";
import { reachOf, type Timeline } from "../values/Timeline";
import type { BitReader } from "../wire/bits";
import { takeGroups } from "../wire/groups";
import { takeTimes } from "../wire/times";
import { changeBitsAs, restBitsAs } from "./bitsAs";

/** The two states that a row is told against. A whole row has no history. */
export interface Bases {
	readonly history?: History;
	readonly baselineAt: number;
	readonly earlierAt: number;
	readonly reach: number;
}

export const WHOLE: Bases = { baselineAt: 0, earlierAt: 0, reach: 0 };

/** Nil where this side lacks them, and so can tell a row's bits but not its values. */
export function findBases(
	layout: Layout,
	timeline: Timeline,
	history: History | undefined,
	{ age, gap }: RowHeader,
	tick: number,
): Bases | undefined {
	if (age === 0) return WHOLE;
	if (history === undefined) return undefined;
	const hasLine = gap > 0 && age + gap <= layout.window;
	const baselineAt = findState(layout, history.record, tick - age);
	const earlierAt = hasLine ? findState(layout, history.record, tick - age - gap) : baselineAt;
	const reach = hasLine ? reachOf(timeline, tick - age - gap, tick - age, tick) : 0;
	if (baselineAt === undefined || earlierAt === undefined || !(reach >= 0 && reach < math.huge)) return undefined;
	return { history, baselineAt, earlierAt, reach };
}

function tallyValue(part: Part, bits: number, value: unknown, bases: Bases, valueAt: (at: number) => unknown): void {
	const before = bases.history && [valueAt(bases.baselineAt), valueAt(bases.earlierAt)];
	if (before !== undefined && before[0] === value) return part.addDifference(bits, restBitsAs);
	const reach = bases.reach;
	part.addDifference(bits, (schema) => changeBitsAs(schema, value, before, reach), { value });
}

function tallyWords(
	part: Part,
	reader: BitReader,
	layout: Layout,
	field: WordField,
	draft: buffer,
	bases?: Bases,
): void {
	const start = reader.bit;
	const { history, baselineAt, earlierAt, reach } = bases ?? WHOLE;
	const base = history?.record ?? layout.zeros;
	takeGroups(reader, field.groups, draft, base, baselineAt, earlierAt, reach);
	if (bases === undefined || !part.wantsValues()) return part.addBits(reader.bit - start);
	tallyValue(part, reader.bit - start, field.read(draft, 0), bases, (at) => field.read(base, at));
}

function tallyBlob(part: Part, { index, schema }: BlobField, sent?: Encoded, bases?: Bases): void {
	// Only these may become words by following advice, and reading them runs no transform.
	const kind = withoutBounds(schema).kind;
	if (kind !== "string" && kind !== "auto") return sent !== undefined ? part.addEncoded(sent) : undefined;
	if (sent === undefined) return part.addDifference(0, restBitsAs);
	const bits = encodedBytes(sent) * 8;
	if (bases === undefined) return part.addBits(bits);
	const read = (encoded: Encoded): unknown => decodeBlob(runtimeCodecOf(schema), blobOf(encoded))[1];
	tallyValue(part, bits, read(sent), bases, (at) => read(blobsAt(bases.history!, at)[index].encoded));
}

/** Reads the rest of a row, and gives each field its bits. */
export function tallyRow(tally: Tally, reader: BitReader, layout: Layout, header: RowHeader, bases?: Bases): void {
	const root = tally.rootOf(layout.schema);
	const draft = createDraft(layout.stride);
	takeTimes(reader, layout, draft, layout.zeros, 0, 0);
	for (const field of layout.wordFields)
		tallyWords(root.at(undefined, field.key), reader, layout, field, draft, bases);
	for (const field of layout.blobFields) {
		tallyBlob(root.at(undefined, field.key), field, header.blobs?.[field.index], bases);
	}
}

/** Reads how an entity began, and gives each smooth field its bits. */
export function tallyFirstState(tally: Tally, reader: BitReader, layout: Layout): void {
	const draft = createDraft(layout.stride);
	takeTimes(reader, layout, draft, layout.zeros, 0, 0);
	for (const field of layout.wordFields) {
		if (field.blend !== false)
			tallyWords(tally.rootOf(layout.schema).at(undefined, field.key), reader, layout, field, draft);
	}
}
