import type { Form, PropertyJob, PropertyLap } from "../../../bench/properties/job";
import { median, pool } from "../pool";
import type { Plan, Section, Suite } from "../Suite";
import { fixed, renderTable } from "../Table";

type Workload = PropertyJob["workload"];

interface Heat extends PropertyJob {
	laps: PropertyLap[];
}

const PAGE = "docs/property-benchmarks.md";
const FORMS: Form[] = ["schema", "auto"];
/** How many times the usual time each is raced for. A long frame needs longer, to be played often enough. */
const PATIENCE: Record<Workload, number> = {
	field: 1,
	entry: 1,
	whole: 5,
	keyed: 5,
	keys: 2,
	profiles: 5,
	leaving: 5,
	unseen: 1,
	deep: 2,
	hostile: 1,
	parties: 1,
	beside: 1,
	snapshot: 2,
};
/** These have values of their own, whatever the form. */
const FORMLESS: Workload[] = ["unseen", "hostile", "parties", "beside"];
/** What is timed where a workload sets awkward cases beside an ordinary one, and on which side. */
const CASES: Partial<Record<Workload, [what: string, stage: number]>> = {
	leaving: ["Server: a field in each of a player's 1,000 pets", 0],
	unseen: ["Client: a field in a list of 10,000 Instances", 1],
	parties: ["Server: a field of one party, with 50 players", 0],
	beside: ["Server: a field of a profile", 0],
	snapshot: ["Server: reading 10,000 entries after one change", 0],
	deep: ["Server: a whole value with one deep leaf changed", 0],
};

function runHeat({ ask, processes }: Plan, job: PropertyJob): Heat {
	const races = Array.from({ length: processes }, () => ask(job) as PropertyLap[]);
	const laps = pool(races).map(({ stages }, index) => {
		const kilobytes = median(races.map((race) => race[index].kilobytes ?? 0));
		return { ...races[0][index], stages, kilobytes };
	});
	return { ...job, laps };
}

/** Both times of a stage in microseconds, and the second as a multiple of the first, rounded up. */
function comparison(base: PropertyLap, lap: PropertyLap, stage: number, digits: number): string[] {
	const [first, second] = [base.stages[stage], lap.stages[stage]];
	return [fixed(first * 1e6, digits), fixed(second * 1e6, digits), fixed(Math.ceil((second / first) * 100) / 100, 2)];
}

function partRows({ workload, form, mode, laps: [small, large] }: Heat): string[][] {
	if (workload !== "field" && workload !== "entry") return [];
	return [[workload, form, mode, ...[0, 1].flatMap((stage) => comparison(small, large, stage, 1))]];
}

function packetRows({ form, mode, laps }: Heat): string[][] {
	return laps.flatMap((lap, index) => {
		if (lap.contestant !== "Property") return [];
		const times = [0, 1].flatMap((stage) => comparison(laps[index - 1], lap, stage, 0));
		return [[form, mode, lap.keys ?? fixed(lap.size, 0), ...times]];
	});
}

function keyRows({ workload, form, mode, laps: [small, large] }: Heat): string[][] {
	if (workload !== "keys") return [];
	return [["struct", form, mode, ...[0, 1].flatMap((stage) => comparison(small, large, stage, 0))]];
}

function profileRows({ workload, form, mode, laps }: Heat): string[][] {
	if (workload !== "profiles") return [];
	return laps.map(({ contestant, stages, bytes, kilobytes }, index) => {
		const figures = [stages[1] * 1e6, bytes, kilobytes].map((figure) => fixed(figure, 0));
		return [form, mode, contestant, ...comparison(laps[0], laps[index], 0, 0).slice(1), ...figures];
	});
}

function caseRows({ workload, form, mode, laps: [ordinary, ...others] }: Heat): string[][] {
	const [what, stage] = CASES[workload] ?? [];
	if (what === undefined || stage === undefined) return [];
	return others.map((lap) => [
		`${what}; ${ordinary.contestant}, then ${lap.contestant}`,
		form,
		mode,
		...comparison(ordinary, lap, stage, 1),
	]);
}

/** An honest client costs its share of the game. Another costs that and all that it adds. */
function hostileRows({ workload, mode, laps }: Heat): string[][] {
	if (workload !== "hostile") return [];
	const [honest] = laps;
	const share = honest.stages[0] / honest.size;
	return laps.map(({ contestant, stages, bytes }) => {
		const seconds = share + (stages[0] - honest.stages[0]);
		const figures = [seconds * 1e3, seconds / share, bytes / 1024, bytes / honest.bytes];
		return [contestant, mode, ...figures.map((figure) => fixed(figure, 1))];
	});
}

function sectionsOf(heats: Heat[]): Section[] {
	const section = (key: string, title: string, header: string[], rows: string[][], textColumns = 3): Section[] =>
		rows.length > 0 ? [{ key, title, page: PAGE, text: renderTable({ header, rows, textColumns }) }] : [];
	const sides = (first: string, second: string): string[] =>
		["Server", "Client"].flatMap((side) => [`${side}, ${first}`, second, "Ratio"]);
	return [
		...section(
			"properties-part",
			"Microseconds to set a part of a map, through to its observer, by the map's size",
			["Part", "Type", "Mode", ...sides("100", "10,000")],
			heats.flatMap(partRows),
		),
		...section(
			"properties-whole",
			"Microseconds for a whole map with one change",
			["Type", "Mode", "Entries", ...sides("packet", "Property")],
			heats.filter(({ workload }) => workload === "whole").flatMap(packetRows),
		),
		...section(
			"properties-keyed",
			"Microseconds for a whole map of 1,000 entries with one change, by its keys",
			["Type", "Mode", "Keys", ...sides("packet", "Property")],
			heats.filter(({ workload }) => workload === "keyed").flatMap(packetRows),
		),
		...section(
			"properties-keys",
			"Microseconds for a whole value with one change beside a set, by the set's size",
			["Key", "Type", "Mode", ...sides("1,000", "10,000")],
			heats.flatMap(keyRows),
		),
		...section(
			"properties-profiles",
			"A second of 50 players with profiles of 500 items",
			["Type", "Mode", "Method", "Server µs", "Ratio", "Client µs", "Bytes a player", "Server KB"],
			heats.flatMap(profileRows),
		),
		...section(
			"properties-cases",
			"Microseconds for an ordinary case and an awkward one",
			["Change", "Type", "Mode", "First", "Second", "Ratio"],
			heats.flatMap(caseRows),
		),
		...section(
			"properties-hostile",
			"What one client costs the server in a second of a busy game",
			["The client", "Mode", "Server ms", "Ratio", "KiB sent to it", "Ratio"],
			heats.flatMap(hostileRows),
			2,
		),
	];
}

/** What a property's changes cost, by the size of its value and beside packets. */
export default {
	workloads: () => Object.keys(PATIENCE),
	run(plan) {
		const jobs = (plan.workloads as Workload[]).flatMap((workload) =>
			(FORMLESS.includes(workload) ? FORMS.slice(0, 1) : FORMS).flatMap((form) =>
				plan.modes.map((mode) => ({ workload, form, mode, seconds: plan.seconds * PATIENCE[workload] })),
			),
		);
		return { sections: sectionsOf(jobs.map((job) => runHeat(plan, job))) };
	},
} satisfies Suite;
