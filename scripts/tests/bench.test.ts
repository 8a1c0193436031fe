import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { askLune } from "../bench/askLune";
import { bulkHeadline } from "../bench/bulk/bulkHeadline";
import { drawChart } from "../bench/bulk/drawChart";
import { reportSections } from "../bench/bulk/reportSections";
import { LIMIT, MODES, RUNTIME, USUAL_RIVALS } from "../bench/contestants";
import { fillPage } from "../bench/fillPage";
import { findSuites } from "../bench/findSuites";
import { parseOptions } from "../bench/parseOptions";
import { pool } from "../bench/pool";
import { selectWorkloads } from "../bench/selectWorkloads";
import { buildDevPlace } from "../build/buildDevPlace";
import { fromRoot } from "../support/root";

const suites = findSuites();
const readPage = (page = "docs/performance.md") => readFileSync(fromRoot(page), "utf8");
const group = { title: "Pair", names: ["a", "b"] };

function heatsOf(timesByWorkload) {
	return Object.entries(timesByWorkload).flatMap(([name, times]) =>
		MODES.map((mode) => ({
			workload: { name, title: name, kind: name === "b" ? "query" : "codec" },
			mode,
			figures: Object.entries(times).map(([contestant, time]) => ({
				...{ contestant, stages: [time / 2, time / 2], noise: 0, growth: 10 },
				...{ bytes: contestant === RUNTIME ? 101 : 100, compressedBytes: 90, calls: 1, allocated: [202, 50] },
			})),
		})),
	);
}

const heats = heatsOf({
	a: { [LIMIT]: 1, [RUNTIME]: 1, Blink: 0.999, QuickNet: 2 },
	b: { [LIMIT]: 1, [RUNTIME]: 4, Blink: 16, QuickNet: 8 },
});
const section = (key) =>
	reportSections(heats, [group])
		.find((one) => one.key === key)
		.text.replace(/ +/g, " ");

test("every workload delivers what was sent, in both modes", () => {
	const ask = askLune(buildDevPlace(), "bulk");
	const workloads = ask({ kind: "list" });
	assert.equal(workloads.length, 10);
	for (const { name } of workloads) {
		for (const mode of MODES) {
			// An audit raises at the first value that differs.
			const audits = ask({ kind: "audit", workload: name, mode, rivals: USUAL_RIVALS });
			assert.equal(audits[0].contestant, LIMIT);
			for (const { contestant, bytes } of audits) assert.ok(bytes > 125, `${contestant} sent ${name}`);
		}
	}
});

function runBriefly(name, rivals) {
	const suite = suites.get(name);
	const ask = askLune(buildDevPlace(), name);
	const plan = { ask, workloads: suite.workloads(ask), modes: ["interpreted"], rivals, quick: true };
	return suite.run({ ...plan, processes: 1, seconds: 0.001 }).sections;
}

test("every variant of the ordinary frame delivers what was sent, and has its place on the page", () => {
	// A job raises at the first value that differs, and at a warning of a limit.
	const sections = runBriefly("frame", ["compiled"]);
	const [times, bytes, idle] = sections.map(({ text }) => text.replace(/ +/g, " "));
	assert.equal(times.match(/\| Bytelane( compiled)?( \| [\d.,]+){4} \|/g).length, 20);
	assert.match(bytes, /Ordinary \| interpreted \| Bytelane \| \d\d \| 2 \|/);
	assert.match(idle, /Idle \| interpreted \| Bytelane( \| [\d,]+){3} \|/);
	for (const part of [...sections, { key: "frame-speed", text: "" }]) {
		assert.ok(fillPage(readPage(part.page), [part]).includes(part.text));
	}

	const figuresIn = (text, row) =>
		text.split(row)[1].split("\n")[0].replaceAll(",", "").split("|").slice(1, -1).map(Number);
	const [clientSend, serverReceive, serverSend, clientReceive] = figuresIn(times, "Bytelane ");
	const { text: headline } = sections.find(({ page }) => page === "README.md");
	assert.ok(Math.abs(figuresIn(headline, "The server")[0] - serverReceive - serverSend) < 0.6);
	assert.ok(Math.abs(figuresIn(headline, "A client")[0] - clientSend - clientReceive) < 0.07);
});

test("what a game loads is counted for each side, and has its place on the page", () => {
	const [part] = runBriefly("loading", []);
	assert.match(part.text.replace(/ +/g, " "), /server \| 1\d\d \| \d\d \|.*\n.*client \| 1\d\d \|/);
	assert.ok(fillPage(readPage(), [part]).includes(part.text));
});

