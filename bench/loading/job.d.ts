import type { RaceSettings } from "../job";

export type LoadingJob = Pick<RaceSettings, "mode" | "rivals">;

/** What one side of a game of packets loads. */
export interface Load {
	contestant: string;
	side: "server" | "client";
	modules: number;
	nativeModules: number;
	/** One time for each game that was started. */
	seconds: number[];
}
