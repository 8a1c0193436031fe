import type { Kind, RemotesJob, RemotesLap } from "../../../bench/remotes/job";
import { mean } from "../pool";
import type { Suite } from "../Suite";
import { fixed, renderTable } from "../Table";

const TITLES: Record<Kind, string> = { packet: "A packet", typed: "Wrapped, with types", untyped: "Wrapped" };
const COLUMNS: [title: string, stages: number[]][] = [
	["A client, µs", [0, 3]],
	["The server, µs", [1, 2]],
];

/** `wrapRemote` against a packet, as the mean of several processes. */
export default {
	workloads: () => ["remotes"],
	run(plan) {
		const rows = plan.modes.flatMap((mode) => {
			const job: RemotesJob = { mode, seconds: plan.seconds };
			const races = Array.from({ length: plan.processes }, () => plan.ask(job) as RemotesLap[]);
			const timeOf = (lap: number, stages: number[]) =>
				mean(races.map((race) => stages.reduce((sum, stage) => sum + race[lap].stages[stage], 0)));
			return races[0].map(({ kind, bytes }, lap) => [
				TITLES[kind],
				mode,
				...COLUMNS.flatMap(([, stages]) => [
					fixed(timeOf(lap, stages) * 1e6, 1),
					fixed(timeOf(lap, stages) / timeOf(0, stages), 2),
				]),
				fixed(bytes, 0),
			]);
		});
		const header = ["Sent as", "Mode", ...COLUMNS.flatMap(([title]) => [title, "Times a packet's"]), "Bytes"];
		const title = "A wrapped RemoteEvent: a frame of two messages from each of 50 players, and two to each";
		return { sections: [{ key: "remotes", title, text: renderTable({ header, rows, textColumns: 2 }) }] };
	},
} satisfies Suite;
