import type { Speeds } from "../speeds";
import type { Blob } from "../values/Blob";
import { At, type History } from "../values/History";
import type { Referee } from "./Referee";

/** The server's part of a record's header. */
export const enum Header {
	/** Its number in the directory. */
	Number = At.Server,
	/** Its position in the list of its cell of the grid, or 0 when it is in none, and that cell's key as a double. */
	CellPosition = At.Server + 4,
	Cell = At.Server + 8,
}

export interface Audience {
	readonly players: Set<Player>;
	/** Whether `players` are those who may have the entity, rather than those who may not. */
	readonly isOnly: boolean;
}

export interface Point {
	x: number;
	y: number;
	z: number;
}

/** A player's hold on an entity, which its title tells clients of (values/Title.ts). */
export interface Owner {
	readonly player: Player;
	readonly seat: number;
	epoch: number;
	readonly referee: Referee;
}

/** One entity on the server. An id that is used again gets a new one. */
export interface Entity extends History {
	readonly encodedId: Blob;
	/** The frame in which it was added, and its first tick. */
	readonly bornInFrame: number;
	readonly bornAt: number;
	audience: Audience | false;
	/** Whether it has had another audience than the one that its first value had. */
	hasChangedAudience?: boolean;
	owner?: Owner;
	/** What `setMaxSpeed` has replaced the set's speeds by. */
	maxSpeed?: Speeds;
}
