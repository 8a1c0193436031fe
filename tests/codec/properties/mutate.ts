import type { SeededRandom } from "../../support/seededRandom";

const packed = (format: string, value: number) => string.pack(format, value);

/** Long lengths, padded lengths, and floats that are not numbers. */
const TRAPS = [
	string.char(255, 255, 255, 255, 255, 255, 255, 15),
	string.char(255, 255, 255, 31),
	string.char(255, 255, 63),
	string.char(128, 0),
	string.char(255).rep(12),
	string.char(0, 126),
	packed("<f", 0 / 0),
	packed("<d", 0 / 0),
	packed("<f", math.huge),
];

/** A damaged copy of some bytes, or new random ones. Most keep their length, so that they are read to the end. */
export function mutate(bytes: buffer, random: SeededRandom): buffer {
	let text = buffer.tostring(bytes);
	if (random.chance(0.15)) return random.bytes(random.chance() ? text.size() : random.integer(0, 40));
	for (const _ of $range(1, random.pick([1, 1, 1, 2, 5]))) {
		const at = random.integer(1, math.max(1, random.chance(0.3) ? math.min(4, text.size()) : text.size()));
		const flipped = string.char(((text.byte(at)[0] as number | undefined) ?? 0) ^ (1 << random.integer(0, 7)));
		const patch = random.pick([flipped, flipped, buffer.tostring(random.bytes(1)), random.pick(TRAPS), ""]);
		const replaced = random.chance(0.8) ? patch.size() : random.integer(0, 2);
		text = text.sub(1, at - 1) + patch + text.sub(at + replaced);
	}
	return buffer.fromstring(text);
}
