import type { Audit, Mode, Sample, WorkloadInfo } from "../../bench/job";

export const MODES: readonly Mode[] = ["native", "interpreted"];

export const LIMIT = "Unchecked limit";
export const RUNTIME = "Bytelane";
export const COMPILED = "Bytelane compiled";
export const BLINK = "Blink";
export const QUICKNET = "QuickNet";
export const BYTENET = "ByteNet Max";

export interface Figures extends Audit, Sample {
	/** The standard error of the time relative to the field's, as a fraction. */
	noise: number;
}

/** One workload in one mode. */
export interface Heat {
	workload: WorkloadInfo;
	mode: Mode;
	figures: Figures[];
}

export type Phase = "total" | "send";

/** Workloads that share a geometric mean. */
export interface Group {
	title: string;
	names: string[];
}

/** The five that the speed targets were set on, and every codec workload. */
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

export function seconds({ send, receive }: Sample, phase: Phase = "total"): number {
	return phase === "send" ? send : send + receive;
}

/** How many times as fast as `rival` the contestant is; `undefined` unless both raced. */
export function speed(heat: Heat | undefined, contestant: string, rival: string, phase?: Phase): number | undefined {
	const [own, other] = [figuresOf(heat, contestant), figuresOf(heat, rival)];
	return own && other && seconds(other, phase) / seconds(own, phase);
}

/** The geometric mean of `speed` over a group; `undefined` unless all of the group ran. */
export function meanSpeed(
	heats: Heat[],
	group: Group,
	mode: Mode,
	...comparison: [contestant: string, rival: string, phase?: Phase]
): number | undefined {
	let product = 1;
	for (const name of group.names) {
		const heat = heats.find((other) => other.mode === mode && other.workload.name === name);
		const ratio = speed(heat, ...comparison);
		if (ratio === undefined) return undefined;
		product *= ratio;
	}
	return product ** (1 / group.names.length);
}
