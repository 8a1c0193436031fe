import { show } from "../../codec/show";
import { editDistance, nearestName } from "../../spelling/nearestName";
import { adviseOnce, definingLine } from "../shared/advice";

type Options = Map<unknown, unknown>;

const MOST_SLIPS = 4;

/**
 * `required`, with each other option of `given` that `describe` accepts. ByteNet ignored what it did not know, so games
 * keep notes of their own there. Only what looks like a slip for one of the `known` options is warned of.
 */
export function usableOptions<Usable extends object>(
	given: object,
	required: Usable,
	known: readonly string[],
	describe: (options: Usable) => unknown,
): Usable {
	// Raises for a mistake in the required options, before it could be blamed on the others.
	describe(required);
	const usable = table.clone(required);
	for (const [name, value] of given as Options) {
		if (!typeIs(name, "string") || name in required) continue;
		if (pcall(describe, { ...required, [name]: value })[0]) {
			(usable as Options).set(name, value);
			continue;
		}
		const nearest = nearestName(name, known);
		if (editDistance(name, nearest) > math.min(MOST_SLIPS, nearest.size() / 3)) continue;
		const advice = nearest === name ? `It cannot be ${show(value)}: correct or remove it.` : `Write ${nearest}.`;
		adviseOnce(`${definingLine()}: the option ${show(name)}`, `is ignored. ${advice}`);
	}
	return usable;
}
