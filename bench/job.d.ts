// The messages between scripts/bench, on Node, and the Lune processes that it starts.

export type Mode = "native" | "interpreted";

export interface WorkloadInfo {
	name: string;
	title: string;
	kind: "codec" | "broadcast" | "query";
}

export interface AuditJob {
	kind: "audit";
	workload: string;
	mode: Mode;
}

export interface RaceJob extends Omit<AuditJob, "kind"> {
	kind: "race";
	/** How long each contestant is timed. */
	seconds: number;
	/** Also time Bytelane and the limit on this many times the data. */
	scale?: number;
}

export interface BitBufferJob extends Pick<RaceJob, "mode" | "seconds"> {
	kind: "bitBuffer";
}

export type Job = { kind: "list" } | AuditJob | RaceJob | BitBufferJob;

/** One contestant's counts for a frame. */
export interface Audit {
	contestant: string;
	bytes: number;
	compressedBytes: number;
	calls: number;
	allocated: number;
}

/** One contestant's seconds for a frame. A race gives them in the order of the audit. */
export interface Sample {
	send: number;
	receive: number;
	/** How many times as long the job's `scale` times the data took. */
	growth?: number;
}

/** One save written (`send`) and read (`receive`) by Bytelane's BitBuffer and, if it was supplied, the original. */
export interface BitBufferLap {
	title: string;
	target: number;
	bytes: number;
	own: Sample;
	original?: Sample;
}
