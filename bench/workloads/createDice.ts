import type { Dice } from "./Workload";

const MODULUS = 2 ** 31 - 1;

/** A Lehmer generator, since Lune has no `Random` and every run must send the same bytes. */
export function createDice(seed: number): Dice {
	let state = seed;
	const fraction = () => {
		state = (state * 48271) % MODULUS;
		return state / MODULUS;
	};
	const integer = (min: number, max: number) => min + math.floor(fraction() * (max - min + 1));
	return {
		integer,
		float: (min, max) => vector.create(min + fraction() * (max - min), 0, 0).x,
		chance: (probability) => fraction() < probability,
		pick: (choices) => choices[integer(0, choices.size() - 1)],
	};
}
