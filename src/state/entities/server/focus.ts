import { raise } from "../../../codec/raise";
import { show } from "../../../codec/show";
import { expectPlayer, isPresent, onPlayerRemoved, startServer } from "../../../transport/server";
import type { Point } from "./Entity";

const NOWHERE: Point = { x: 0 / 0, y: 0 / 0, z: 0 / 0 };

/** What `Bytelane.setFocus` has said. */
const focuses = new Map<Player, Point>();
/** The characters of those players for whom some set has no focus. All sets share one reading of each. */
const characters = new Map<Player, Point>();
let readAt = -math.huge;
let moves = 0;

onPlayerRemoved((player) => {
	focuses.delete(player);
	characters.delete(player);
});

/** Checks the arguments of a `setFocus`. It is nil for a player who has left. */
export function readFocus(player: Player, position: unknown, place: string): Point | undefined {
	expectPlayer(player, place);
	let focus: Point | undefined;
	if (typeIs(position, "Vector3")) focus = { x: position.X, y: position.Y, z: position.Z };
	else if (typeIs(position, "Vector2")) focus = { x: position.X, y: 0, z: position.Y };
	else if (position !== undefined) raise(`${place} needs a Vector3, a Vector2 or nil, got ${show(position)}.`);
	return isPresent(player) ? focus : undefined;
}

export function setSharedFocus(player: Player, position: unknown): void {
	// It may be called before the first namespace.
	startServer();
	const [focus, last] = [readFocus(player, position, "setFocus"), focuses.get(player)];
	if (focus?.x === last?.x && focus?.y === last?.y && focus?.z === last?.z) return;
	if (focus !== undefined) focuses.set(player, focus);
	else focuses.delete(player);
	characters.delete(player);
	moves += 1;
}

function readCharacter(player: Player, last: Point): Point {
	const position = player.Character?.GetPivot().Position;
	if (position === undefined) return NOWHERE;
	const { X: x, Y: y, Z: z } = position;
	return x === last.x && y === last.y && z === last.z ? last : { x, y, z };
}

/** Where a player looks from in a set that has no focus for them. It is NaN for nowhere. */
export function sharedFocusOf(player: Player): Point {
	const focus = focuses.get(player);
	if (focus !== undefined) return focus;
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
