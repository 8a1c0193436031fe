import type { BitBufferLap, Job, Mode, Sample } from "../../bench/job";
import { seconds } from "./results";
import { fixed, NOT_MEASURED, renderTable } from "./Table";

interface Effort {
	processes: number;
	seconds: number;
}

// The original takes milliseconds over a long string, so a race as short as the codecs' would hold too few frames.
const RACE_STRETCH = 3;

function microseconds(samples: (Sample | undefined)[]): number | undefined {
	const times = samples.flatMap((sample) => (sample ? [seconds(sample) * 1e6] : []));
	return times.length > 0 ? times.reduce((sum, time) => sum + time) / times.length : undefined;
}

function rowOf(mode: Mode, laps: BitBufferLap[]): string[] {
	const { title, bytes, target } = laps[0];
	const own = microseconds(laps.map((lap) => lap.own));
	const original = microseconds(laps.map((lap) => lap.original));
	const speed = own && original && original / own;
	const verdict = speed === undefined ? NOT_MEASURED : speed >= target ? "met" : "MISSED";
	return [title, mode, fixed(bytes, 0), fixed(own, 1), fixed(original, 1), fixed(speed, 1), `${target}: ${verdict}`];
}

/** Races `Bytelane.BitBuffer` in several processes for each mode, and returns the mean times as a table. */
export function bitBufferTable(ask: (job: Job) => unknown, modes: readonly Mode[], effort: Effort): string {
	const rows = modes.flatMap((mode) => {
		const job: Job = { kind: "bitBuffer", mode, seconds: effort.seconds * RACE_STRETCH };
		const races = Array.from({ length: effort.processes }, () => ask(job) as BitBufferLap[]);
		return races[0].map((_, save) =>
			rowOf(
				mode,
				races.map((race) => race[save]),
			),
		);
	});
	const header = ["Save", "Mode", "Bytes", "Bytelane µs", "Original µs", "Times as fast", "Target"];
	return renderTable({ header, rows, textColumns: 2 });
}
