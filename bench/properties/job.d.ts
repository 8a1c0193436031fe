import type { Mode } from "../job";

/** How the value is described: by a schema, or as `auto`. */
export type Form = "schema" | "auto";

export interface PropertyJob {
	workload:
		| "field"
		| "entry"
		| "whole"
		| "keyed"
		| "keys"
		| "profiles"
		| "leaving"
		| "unseen"
		| "deep"
		| "hostile"
		| "parties"
		| "beside"
		| "snapshot";
	form: Form;
	mode: Mode;
	seconds: number;
}

/** One contestant's change, or second of play. */
export interface PropertyLap {
	contestant: string;
	/** The entries in the value. */
	size: number;
	/** What their keys are, where a workload has several kinds. */
	keys?: string;
	/** Seconds on the server, and on one client. */
	stages: number[];
	/** To one player. */
	bytes: number;
	/** What the server holds for all players' values. */
	kilobytes?: number;
}
