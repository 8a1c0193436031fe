import type { Audit, Sample } from "../../bench/job";
import { seconds, type Figures } from "./results";

function mean(values: number[]): number {
	return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function standardError(values: number[]): number {
	const centre = mean(values);
	return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

function median(values: number[]): number {
	const sorted = values.toSorted((a, b) => a - b);
	return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Combines the races of several processes, each of which lays memory out in its own way. */
export function pool(audits: Audit[], races: Sample[][]): Figures[] {
	// A slow spell of the machine hits a whole race, so each is first brought to the usual pace.
	const usual = audits.map((_, index) => median(races.map((race) => seconds(race[index]))));
	const paces = races.map((race) => median(race.map((sample, index) => seconds(sample) / usual[index])));
	return audits.map((audit, index) => {
		const samples = races.map((race) => race[index]);
		const paced = (time: (sample: Sample) => number): number[] =>
			samples.map((sample, race) => time(sample) / paces[race]);
		const growths = samples.flatMap(({ growth }) => growth ?? []);
		return {
			...audit,
			send: median(paced(({ send }) => send)),
			receive: median(paced(({ receive }) => receive)),
			noise: standardError(paced(seconds).map(Math.log)),
			growth: growths.length > 0 ? median(growths) : undefined,
		};
	});
}
