import Bytelane from "../../../src";
import { type Encoded, STORED_RULES, tryRead, tryWrite } from "../../../src/codec/encoding";
import { explain, type Rules } from "../../../src/codec/explain";
import { signatureOf } from "../../../src/codec/schema/fingerprint";
import type { Schema } from "../../../src/codec/schema/Schema";
import { schemasIn } from "../../../src/codec/schema/walk";
import { TOO_MUCH_MEMORY } from "../../../src/codec/stream/Reader";
import { expectEqual } from "../../support/expectEqual";
import { randomSchema, type SchemaOptions } from "../../support/randomSchema";
import { randomValue } from "../../support/randomValue";
import { schemaOf } from "../../support/schemaOf";
import { type SeededRandom, seededRandom } from "../../support/seededRandom";
import { wrongValue } from "../../support/wrongValue";
import type { CodecPath } from "./codecPaths";
import { fastPathOf } from "./fastPath";
import { findLoss } from "./findLoss";
import { mutate } from "./mutate";
import { readWithin } from "./readWithin";

type Paths = readonly CodecPath[];

/** Something that holds for every schema, on each path and between them. */
export interface Property {
	readonly name: string;
	readonly options?: SchemaOptions;
	readonly check: (paths: Paths, schema: Schema, random: SeededRandom) => void;
}

const CLIENT_RULES: Rules = { ...STORED_RULES, refusesNaN: true };
const VALUES_FOR_EACH_SCHEMA = 4;
const MUTATIONS_FOR_EACH_VALUE = 8;
const MOST_CUTS = 40;

/** What the transport's fast path makes of a value, in each of its forms that takes it. It may never raise. */
function sendFast(path: CodecPath, schema: Schema, value: unknown): Encoded[] {
	return [true, false].mapFiltered((isWhole) => fastPathOf(path, schema).send(value, isWhole));
}

const referencesOf = ({ references, referenceCount }: Encoded) =>
	table.create(referenceCount, 0).map((_, index) => [references[index + 1]]);

function writeOnAll(paths: Paths, schema: Schema, value: unknown, rules: Rules): Encoded {
	const results = paths.map((path) => {
		const { name, codecOf } = path;
		const [encoded, raised] = tryWrite(codecOf(schema).writeValue, value, rules);
		if (encoded === undefined) error(`${name} refused a right value: ${explain(schema, value, rules, raised)}`, 0);
		for (const fast of sendFast(path, schema, value)) {
			const [got, wanted] = [fast, encoded].map((it) => [it.bytes, it.memory, referencesOf(it)]);
			expectEqual(got, wanted, `${name}'s fast sender`);
			expectEqual(fastPathOf(path, schema).handle(fast)?.memory ?? fast.memory, fast.memory, `${name}'s handler`);
		}
		return encoded;
	});
	results.forEach((encoded, index) => expectEqual(encoded, results[0], `what ${paths[index].name} wrote`));
	return results[0];
}

/** Two readings of a key such as a buffer or a table are never the same key, so those entries are only counted. */
function comparable(value: unknown): unknown {
	if (!typeIs(value, "table")) return value;
	const entries = new Map<unknown, unknown>();
	let others = 0;
	for (const [key, entry] of value as Map<unknown, unknown>) {
		if (typeIs(key, "string") || typeIs(key, "number") || typeIs(key, "boolean"))
			entries.set(key, comparable(entry));
		else others += 1;
	}
	return { entries, others };
}

/** Gives whether the bytes were taken, and the value or each path's reason. */
function readOnAll(paths: Paths, schema: Schema, encoded: Encoded, rules: Rules): [boolean, unknown] {
	// A bit can stand for a value of each part of the schema, and nothing else may be built.
	const mostKilobytes = 256 + (buffer.len(encoded.bytes) * 8 * schemasIn(schema).size()) / 4;
	const results = paths.map((path) => {
		const { name, codecOf, givesNoReasons } = path;
		const read = codecOf(schema).readValue;
		const before = gcinfo();
		const [ok, result] = tryRead(read, encoded, rules);
		assert(gcinfo() - before <= mostKilobytes, `${name} allocated out of proportion to the bytes`);
		const isClear = ok || givesNoReasons === true || tostring(result).match(":%d+:")[0] === undefined;
		assert(isClear, `${name} gave an unclear error: ${result}`);
		const handled = fastPathOf(path, schema).handle(encoded);
		if (handled !== undefined) {
			const [isSound, value] = tryRead(read, encoded, CLIENT_RULES);
			assert(isSound, `${name}'s handler took what its codec refuses: ${value}`);
			expectEqual(comparable(handled.value), comparable(value), `what ${name}'s handler read`);
		}
		return { ok, value: ok ? result : undefined, reason: ok ? "" : tostring(result) };
	});
	const [first] = results;
	results.forEach(({ ok, value, reason }, index) => {
		assert(ok === first.ok, `${paths[index].name} and ${paths[0].name} disagree: ${reason}${first.reason}`);
		// Datatypes that hold NaN cannot be compared.
		if (rules.refusesNaN) expectEqual(comparable(value), comparable(first.value), `what ${paths[index].name} read`);
	});
	const reasons = results.filter((_, index) => paths[index].givesNoReasons !== true).map(({ reason }) => reason);
	return [first.ok, first.ok ? first.value : reasons];
}

