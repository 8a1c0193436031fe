import { onPlayerRemoved } from "../../../transport/server";
import type { Point } from "./Entity";

const NOWHERE: Point = { x: 0 / 0, y: 0 / 0, z: 0 / 0 };

/** The characters of those players for whom some set has no focus. All sets share one reading of each. */
const characters = new Map<Player, Point>();
let readAt = -math.huge;
let moves = 0;

onPlayerRemoved((player) => characters.delete(player));

function readCharacter(player: Player, last: Point): Point {
	const position = player.Character?.GetPivot().Position;
	if (position === undefined) return NOWHERE;
	const { X: x, Y: y, Z: z } = position;
	return x === last.x && y === last.y && z === last.z ? last : { x, y, z };
}

/** Where a player looks from in a set that has no focus for them. It is NaN for nowhere. */
export function sharedFocusOf(player: Player): Point {
	if (!characters.has(player)) characters.set(player, readCharacter(player, NOWHERE));
	return characters.get(player)!;
}

/** Brings the shared focuses up to date, unless they are younger than `seconds`. The result changes when one has moved. */
export function countFocusMoves(seconds: number): number {
	if (os.clock() - readAt < seconds) return moves;
	readAt = os.clock();
	for (const [player, last] of characters) {
		const place = readCharacter(player, last);
		if (place !== last) moves += 1;
		characters.set(player, place);
	}
	return moves;
}
