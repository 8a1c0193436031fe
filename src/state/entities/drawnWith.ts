import { raise } from "../../codec/raise";
import { show } from "../../codec/show";

/** What is needed here of a client's picture of a set. */
export interface Picture {
	clock: { readonly lags: defined[]; at(time: number, job: () => void): void };
}

/** This side's sets by their full names, each with its picture on a client. */
const sets = new Map<string, Picture | false>();

export function registerSet(name: string, picture: Picture | false): void {
	sets.set(name, picture);
}

export function expectSetName(value: unknown, place: string): string | undefined {
	if (value === undefined || typeIs(value, "string")) return value;
	raise(`${place}: drawnWith must be the name of a set of entities, got ${show(value)}.`);
}

/** The picture of the set that a member is drawn with. Call it once the whole namespace has been made. */
export function findPicture(memberName: string, setName: string): Picture | false {
	const namespaceName = memberName.match("^(.*)%.")[0];
	return (
		sets.get(`${namespaceName}.${setName}`) ??
		raise(`${memberName}: drawnWith must name a set of entities in ${namespaceName}, got ${show(setName)}.`)
	);
}

/** Gives two sets one clock, and with them all that share a clock with either. */
export function shareClock(name: string, otherName: string): void {
	const [picture, other] = [sets.get(name)!, findPicture(name, otherName)];
	if (picture === false || other === false || picture.clock === other.clock) return;
	const given = picture.clock;
	for (const lag of given.lags) other.clock.lags.push(lag);
	for (const [, each] of sets) if (each !== false && each.clock === given) each.clock = other.clock;
}
