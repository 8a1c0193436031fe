import { raise } from "../../codec/raise";
import { expectOptions } from "../../codec/schema/define";
import { show } from "../../codec/show";

const DIRECTIONS = ["horizontal", "up", "down"] as const;

/** Studs a second in any direction, and in each of three. */
export type Speed = readonly [any: number, horizontal: number, up: number, down: number];

/** By field. */
export type Speeds = ReadonlyMap<string, Speed>;

function expectSpeed(value: unknown, place: string): number {
	if (typeIs(value, "number") && value >= 0) return value;
	raise(`${place} must be a number of studs a second that is not negative, got ${show(value)}.`);
}

/** Checks speeds for some of `fields`, and returns them together with those of `usual` that they do not replace. */
export function readSpeeds(given: unknown, fields: readonly string[], place: string, usual?: Speeds): Speeds {
	if (!typeIs(given, "table")) raise(`${place} must be a table of speeds by field, got ${show(given)}.`);
	const speeds = new Map([...(usual ?? new Map<string, Speed>())]);
	for (const [key, speed] of given as Map<string, unknown>) {
		if (!fields.includes(key)) {
			raise(`${place} takes owned fields that are vectors or CFrames (${fields.join(", ")}), got ${show(key)}.`);
		}
		if (!typeIs(speed, "table")) {
			speeds.set(key, [expectSpeed(speed, `${place}.${key}`), math.huge, math.huge, math.huge]);
			continue;
		}
		expectOptions(speed, DIRECTIONS, `${place}.${key}`);
		const [horizontal, up, down] = DIRECTIONS.map((direction) =>
			expectSpeed((speed as Record<string, unknown>)[direction] ?? math.huge, `${place}.${key}.${direction}`),
		);
		speeds.set(key, [math.huge, horizontal, up, down]);
	}
	return speeds;
}
