import type { Blend } from "../values/blends";
import type { Blob } from "../values/Blob";
import type { History } from "../values/History";

/** The move that a smooth field of a drawn entity is in, read once for all the frames that it lasts. In stamps. */
export interface Stretch {
	readonly blend: Blend;
	from: unknown;
	to: unknown;
	/** Infinite where there is nothing to blend. */
	start: number;
	/** It has to be found again from this stamp on, or when a state comes that is not after `tick`. */
	finish: number;
	tick: number;
}

/** One entity on a client. */
export interface Track extends History {
	/** The version that added it. Rows that were sent before that are for the slot's last entity. */
	readonly addedIn: number;
	/** The blobs of its newest state, while those can be read. */
	readable?: readonly Blob[];
	/** How long its last two moves took, in stamps. */
	lastStep: number;
	stepBefore: number;
	/** When it appears. Nil while the game lacks it. */
	debut?: { readonly time: number };
	readonly stretches: Stretch[];
}
