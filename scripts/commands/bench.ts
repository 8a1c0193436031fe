import { readFileSync, writeFileSync } from "node:fs";
import { cpus, loadavg, type } from "node:os";
import type { Audit, Sample, WorkloadInfo } from "../../bench/job";
import { askLune } from "../bench/askLune";
import { bitBufferTable } from "../bench/bitBufferTable";
import { buildPeers } from "../bench/buildPeers";
import { drawChart } from "../bench/drawChart";
import { fillPage } from "../bench/fillPage";
import { parseOptions } from "../bench/parseOptions";
import { pool } from "../bench/pool";
import { heatTable, reportSections, type Section } from "../bench/reportSections";
import { codecGroups, type Group, type Heat } from "../bench/results";
import { renderTable } from "../bench/Table";
import { buildDevPlace } from "../build/buildDevPlace";
import { CommandError } from "../support/CommandError";
import { fromRoot } from "../support/root";
import { readPin } from "../tools/readPin";

const FULL = { processes: 5, seconds: 0.06, scale: 10 };
const QUICK = { processes: 3, seconds: 0.02, scale: undefined };
const SCALED_PROCESSES = 3;
const BIT_BUFFER = "bitbuffer";

function select(workloads: WorkloadInfo[], [core, codecs]: Group[], only: string[]): WorkloadInfo[] {
	const known = [...workloads.map(({ name }) => name), BIT_BUFFER];
	const wanted = only.flatMap((name) => (name === "core" ? core.names : name === "codecs" ? codecs.names : [name]));
	const unknown = wanted.find((name) => !known.includes(name));
	if (unknown !== undefined)
		throw new CommandError(`Unknown workload "${unknown}". The workloads: ${known.join(", ")}.`);
	return workloads.filter(({ name }) => wanted.includes(name));
}

function writeDocs(heats: Heat[], sections: Section[], charted: Group): void {
	const noise = heats.flatMap(({ figures }) => figures.map((one) => one.noise)).sort((a, b) => a - b);
	const [typical, worst] = [noise[noise.length >> 1], noise[noise.length - 1]].map((part) => (part * 100).toFixed(1));
	const machine = [
		`Measured on ${cpus()[0].model.trim()} (${cpus().length} cores, ${type()})`,
		`with Lune ${readPin("lune", fromRoot("aftman.toml")).version}.`,
		`The standard error of a time is ${typical}% in the median and ${worst}% at worst.`,
	].join(" ");
	const page = fromRoot("docs/performance.md");
	writeFileSync(page, fillPage(readFileSync(page, "utf8"), [{ key: "machine", text: machine }, ...sections]));
	writeFileSync(fromRoot("docs/benchmark.svg"), drawChart(heats, charted));
	console.log("Wrote docs/performance.md and docs/benchmark.svg");
}

/** `npm run bench [-- options]`: races Bytelane against the unchecked limit and other libraries. */
export default function bench(args: string[]): void {
	const options = parseOptions(args);
	const peers = options.peers === undefined ? undefined : buildPeers(options.peers);
	const ask = askLune(buildDevPlace(), peers);

	const workloads = ask({ kind: "list" }) as WorkloadInfo[];
	const groups = codecGroups(workloads);
	const { processes, seconds, scale } = options.quick ? QUICK : FULL;
	const heats: Heat[] = [];
	for (const workload of options.only ? select(workloads, groups, options.only) : workloads) {
		for (const mode of options.modes) {
			const job = { workload: workload.name, mode };
			const audits = ask({ kind: "audit", ...job }) as Audit[];
			const races = Array.from({ length: processes }, (_, index) => {
				const scaled = mode === options.modes[0] && index < SCALED_PROCESSES;
				return ask({ kind: "race", ...job, seconds, scale: scaled ? scale : undefined }) as Sample[];
			});
			const heat = { workload, mode, figures: pool(audits, races) };
			console.log(`${renderTable(heatTable(heat))}\n`);
			heats.push(heat);
		}
	}

	const sections = heats.length > 0 ? reportSections(heats, groups) : [];
	const printed = ["growth", "means", "targets", "bytenet"];
	for (const { key, title, text } of sections) if (printed.includes(key)) console.log(`${title}\n${text}\n`);
	if (loadavg()[0] > cpus().length) console.log("The machine is busy: frames over a millisecond will look too slow.");
	if (options.write) writeDocs(heats, sections, groups[1]);

	if (options.only === undefined || options.only.includes(BIT_BUFFER)) {
		const text = bitBufferTable(ask, options.modes, { processes, seconds });
		console.log(`BitBuffer: construct, write, dump, construct and read\n${text}\n`);
		const page = fromRoot("docs/bitbuffer.md");
		if (options.write) writeFileSync(page, fillPage(readFileSync(page, "utf8"), [{ key: BIT_BUFFER, text }]));
	}
}
