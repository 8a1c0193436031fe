import type { Mode } from "../../bench/job";
import { BLINK, LIMIT, MODES, QUICKNET, BYTENET, contestantsOf, figuresOf, meanSpeed, seconds, speed } from "./results";
import type { Figures, Group, Heat } from "./results";
import { NOT_MEASURED, fixed, renderTable, type Table } from "./Table";
import { byteNetTargetTable, meanTargetTable } from "./targetTable";

/** A part of the report. `key` names its place in docs/performance.md. */
export interface Section {
	key: string;
	title: string;
	text: string;
}

function microseconds(time: number): string {
	return fixed(time * 1e6, time < 1e-4 ? 1 : 0);
}

/** One workload in full, as it is printed while the benchmark runs. */
export function heatTable(heat: Heat): Table {
	return {
		header: [
			`${heat.workload.title}, ${heat.mode}`,
			...["Send µs", "Receive µs", "Total µs", "Noise", "Of limit", "Bytes", "zstd", "Calls", "Allocated"],
		],
		rows: heat.figures.map((figures) => [
			figures.contestant,
			...[figures.send, figures.receive, seconds(figures)].map((time) => fixed(time * 1e6, 2)),
			`${fixed(figures.noise * 100, 1)}%`,
			fixed(speed(heat, figures.contestant, LIMIT), 2),
			...[figures.bytes, figures.compressedBytes, figures.calls, figures.allocated].map((count) =>
				fixed(count, 0),
			),
		]),
		textColumns: 1,
	};
}

/** A row for each workload and a column for each contestant. */
function grid(heats: Heat[], contestants: string[], cell: (figures: Figures) => string): Table {
	const rows = heats.map((heat) => [
		heat.workload.title,
		...contestants.map((contestant) => {
			const figures = figuresOf(heat, contestant);
			return figures ? cell(figures) : NOT_MEASURED;
		}),
	]);
	return { header: ["Workload", ...contestants], rows, textColumns: 1 };
}

function meanTable(heats: Heat[], groups: Group[], contestants: string[]): Table {
	const rows = groups.flatMap((group) =>
		MODES.filter((mode) => meanSpeed(heats, group, mode, LIMIT, LIMIT) !== undefined).map((mode) => [
			group.title,
			mode,
			...contestants.map((contestant) => fixed(meanSpeed(heats, group, mode, contestant, LIMIT), 2)),
		]),
	);
	return { header: ["Workloads", "Mode", ...contestants], rows, textColumns: 2 };
}

/** The report's tables. One that the run has no figures for is left out. */
export function reportSections(heats: Heat[], groups: Group[]): Section[] {
	const everyone = contestantsOf(heats);
	const own = everyone.filter((contestant) => ![BLINK, QUICKNET, BYTENET].includes(contestant));
	const inMode = (mode: Mode): Heat[] => heats.filter((heat) => heat.mode === mode);
	// Sizes are the same in both modes.
	const firstMode = inMode(heats[0].mode);
	const scaled = firstMode.filter(({ figures }) => figures.some(({ growth }) => growth !== undefined));

	const tables: [key: string, title: string, table: Table][] = [
		...MODES.map((mode): [string, string, Table] => [
			mode,
			`Microseconds a frame, send + receive, ${mode}`,
			grid(inMode(mode), everyone, ({ send, receive }) => `${microseconds(send)} + ${microseconds(receive)}`),
		]),
		[
			"bytes",
			"Bytes a frame, before / after zstd",
			grid(
				firstMode,
				everyone,
				({ bytes, compressedBytes }) => `${fixed(bytes, 0)} / ${fixed(compressedBytes, 0)}`,
			),
		],
		[
			"allocation",
			"Bytes that the sender allocates in a frame (times the bytes sent)",
			grid(firstMode, own, ({ allocated, bytes }) => `${fixed(allocated, 0)} (${fixed(allocated / bytes, 2)})`),
		],
		[
			"growth",
			`How many times as long ten times the data takes, ${heats[0].mode}`,
			grid(scaled, own, ({ growth }) => fixed(growth, 1)),
		],
		[
			"means",
			"Speed as a fraction of the unchecked limit's, geometric mean",
			meanTable(heats, groups, everyone.slice(1)),
		],
		["targets", "Targets on the geometric mean", meanTargetTable(heats, groups)],
		["bytenet", "Targets on each workload", byteNetTargetTable(heats)],
	];
	return tables
		.filter(([, , table]) => table.rows.length > 0)
		.map(([key, title, table]) => ({ key, title, text: renderTable(table) }));
}
