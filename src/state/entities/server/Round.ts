import type { Channel } from "../../../transport";
import type { Budget } from "./Budget";
import type { RowCache } from "./RowCache";
import type { Store } from "./Store";

/** One turn for each player, `rate` times a second, and all that sending needs. */
export interface Round {
	number: number;
	/** The tick that is sent, which is the last round's again when nothing has changed. */
	tick: number;
	/** The tick of the round before. */
	lastTick: number;
	/** The records that changed since the last round. */
	changed: readonly buffer[];
	readonly store: Store;
	readonly rows: RowCache;
	budget: Budget;
	readonly reliable: Channel;
	readonly unreliable: Channel;
}
