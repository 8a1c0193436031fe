import type { Audit, Sample, WorkloadInfo } from "../../../bench/bulk/job";
import type { Mode } from "../../../bench/job";
import { seconds, type Pooled } from "../pool";

export interface Figures extends Audit, Sample, Pooled {}

/** One workload in one mode. */
export interface Heat {
	workload: WorkloadInfo;
	mode: Mode;
	figures: Figures[];
}

/** Workloads that share a geometric mean. */
export interface Group {
	title: string;
	names: string[];
}

/** Five common shapes of data, and every codec workload. */
export function codecGroups(workloads: WorkloadInfo[]): Group[] {
	const all = workloads.filter(({ kind }) => kind === "codec").map(({ name }) => name);
	return [
		{ title: "Core five", names: ["entities", "booleans", "small", "inventory", "characters"] },
		{ title: "All codecs", names: all },
	];
}

export function figuresOf(heat: Heat | undefined, contestant: string): Figures | undefined {
	return heat?.figures.find((figures) => figures.contestant === contestant);
}

export function contestantsOf(heats: Heat[]): string[] {
	return [...new Set(heats.flatMap((heat) => heat.figures.map(({ contestant }) => contestant)))];
}

/** How many times as fast as `rival` the contestant is, in all or in one stage; `undefined` unless both raced. */
export function speed(heat: Heat | undefined, contestant: string, rival: string, stage?: number): number | undefined {
	const [own, other] = [figuresOf(heat, contestant), figuresOf(heat, rival)];
	const time = (figures: Figures): number => (stage === undefined ? seconds(figures) : figures.stages[stage]);
	return own && other && time(other) / time(own);
}

/** The geometric mean of `speed` over a group; `undefined` unless all of the group ran. */
export function meanSpeed(
	heats: Heat[],
	group: Group,
	mode: Mode,
	contestant: string,
	rival: string,
	stage?: number,
): number | undefined {
	let product = 1;
	for (const name of group.names) {
		const heat = heats.find((other) => other.mode === mode && other.workload.name === name);
		const ratio = speed(heat, contestant, rival, stage);
		if (ratio === undefined) return undefined;
		product *= ratio;
	}
	return product ** (1 / group.names.length);
}
