import type { Codec } from "../../../codec/Codec";
import { runtimeCodecOf } from "../../../codec/codecSource";
import { raise } from "../../../codec/raise";
import type { Schema } from "../../../codec/schema/Schema";
import { schemasIn } from "../../../codec/schema/walk";
import { show } from "../../../codec/show";
import type { Settings } from "../Settings";
import type { Blend } from "./blends";
import { At, createDraft, type Ring } from "./History";
import { Motion, type Pacing, pacingOf } from "./motions";
import { type Group, type Words, wordsOf } from "./wordsOf";

// Beside the window: the state that held at its start, that of the tick under way, and a first or last one.
const SPARE_STATES = 3;

interface BaseField {
	readonly key: string;
	readonly schema: Schema;
	readonly codec: Codec;
	readonly blend: Blend | false;
	readonly isOwned: boolean;
	/** Where a state has the times of this field's motion, or 0 in a set that has none. */
	readonly motionAt: number;
}

export interface WordField extends BaseField, Words {
	readonly index: false;
}

export interface BlobField extends BaseField {
	/** Its place in a state's list of blobs, from 0. */
	readonly index: number;
	/** Whether the same value always encodes alike, which a transform need not. */
	readonly isPure: boolean;
}

export type Field = WordField | BlobField;

/** Where some fields are: the offsets of their words, and the indexes of their blobs. */
export interface FieldPlaces {
	readonly words: readonly number[];
	readonly blobs: readonly number[];
}

/** How one set's values are kept and sent, worked out once from its settings. */
export interface Layout extends Settings, Ring, Pacing {
	readonly name: string;
	readonly idCodec: Codec;
	readonly fields: readonly Field[];
	readonly fieldsByKey: ReadonlyMap<unknown, Field>;
	readonly wordFields: readonly WordField[];
	readonly blobFields: readonly BlobField[];
	/** With `owned`, a state has one more blob after those of its fields (Title.ts). */
	readonly blobCount: number;
	readonly hasBlobs: boolean;
	readonly groups: readonly Group[];
	readonly smoothGroups: readonly Group[];
	readonly ownedGroups: readonly Group[];
	/** For each motion: where it is, and the words and the blobs whose change is a move. */
	readonly motions: readonly (FieldPlaces & { readonly at: number })[];
	readonly ownedPlaces: FieldPlaces;
	/** A state of zeros: the baseline of a value that is sent whole. */
	readonly zeros: buffer;
}

function groupsOf(fields: readonly WordField[]): Group[] {
	const all = new Array<Group>();
	for (const { groups } of fields) for (const group of groups) all.push(group);
	return all;
}

function placesOf(fields: readonly Field[]): FieldPlaces {
	const [words, blobs] = [new Array<number>(), new Array<number>()];
	for (const field of fields) {
		if (field.index !== false) blobs.push(field.index);
		else
			for (const { at, isTriple } of field.groups)
				for (const word of $range(at, isTriple ? at + 8 : at, 4)) words.push(word);
	}
	return { words, blobs };
}

export function createLayout(name: string, settings: Settings): Layout {
	const { blends, owned } = settings;
	const [wordFields, blobFields] = [new Array<WordField>(), new Array<BlobField>()];
	const motionCount = owned !== undefined ? 2 : math.min(blends.size(), 1);
	const wordsAt = At.Motions + motionCount * Motion.Size;
	let finish = wordsAt;
	for (const { key: givenKey, schema } of settings.schema.fields) {
		const key = givenKey as string;
		const isOwned = owned?.fields.has(key) ?? false;
		const motionAt = isOwned ? At.OwnedMotion : motionCount > 0 ? At.Motions : 0;
		const field = { key, schema, codec: runtimeCodecOf(schema), isOwned, motionAt };
		const blend = blends.get(key) ?? false;
		const words = wordsOf(schema, finish);
		if (words === undefined) {
			const isPure = !schemasIn(schema).some(({ kind }) => kind === "transform");
			blobFields.push({ ...field, blend, index: blobFields.size(), isPure });
			continue;
		}
		wordFields.push({ ...field, ...words, blend, index: false });
		for (const group of words.groups) finish += group.isTriple ? 12 : 4;
	}
	const [stride, capacity] = [finish - At.Tick, settings.window + SPARE_STATES];
	const fields = [...wordFields, ...blobFields];
	const blobCount = blobFields.size() + (owned !== undefined ? 1 : 0);
	return {
		...settings,
		...pacingOf(settings),
		name,
		idCodec: runtimeCodecOf(settings.idSchema),
		fields,
		fieldsByKey: new Map(fields.map((field) => [field.key, field])),
		wordFields,
		blobFields,
		blobCount,
		hasBlobs: blobCount > 0,
		groups: groupsOf(wordFields),
		smoothGroups: groupsOf(wordFields.filter(({ blend }) => blend !== false)),
		ownedGroups: groupsOf(wordFields.filter(({ isOwned }) => isOwned)),
		motions: [At.Motions, At.OwnedMotion]
			.filter((at) => at < wordsAt)
			.map((at) => ({
				at,
				...placesOf(fields.filter(({ blend, motionAt }) => blend !== false && motionAt === at)),
			})),
		ownedPlaces: placesOf(fields.filter(({ isOwned }) => isOwned)),
		wordsAt,
		stride,
		capacity,
		ringBytes: stride * capacity,
		zeros: createDraft(stride),
	};
}

export function findField({ name, schema, fieldsByKey }: Layout, key: unknown): Field {
	const field = fieldsByKey.get(key);
	if (field !== undefined) return field;
	raise(`${name}: there is no field ${show(key)}. The fields are ${schema.fields.map((one) => one.key).join(", ")}.`);
}
