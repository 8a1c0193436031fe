import type { Mode } from "../job";

export type SceneName = "walkers" | "vehicles" | "crowd" | "largeCrowd" | "scatteredPlayers";

export interface EntitiesJob {
	scene: SceneName;
	mode: Mode;
	/** For how many ticks bytes are counted. */
	ticks: number;
	/** How long each contestant's server is timed, if at all. */
	seconds?: number;
}

/** One way of doing a scene. */
export interface EntitiesLap {
	contestant: string;
	/** For each update that a client got of an entity that moved, with the remote calls' overhead. */
	bytesDown: number;
	bytesUp: number;
	/** How many entities a player is near, on average. */
	seen: number;
	/** Seconds of the game's calls in one tick, and then of the library's own work in each of the tick's frames. */
	stages: number[];
}

export type LoadName = "worstClients" | "joiner" | "idleSets";

export interface LoadJob {
	load: LoadName;
	mode: Mode;
}

/** What the server spent on one load: for each player and second, or on a whole join. */
export interface LoadLap {
	name: string;
	seconds: number;
	bytes: number;
}

export interface DrawingJob {
	drawingSeconds: number;
	mode: Mode;
}

/** One way of drawing: a frame's seconds of receiving and of drawing, and the bytes that drawing allocates. */
export interface DrawingLap {
	name: string;
	stages: number[];
	garbage: number;
}
