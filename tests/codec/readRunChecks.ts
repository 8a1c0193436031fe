import B from "../../src";
import type { Codec } from "../../src/codec/Codec";
import type { Schema } from "../../src/codec/schema/Schema";
import { createReader } from "../../src/codec/stream/Reader";
import { expectEqual } from "../support/expectEqual";
import { randomValue } from "../support/randomValue";
import { seededRandom } from "../support/seededRandom";

// prettier-ignore
const FIELDS: B.DataType<unknown>[] = [
	B.uint8, B.int8, B.uint16, B.int16, B.uint24, B.uint32, B.int32, B.float32, B.float64, B.bool, B.bool, B.string,
	B.string, B.vec3, B.integer(-3, 12), B.optional(B.bool), B.literal("x"), B.struct({ on: B.bool, n: B.uint8 }),
];

function readerOf(text: string) {
	return { ...createReader(buffer.fromstring(text), 64), refusesNaN: true };
}

function readOneByOne(codec: Codec, text: string) {
	const reader = readerOf(text);
	const values = new Array<defined>();
	let cursor = 0;
	while (cursor < reader.limit) {
		const [value, finish] = codec.readValue(reader, cursor);
		values.push(value!);
		cursor = finish;
	}
	assert(cursor === reader.limit);
	return values;
}

function readAsRun(codec: Codec, text: string) {
	const values = new Array<defined>();
	const count = codec.readRun!(readerOf(text), 0, values, math.huge);
	assert(count === values.size());
	return values;
}

export function checkRunsAgainstSingles(codecOf: (schema: Schema) => Codec) {
	const random = seededRandom(11);
	let [read, refused] = [0, 0];
	for (const _ of $range(1, 400)) {
		const dataType = B.struct({
			a: B.bool,
			b: random.pick(FIELDS),
			c: random.pick(FIELDS),
			d: random.pick(FIELDS),
		});
		const codec = codecOf(dataType as unknown as Schema);
		let text = "";
		for (const _ of $range(1, 5))
			text += buffer.tostring(B.encode(dataType, randomValue(dataType, random) as never)[0]);
		const cut = random.integer(1, text.size());
		for (const sample of [
			text,
			text.sub(1, cut),
			`${text.sub(1, cut - 1)}${string.char(255)}${text.sub(cut + 1)}`,
		]) {
			const [isValid, expected] = pcall(readOneByOne, codec, sample);
			const [isRead, actual] = pcall(readAsRun, codec, sample);
			expectEqual(isRead, isValid);
			if (isValid) expectEqual(actual, expected);
			if (isValid) read += 1;
			else refused += 1;
		}
	}
	expectEqual([read > 300, refused > 300], [true, true]);
}

export function checkRunLimit(codecOf: (schema: Schema) => Codec) {
	const { readRun } = codecOf(B.struct({ n: B.uint8 }) as unknown as Schema);
	expectEqual(
		[2, 3].map((most) => readRun!(readerOf("abc"), 0, {}, most)),
		[math.huge, 3],
	);
}
