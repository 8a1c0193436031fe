import type {
	DrawingJob,
	DrawingLap,
	EntitiesJob,
	EntitiesLap,
	LoadJob,
	LoadLap,
	LoadName,
	SceneName,
} from "../../../bench/entities/job";
import { median, pool, seconds } from "../pool";
import type { Plan, Section, Suite } from "../Suite";
import { fixed, renderTable, type Table } from "../Table";

const TITLES: Record<SceneName, string> = {
	walkers: "300 walkers",
	vehicles: "100 vehicles",
	crowd: "1,000 walkers, 50 players",
	largeCrowd: "10,000 walkers, 50 players",
	scatteredPlayers: "The same, players far apart",
};
const TIMED: SceneName[] = ["crowd", "largeCrowd", "scatteredPlayers"];

const LOADS: Record<LoadName, string> = {
	worstClients: "Each client, a second",
	joiner: "A player's join",
	idleSets: "A second at rest",
};

// Servers run native code, so the other mode is raced only when it alone is asked for.
const serverMode = ({ modes }: Plan) => (modes.includes("native") ? "native" : modes[0]);

/** Rows of a load's times, each also as a multiple of the first. */
function loadRows(plan: Plan, load: LoadName): string[][] {
	const job: LoadJob = { load, mode: serverMode(plan) };
	const runs = Array.from({ length: plan.quick ? 1 : 3 }, () => plan.ask(job) as LoadLap[]);
	return runs[0].map(({ name, bytes }, index) => [
		LOADS[load],
		name,
		fixed(median(runs.map((laps) => laps[index].seconds)) * 1e3, 2),
		fixed(median(runs.map((laps) => laps[index].seconds / laps[0].seconds)), 1),
		bytes > 0 ? fixed(bytes / runs[0][0].bytes, 1) : "",
	]);
}

function drawingRows({ ask, modes, processes, seconds }: Plan): string[][] {
	return modes.flatMap((mode) => {
		const job: DrawingJob = { drawingSeconds: seconds * 2, mode };
		const races = Array.from({ length: processes }, () => ask(job) as DrawingLap[]);
		return pool(races).map(({ stages: [receiving, drawing] }, index, all) => [
			races[0][index].name,
			mode,
			fixed(receiving * 1e6, 0),
			fixed(drawing * 1e6, 0),
			fixed(drawing / all[0].stages[1], 2),
			fixed(races[0][index].garbage / 1024, 1),
		]);
	});
}

function playScene(plan: Plan, scene: SceneName): EntitiesLap[] {
	const { ask, quick, processes, seconds } = plan;
	const mode = serverMode(plan);
	if (!TIMED.includes(scene))
		return ask({ scene, mode, ticks: quick ? 100 : 600 } satisfies EntitiesJob) as EntitiesLap[];
	const job: EntitiesJob = { scene, mode, ticks: quick ? 5 : 40, seconds };
	const races = Array.from({ length: processes }, () => ask(job) as EntitiesLap[]);
	return pool(races).map((pooled, index) => ({ ...races[0][index], ...pooled }));
}

function timeCells(lap: EntitiesLap): string[] {
	const [calls, ...frames] = lap.stages;
	// The game makes its calls in the first frame of a tick.
	const busiest = Math.max(calls + frames[0], ...frames);
	return [calls, seconds(lap) - calls, seconds(lap), busiest].map((time) => fixed(time * 1e6, 0));
}

/** Many moving things, sent as entities and by hand with packets. */
export default {
	workloads: () => [...Object.keys(TITLES), ...Object.keys(LOADS), "drawing"],
	run(plan) {
		const played = (plan.workloads.filter((name) => name in TITLES) as SceneName[]).flatMap((scene) =>
			playScene(plan, scene).map((lap) => ({ scene, lap, names: [TITLES[scene], lap.contestant] })),
		);
		const bytes: Table = {
			header: ["Scene", "Sent as", "Near each player", "Bytes down", "Bytes up"],
			rows: played.map(({ lap, names }) => [
				...names,
				fixed(lap.seen, 0),
				fixed(lap.bytesDown, 2),
				fixed(lap.bytesUp, 2),
			]),
			textColumns: 2,
		};
		const times: Table = {
			header: ["Scene", "Sent as", "The game's calls", "The library's frames", "Total", "Busiest frame"],
			rows: played
				.filter(({ scene }) => TIMED.includes(scene))
				.map(({ lap, names }) => [...names, ...timeCells(lap)]),
			textColumns: 2,
		};
		const loads: Table = {
			header: ["The server's work for", "Load", "Milliseconds", "Times the first", "Bytes, times the first"],
			rows: (plan.workloads.filter((name) => name in LOADS) as LoadName[]).flatMap((load) =>
				loadRows(plan, load),
			),
			textColumns: 2,
		};
		const drawing: Table = {
			header: ["Drawn with", "Code", "Receiving, µs", "Drawing, µs", "Times the first", "Garbage, KB"],
			rows: plan.workloads.includes("drawing") ? drawingRows(plan) : [],
			textColumns: 2,
		};
		const sectionOf = (key: string, title: string, table: Table): Section[] =>
			table.rows.length > 0 ? [{ key, title, text: renderTable(table), page: "docs/entities.md" }] : [];
		return {
			sections: [
				...sectionOf("entities-bytes", "Bytes for each update of an entity that moved", bytes),
				...sectionOf("entities-times", "Microseconds of the server's time in a tick", times),
				...sectionOf("entities-loads", "What clients, joiners and idle sets cost the server", loads),
				...sectionOf("entities-drawing", "A client's frame among 400 walkers", drawing),
			],
		};
	},
} satisfies Suite;
