import type { Mode } from "../job";

export type Kind = "packet" | "typed" | "untyped";

export interface RemotesJob {
	mode: Mode;
	seconds: number;
}

export interface RemotesLap {
	kind: Kind;
	/** Seconds of one client's sending, the server's receiving, the server's sending and one client's receiving. */
	stages: number[];
	/** For one player, both directions together. */
	bytes: number;
}