function roundTrip(paths: Paths, schema: Schema, value: unknown): unknown {
	const [ok, result] = readOnAll(paths, schema, writeOnAll(paths, schema, value, CLIENT_RULES), CLIENT_RULES);
	return ok ? result : error(`an accepted value was refused on reading: ${(result as string[]).join("; ")}`, 0);
}

export const PROPERTIES: readonly Property[] = [
	{
		name: "values of lossless types come back equal",
		options: { lossless: true },
		check: (paths, schema, random) => {
			const value = randomValue(schema, random);
			expectEqual(roundTrip(paths, schema, value), value);
		},
	},
	{
		name: "values come back within their worst error, and can be sent on",
		check: (paths, schema, random) => {
			const value = randomValue(schema, random, { rounds: true });
			const received = roundTrip(paths, schema, value);
			expectEqual(findLoss(schema, value, received), undefined);
			roundTrip(paths, schema, received);
		},
	},
	{
		name: "a reader takes exactly the memory that its writer counted, and refuses with a byte less",
		check: (paths, schema, random) => {
			const encoded = writeOnAll(paths, schema, randomValue(schema, random), STORED_RULES);
			const memory = encoded.memory!;
			for (const { name, codecOf } of paths) {
				const { failure, memoryLeft } = readWithin(codecOf(schema), encoded, memory);
				expectEqual({ failure, memoryLeft }, { memoryLeft: 0 }, name);
				if (memory > 0)
					expectEqual(readWithin(codecOf(schema), encoded, memory - 1).failure, TOO_MUCH_MEMORY, name);
			}
		},
	},
	{
		name: "a wrong value is refused, and its field named",
		check: (paths, schema, random) => {
			const wrong = wrongValue(schema, random);
			if (wrong === undefined) return;
			for (const path of paths) {
				const [encoded] = tryWrite(path.codecOf(schema).writeValue, wrong.value, STORED_RULES);
				const isTaken: boolean = encoded !== undefined || !sendFast(path, schema, wrong.value).isEmpty();
				assert(!isTaken, `${path.name} took a value that is wrong at "${wrong.path}"`);
			}
			const message = explain(schema, wrong.value, STORED_RULES, "unexplained");
			const [path] = wrong.path.gsub("^%.", "");
			assert(message !== "unexplained" && message.find(path, 1, true)[0] !== undefined, `${path}: ${message}`);
		},
	},
	{
		name: "every truncation is refused, and so is a byte too many",
		check: (paths, schema, random) => {
			const encoded = writeOnAll(paths, schema, randomValue(schema, random), STORED_RULES);
			const text = buffer.tostring(encoded.bytes);
			const expectRefusal = (changed: string, word: string) => {
				const bytes = buffer.fromstring(changed);
				const [ok, reasons] = readOnAll(paths, schema, { ...encoded, bytes }, STORED_RULES);
				assert(!ok, `${changed.size()} of ${text.size()} bytes were taken`);
				for (const reason of reasons as string[]) assert(reason.find(word)[0] !== undefined, reason);
			};
			for (const cut of $range(1, math.min(text.size(), MOST_CUTS))) {
				const kept =
					text.size() <= MOST_CUTS || cut < 8 ? text.size() - cut : random.integer(0, text.size() - 1);
				expectRefusal(text.sub(1, kept), "truncated");
			}
			expectRefusal(`${text}\0`, "trailing");
		},
	},
	{
		name: "random and mutated bytes give a value of the schema or a clear error",
		check: (paths, schema, random) => {
			const encoded = writeOnAll(paths, schema, randomValue(schema, random), STORED_RULES);
			for (const _ of $range(1, MUTATIONS_FOR_EACH_VALUE)) {
				const bytes = mutate(encoded.bytes, random);
				const rules = random.chance(0.75) ? CLIENT_RULES : STORED_RULES;
				const [ok, value] = readOnAll(paths, schema, { ...encoded, bytes }, rules);
				if (ok) writeOnAll(paths, schema, value, rules);
			}
		},
	},
];

/** Checks a property on the schema that a seed gives. A failure names both. */
export function checkProperty({ name, options, check }: Property, paths: Paths, seed: number): void {
	const random = seededRandom(seed);
	const schema = schemaOf(randomSchema(Bytelane, random, options));
	const [ok, failure] = pcall(() => {
		for (const _ of $range(1, VALUES_FOR_EACH_SCHEMA)) check(paths, schema, random);
	});
	if (!ok) error(`Seed ${seed} breaks "${name}": ${failure}\nschema: ${signatureOf(schema).sub(1, 600)}`, 0);
}
