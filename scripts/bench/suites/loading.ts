import type { Load, LoadingJob } from "../../../bench/loading/job";
import { median } from "../pool";
import type { Suite } from "../Suite";
import { fixed, renderTable } from "../Table";

/** What a game that uses only packets loads. */
export default {
	workloads: () => ["loading"],
	run({ ask, modes, rivals }) {
		const loads = ask({ mode: modes[0], rivals } satisfies LoadingJob) as Load[];
		const rows = loads.map(({ contestant, side, modules, nativeModules, seconds }) => [
			contestant,
			side,
			fixed(modules, 0),
			fixed(nativeModules, 0),
			fixed(median(seconds) * 1e3, 1),
		]);
		const header = ["Library", "Side", "Modules", "Marked native", "ms"];
		const title = "Requiring Bytelane and defining a packet";
		return { sections: [{ key: "loading", title, text: renderTable({ header, rows, textColumns: 2 }) }] };
	},
} satisfies Suite;
