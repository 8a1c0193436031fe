import type { Audit, Sample } from "../../bench/job";
import { seconds, type Figures } from "./results";

function mean(values: number[]): number {
	return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function standardError(values: number[]): number {
	const centre = mean(values);
	return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** Combines the races of several processes, each of which lays memory out in its own way. */
export function pool(audits: Audit[], races: Sample[][]): Figures[] {
	// A slow spell of the machine hits a whole race, so noise is taken from each time relative to its race.
	const paces = races.map((race) => mean(race.map((sample) => Math.log(seconds(sample)))));
	return audits.map((audit, index) => {
		const samples = races.map((race) => race[index]);
		const growths = samples.flatMap(({ growth }) => growth ?? []);
		return {
			...audit,
			send: mean(samples.map(({ send }) => send)),
			receive: mean(samples.map(({ receive }) => receive)),
			noise: standardError(samples.map((sample, race) => Math.log(seconds(sample)) - paces[race])),
			growth: growths.length > 0 ? mean(growths) : undefined,
		};
	});
}
