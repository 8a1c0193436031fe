import type { RaceSettings } from "../job";

export type VariantName =
	"ordinary" | "one" | "unreliable" | "rateLimit" | "instance" | "text" | "choice" | "wide" | "mixed" | "lists";

export interface FrameJob extends RaceSettings {
	variant: VariantName | "idle";
}

/** One contestant's frame. */
export interface FrameLap {
	contestant: string;
	/**
	 * Seconds of one client's sending, the server's receiving, the server's sending and one client's receiving.
	 * Idle: of the server's frame at 1 player, at 100 players, and of a client's.
	 */
	stages: number[];
	/** The bytes allocated in each stage. */
	allocated: number[];
	/** For one player, both directions together. */
	bytes: number;
	calls: number;
}
