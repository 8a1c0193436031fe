import type { CodecPath } from "../codec/properties/codecPaths";
import { checkProperty, PROPERTIES } from "../codec/properties/properties";
import { playHostileClient } from "../state/entities/playHostileClient";
import { checkHiddenParts } from "../state/property/checkHiddenParts";
import { checkPrivacy } from "../state/property/privacy";

const MOST_FAILURES = 5;
// A game takes far longer than a seed of the codecs.
const SEEDS_FOR_EACH_GAME = 21;

/** Checks every property on one seed after another, for at least one seed. Returns whether they all held. */
export function fuzz(paths: readonly CodecPath[], seconds: number, firstSeed: number): boolean {
	print(`Fuzzing for ${seconds} s from seed ${firstSeed}: ${paths.map(({ name }) => name).join(", ")}`);
	const deadline = os.clock() + seconds;
	let seed = firstSeed;
	let failures = 0;
	do {
		const checks = PROPERTIES.map((property) => () => checkProperty(property, paths, seed));
		if ((seed - firstSeed) % SEEDS_FOR_EACH_GAME === 0)
			checks.push(
				() => checkPrivacy(seed),
				() => playHostileClient(seed),
				() => checkHiddenParts(seed),
			);
		for (const check of checks) {
			const [ok, failure] = pcall(check);
			if (ok) continue;
			failures += 1;
			print(`${failure}\nRepeat it with: npm run fuzz -- --seed ${seed} --seconds 0\n`);
		}
		seed += 1;
	} while (os.clock() < deadline && failures < MOST_FAILURES);
	print(`${seed - firstSeed} seeds, ${failures} failures`);
	return failures === 0;
}
