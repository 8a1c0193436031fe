import { warnAtCaller } from "../../scheduling/warnAtCaller";

const FOR_EVERYONE = "acts for every player. To choose who has an entity, call setAudience(id, { only = players })";
const CLEARS = `takes a list of field names there, and ${FOR_EVERYONE}`;

const ADVICE = {
	get: ["id", "gives the newest whole value. For a field or a moment, use sample(id, field) or rewind(id, time)"],
	ids: ["", "lists all that this side has, and not what one player has"],
	set: ["id, value", FOR_EVERYONE],
	update: ["id, fields, clear", CLEARS],
	teleport: ["id, fields, clear", CLEARS],
	remove: ["id", FOR_EVERYONE],
	setFocus: ["player, position", "uses the radius in the set's interest option"],
	setAudience: ["id, audience", "needs all its players in one table, as in setAudience(id, { only = players })"],
	rewind: ["id, time", "gives the whole value. Pass the player's viewTime() as the time"],
	sample: ["id, field", "gives the value at viewTime(). The server has rewind(id, time) for other moments"],
	listen: ["listener", "is called for every entity, with its id"],
} as const;

/**
 * Warns of an argument that a method ignores. `list` is the one after it: `ids.map(entities.get)` passes an index and the
 * list, and is no mistake.
 */
export function warnOfSurplus(
	name: string,
	method: keyof typeof ADVICE,
	list?: unknown,
	calledAs: string = method,
): void {
	if (typeIs(list, "table")) return;
	const [parameters, advice] = ADVICE[method];
	warnAtCaller(`${name}.${calledAs} ignores its last argument: ${calledAs}(${parameters}) ${advice}.`);
}
