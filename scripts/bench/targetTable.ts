import type { Mode } from "../../bench/job";
import { BLINK, BYTENET, COMPILED, LIMIT, MODES, QUICKNET, RUNTIME, figuresOf, meanSpeed, speed } from "./results";
import type { Group, Heat, Phase } from "./results";
import { NOT_MEASURED, fixed, type Table } from "./Table";

interface Target extends Record<Mode, number> {
	contestant: string;
	rival: string;
	phase: Phase;
}

const MEAN_TARGETS: Target[] = [
	{ contestant: RUNTIME, rival: LIMIT, phase: "total", native: 0.45, interpreted: 0.5 },
	{ contestant: RUNTIME, rival: QUICKNET, phase: "total", native: 1.3, interpreted: 1.3 },
	{ contestant: RUNTIME, rival: BLINK, phase: "total", native: 1.5, interpreted: 1.2 },
	{ contestant: COMPILED, rival: LIMIT, phase: "total", native: 0.75, interpreted: 0.65 },
	{ contestant: COMPILED, rival: BLINK, phase: "total", native: 2.5, interpreted: 1.6 },
	{ contestant: COMPILED, rival: BLINK, phase: "send", native: 1.4, interpreted: 1.05 },
];

/** On every workload, and not only in the mean. */
const BYTENET_SPEED = 1.7;

/** Rounded down, so that a near miss never prints as the target itself. */
function verdict(ratio: number | undefined, target: number): string {
	if (ratio === undefined) return NOT_MEASURED;
	return `${fixed(Math.floor(ratio * 100) / 100, 2)} ${ratio >= target ? "met" : "missed"}`;
}

/** Each target on a geometric mean, with the measured ratio for each group of workloads. */
export function meanTargetTable(heats: Heat[], groups: Group[]): Table {
	const rows = MEAN_TARGETS.flatMap(({ contestant, rival, phase, ...targets }) =>
		MODES.map((mode) => [
			contestant,
			phase === "send" ? `${rival}, send alone` : rival,
			mode,
			fixed(targets[mode], 2),
			...groups.map((group) => verdict(meanSpeed(heats, group, mode, contestant, rival, phase), targets[mode])),
		]),
	);
	return {
		header: ["Speed of", "Against", "Mode", "Target", ...groups.map(({ title }) => title)],
		rows: rows.filter((row) => row.slice(-groups.length).some((cell) => cell !== NOT_MEASURED)),
		textColumns: 3,
	};
}

/** The targets against ByteNet Max, which hold for each workload by itself. */
export function byteNetTargetTable(heats: Heat[]): Table {
	const rows: string[][] = [];
	for (const title of new Set(heats.map(({ workload }) => workload.title))) {
		const own = heats.filter(({ workload }) => workload.title === title);
		const [bytes, rivalBytes] = [RUNTIME, BYTENET].map((contestant) => figuresOf(own[0], contestant)?.bytes);
		if (bytes === undefined || rivalBytes === undefined) continue;
		const speeds = MODES.map((mode) =>
			speed(
				own.find((heat) => heat.mode === mode),
				RUNTIME,
				BYTENET,
			),
		);
		rows.push([
			title,
			...speeds.map((ratio) => verdict(ratio, BYTENET_SPEED)),
			`${fixed(bytes, 0)} to ${fixed(rivalBytes, 0)} ${bytes <= rivalBytes ? "met" : "missed"}`,
		]);
	}
	const speedHeaders = MODES.map((mode) => `Speed ${mode}, target ${BYTENET_SPEED}`);
	return {
		header: [`${RUNTIME} against ${BYTENET}`, ...speedHeaders, "Bytes, target no more"],
		rows,
		textColumns: 1,
	};
}
