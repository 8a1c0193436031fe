import type { FrameJob, FrameLap } from "../../../bench/frame/job";
import type { Mode } from "../../../bench/job";
import { COMPILED, isPeer, RUNTIME } from "../contestants";
import { headline } from "../headline";
import { describeNoise, pool, type Pooled } from "../pool";
import type { Plan, Section, Suite } from "../Suite";
import { fixed, ratio, renderTable, type Table } from "../Table";

type Variant = FrameJob["variant"];

interface Heat {
	variant: Variant;
	mode: Mode;
	laps: (FrameLap & Pooled)[];
}

const TITLES: Record<Variant, string> = {
	ordinary: "Ordinary",
	one: "One message",
	unreliable: "Unreliable",
	rateLimit: "Rate limit",
	instance: "An Instance",
	text: "A string",
	choice: "An enumeration",
	wide: "Four kinds of field",
	mixed: "Mixed",
	lists: "Lists",
	idle: "Idle",
};
const STAGES = ["Client send", "Server receive", "Server send", "Client receive"];

function runHeat({ ask, rivals, processes, seconds }: Plan, variant: Variant, mode: Mode): Heat {
	const job: FrameJob = { variant, mode, rivals, seconds };
	const races = Array.from({ length: processes }, () => ask(job) as FrameLap[]);
	return { variant, mode, laps: pool(races).map((pooled, index) => ({ ...races[0][index], ...pooled })) };
}

/** Rows of a variant, a mode, a contestant and that contestant's figures. */
function tableOf(heats: Heat[], header: string[], cells: (lap: FrameLap, heat: Heat) => string[] | undefined): Table {
	const rows = heats.flatMap((heat) =>
		heat.laps.flatMap((lap) => {
			const figures = cells(lap, heat);
			return figures ? [[TITLES[heat.variant], heat.mode, lap.contestant, ...figures]] : [];
		}),
	);
	return { header: ["Frame", "Mode", ...header], rows, textColumns: 3 };
}

/** Bytelane's speed as a multiple of a peer's, without a build step and compiled. */
function speedCells(rival: FrameLap, { laps }: Heat): string[] | undefined {
	const own = laps.filter(({ contestant }) => contestant === RUNTIME || contestant === COMPILED);
	if (!isPeer(rival.contestant)) return undefined;
	return rival.stages.map((time, stage) => own.map(({ stages }) => ratio(time / stages[stage])).join(" / "));
}

/** The README's table, with a time for each mode that ran. */
function frameHeadline(heats: Heat[]): Section[] {
	const modes = heats.filter(({ variant }) => variant === "ordinary");
	if (modes.length === 0) return [];
	const lapsOf = (contestant: string) => modes.map(({ laps }) => laps.find((lap) => lap.contestant === contestant)!);
	const times = (first: number, second: number, digits: number) => (contestant: string) =>
		lapsOf(contestant)
			.map(({ stages }) => fixed((stages[first] + stages[second]) * 1e6, digits))
			.join(" / ");
	const contestants = modes[0].laps.map(({ contestant }) => contestant);
	return [
		headline("headline-frame", "An ordinary frame", contestants, [
			["The server, µs", times(1, 2, 0)],
			["A client, µs", times(0, 3, 1)],
			["Bytes for a player", (contestant) => fixed(lapsOf(contestant)[0].bytes, 0)],
		]),
	];
}

function sectionsOf(heats: Heat[]): Section[] {
	const busy = heats.filter(({ variant }) => variant !== "idle");
	const idle = heats.filter(({ variant }) => variant === "idle");
	const tables: [key: string, title: string, table: Table][] = [
		[
			"frame-times",
			"Microseconds a frame: for one client, and for the server with 50 players",
			tableOf(busy, ["Contestant", ...STAGES], ({ stages }) => stages.map((time) => fixed(time * 1e6, 2))),
		],
		[
			"frame-bytes",
			"Bytes and remote calls for one player, and the bytes that each stage allocates",
			tableOf(
				busy.filter(({ mode }) => mode === heats[0].mode),
				["Contestant", "Bytes", "Calls", ...STAGES],
				({ bytes, calls, allocated }) => [bytes, calls, ...allocated].map((count) => fixed(count, 0)),
			),
		],
		[
			"frame-idle",
			"Nanoseconds of a frame without messages",
			tableOf(idle, ["Contestant", "Server, 1 player", "Server, 100 players", "Client"], ({ stages }) =>
				stages.map((time) => fixed(time * 1e9, 0)),
			),
		],
		[
			"frame-speed",
			"How many times as fast Bytelane is, without a build step / compiled",
			tableOf(busy, ["Against", ...STAGES], speedCells),
		],
	];
	return [
		...tables
			.filter(([, , table]) => table.rows.length > 0)
			.map(([key, title, table]) => ({ key, title, text: renderTable(table) })),
		{ key: "frame-noise", title: "Noise", text: describeNoise(heats.flatMap(({ laps }) => laps)) },
		...frameHeadline(heats),
	];
}

/** A server's ordinary frame: a few small messages for each of many players. */
export default {
	workloads: () => Object.keys(TITLES),
	run(plan) {
		const variants = plan.workloads as Variant[];
		return {
			sections: sectionsOf(variants.flatMap((variant) => plan.modes.map((mode) => runHeat(plan, variant, mode)))),
		};
	},
} satisfies Suite;
