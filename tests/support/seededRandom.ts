export interface SeededRandom {
	/** Both ends are included. */
	readonly integer: (min: number, max: number) => number;
	/** From 0 to 1 unless told otherwise. */
	readonly number: (min?: number, max?: number) => number;
	/** True with the given probability, a half by default. */
	readonly chance: (probability?: number) => boolean;
	readonly pick: <T>(list: ReadonlyArray<T>) => T;
	readonly bytes: (length: number) => buffer;
	/** Lower-case letters. */
	readonly text: (length: number) => string;
}

/** The same seed gives the same values, so a failure can be repeated. */
export function seededRandom(seed: number): SeededRandom {
	const random = new Random(seed);
	const fill = (length: number, min: number, max: number) => {
		const bytes = buffer.create(length);
		for (const offset of $range(0, length - 1)) buffer.writeu8(bytes, offset, random.NextInteger(min, max));
		return bytes;
	};
	return {
		integer: (min, max) => random.NextInteger(min, max),
		number: (min = 0, max = 1) => random.NextNumber(min, max),
		chance: (probability = 0.5) => random.NextNumber() < probability,
		pick: (list) => list[random.NextInteger(1, list.size()) - 1],
		bytes: (length) => fill(length, 0, 255),
		text: (length) => buffer.tostring(fill(length, 97, 122)),
	};
}
