/// <reference types="@rbxts/testez/globals" />
import { createBitBuffer } from "../../../src/compat/bitBuffer/createBitBuffer";
import type { BitBuffer } from "../../../src/compat/bitBuffer/types";
import { expectEqual } from "../../support/expectEqual";
import { seededRandom } from "../../support/seededRandom";
import type { SeededRandom } from "../../support/seededRandom";

/** Writes a random value of about `width` bits, and returns it with the way to read it. */
type Trial = (stream: BitBuffer, width: number, random: SeededRandom) => [unknown, (from: BitBuffer) => unknown];

/** An integer below 2^width that a double holds exactly; often the smallest or the largest. */
function unsigned(width: number, random: SeededRandom) {
	const exact = math.min(width, 53);
	const any = (random.integer(0, 2 ** 27) * 2 ** 26 + random.integer(0, 2 ** 26)) % 2 ** exact;
	return random.pick([0, 2 ** exact - 1, any, any]) * 2 ** random.integer(0, width - exact);
}

const TRIALS: Trial[] = [
	(stream, width, random) => {
		const value = unsigned(width, random);
		stream.writeUnsigned(width, value);
		return [value, (from) => from.readUnsigned(width)];
	},
	(stream, width, random) => {
		const bits = math.max(width, 2);
		const size = unsigned(bits - 1, random);
		const value = random.pick([size, -size, -size - 1, -(2 ** (bits - 1))]);
		stream.writeSigned(bits, value);
		return [value, (from) => from.readSigned(bits)];
	},
	(stream, width, random) => {
		const exponentWidth = random.integer(2, 64);
		const reach = math.min(2 ** (exponentWidth - 1) - 2, 1000);
		const precision = math.min(width, 52);
		const significand = random.pick([1, -1]) * (1 + unsigned(precision, random) / 2 ** precision);
		const value = math.ldexp(significand, random.integer(-reach, reach));
		stream.writeFloat(exponentWidth, width, value);
		return [value, (from) => from.readFloat(exponentWidth, width)];
	},
	(stream, width, random) => {
		const flags = new Array<number>(width, 0).map(() => random.chance());
		stream.writeField(...flags);
		return [flags, (from) => from.readField(width)];
	},
	(stream, width, random) => {
		const bits = new Array<number>(width, 0).map(() => random.integer(0, 1));
		stream.writeBits(...bits);
		return [bits, (from) => from.readBits(width)];
	},
	(stream, width, random) => {
		const text = buffer.tostring(random.bytes(random.pick([width - 1, 990 + width])));
		stream.writeString(text);
		return [text, (from) => from.readString()];
	},
	(stream, width, random) => {
		const text = buffer.tostring(random.bytes(width));
		stream.writeSetLengthString(text);
		return [text, (from) => from.readSetLengthString(width)];
	},
	(stream, width, random) => {
		const text = random.text(random.integer(0, width * 3));
		stream.writeTerminatedString(text);
		return [text, (from) => from.readTerminatedString()];
	},
];

export = () => {
	it("reads back random values of widths 1 to 64 from random bit offsets", () => {
		const random = seededRandom(5);
		for (const width of $range(1, 64)) {
			const stream = createBitBuffer();
			const written = new Array<{ start: number; trial: ReturnType<Trial> }>();
			for (const round of $range(0, TRIALS.size() * 12 - 1)) {
				// Ones on both sides show a write or a read that strays.
				const gap = random.integer(1, 15);
				stream.writeUnsigned(gap, 2 ** gap - 1);
				const start = stream.getLength();
				written.push({ start, trial: TRIALS[round % TRIALS.size()](stream, width, random) });
			}
			for (const source of [stream, createBitBuffer(stream.dumpString())]) {
				for (const { start, trial } of written) {
					source.setPointer(start - 1);
					expect(source.readUnsigned(1)).to.equal(1);
					expectEqual(trial[1](source), trial[0], `width ${width} at bit ${start}`);
				}
				expect(source.getPointer()).to.equal(stream.getLength());
			}
		}
	});

	it("writes a long unaligned string as it would write the bytes one by one", () => {
		const random = seededRandom(6);
		for (const offset of $range(1, 7)) {
			// Runs of ones come closest to a carry between words.
			for (const text of [string.char(255).rep(600), buffer.tostring(random.bytes(600 + offset * 3))]) {
				const [whole, single] = [createBitBuffer(), createBitBuffer()];
				whole.writeUnsigned(offset, 1);
				whole.writeSetLengthString(text);
				single.writeUnsigned(offset, 1);
				for (const position of $range(1, text.size())) single.writeByte(text.byte(position)[0]);
				expectEqual(whole.dumpString(), single.dumpString());
				single.setPointer(offset);
				expectEqual(single.readSetLengthString(text.size()), text);
			}
		}
	});

	it("appends to the content that it was made with, wherever the pointer is", () => {
		const stream = createBitBuffer("ab");
		expect(stream.readByte()).to.equal(97);
		stream.writeSetLengthString("c".rep(500));
		expect(stream.dumpString()).to.equal(`ab${"c".rep(500)}`);
		expect(stream.readByte()).to.equal(98);
	});
};