test("BitBuffer reads back every save, and no ratio is given without the original", () => {
	// A race raises if a save reads back wrong.
	assert.match(runBriefly("bitBuffer", [])[0].text, /unaligned +\| interpreted \| 65,540 \| +[\d.,]+ \| +- \| +- \|/);
});

test("--only picks workloads and groups from any suite", () => {
	const open = (names, groups) => ({ suite: { workloads: () => names, groups: () => groups } });
	const all = [open(["a", "b", "c"], { pair: ["a", "b"] }), open(["d"], {})];
	const select = (only) => selectWorkloads(all, only).map(({ workloads }) => workloads);
	assert.deepEqual(select(undefined), [["a", "b", "c"], ["d"]]);
	assert.deepEqual(select(["pair"]), [["a", "b"]]);
	assert.deepEqual(select(["d", "c"]), [["c"], ["d"]]);
	assert.throws(() => select(["e"]), /Unknown workload "e". The workloads: a, b, c, pair, d/);
});

test("speeds against peers are rounded down, and their mean is geometric", () => {
	assert.match(section("against"), /\| a \| 0.99 \/ 0.99 \| 2.00 \/ 2.00/);
	assert.match(section("against"), /\| Mean: pair \| 1.99 \/ 1.99 \| 2.00 \/ 2.00/);
});

test("the README gets each library's geometric mean, and only from a whole run", () => {
	const [headline] = bulkHeadline(heats, group);
	const [header, , times, bytes] = headline.text.replace(/ +/g, " ").split("\n");
	assert.equal(header, "| Bulk data | Bytelane | Blink | QuickNet |");
	assert.match(times, /µs \| 2,000,000 \/ 2,000,000 \| 3,997,999 \/ 3,997,999 \| 4,000,000 /);
	assert.equal(bytes, "| Bytes | 101 | 100 | 100 |");
	assert.ok(fillPage(readPage(headline.page), [headline]).includes(headline.text));
	assert.deepEqual(bulkHeadline(heats.slice(1), group), []);
});

test("only the workloads in which a peer is faster are listed as slower", () => {
	assert.deepEqual(section("slower").split("\n").slice(2), [
		"| Blink | a | 0.99 / 0.99 | 0.99 / 0.99 | 0.99 / 0.99 |",
	]);
});

test("queries show the bytes allocated beside the bytes sent", () => {
	assert.match(section("queries"), /Bytelane \| 101 \| 202 \(2.00\) \| 50 \(0.50\)/);
});

test("no mean is given for a group that ran in part", () => {
	const sections = reportSections(heats.slice(0, 2), [group]);
	assert.ok(sections.every(({ key, text }) => key !== "means" && !text.includes("Mean")));
});

test("a slow spell that hits the whole field is not noise", () => {
	const race = (...times) => times.map((time) => ({ stages: [time, time] }));
	const [first] = pool([race(1, 2), race(3, 6)]);
	assert.equal(first.stages[0], 2);
	assert.ok(first.noise < 1e-9);
	assert.ok(pool([race(1, 2), race(2, 2)])[0].noise > 0.1);
});

test("one disturbed process does not move a figure", () => {
	const race = (...times) => times.map((time) => ({ stages: [time, time] }));
	const figures = pool([race(1, 2, 3), race(1, 20, 3), race(1, 2, 3)]);
	assert.deepEqual(
		figures.map(({ stages }) => stages[0]),
		[1, 2, 3],
	);
});

test("the page has a place for every table, and filling it twice changes nothing", () => {
	const sections = reportSections(heats, [group]);
	const page = fillPage(readPage(), sections);
	for (const { text } of sections) assert.ok(page.includes(text));
	assert.equal(fillPage(page, sections), page);
	assert.throws(() => fillPage("# Empty", sections), /no place marked <!-- bench:native -->/);
});

test("the chart's bars are in proportion to speed", () => {
	const widthOf = (paint) =>
		Number(new RegExp(`width="([\\d.]+)"[^>]*class="${paint}"`).exec(drawChart(heats, group))[1]);
	assert.equal(widthOf("own") / widthOf("limit"), 0.5);
});

test("bad options are refused with the usage", () => {
	assert.throws(() => parseOptions(["--fast"]), /--fast[^]*Usage/);
	assert.throws(() => parseOptions(["--rivals", "zap"]), /Unknown rival "zap"/);
	assert.throws(() => parseOptions(["--mode", "jit"]), /no mode "jit"/);
	assert.throws(() => parseOptions(["--write", "--peers", "x", "--only", "small"]), /--write replaces every figure/);
});
