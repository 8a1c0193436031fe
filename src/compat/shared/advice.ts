import { callerLine } from "../../scheduling/warnAtCaller";

const given = new Set<string>();

/** Warns of a mistake in a game's code, once for each `place`. */
export function adviseOnce(place: string, message: string): void {
	if (given.has(place)) return;
	given.add(place);
	warn(`Bytelane: ${place} ${message}`);
}

/** The game's line that is calling Bytelane, for a mistake in a definition that has no name yet. */
export const definingLine = (): string => callerLine() ?? "a definition";
