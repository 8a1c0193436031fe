import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { askLune } from "../bench/askLune";
import { bitBufferTable } from "../bench/bitBufferTable";
import { drawChart } from "../bench/drawChart";
import { fillPage } from "../bench/fillPage";
import { parseOptions } from "../bench/parseOptions";
import { pool } from "../bench/pool";
import { reportSections } from "../bench/reportSections";
import { BLINK, BYTENET, LIMIT, MODES, RUNTIME } from "../bench/results";
import { buildDevPlace } from "../build/buildDevPlace";
import { fromRoot } from "../support/root";

const group = { title: "Pair", names: ["a", "b"] };

function heatsOf(timesByWorkload) {
	return Object.entries(timesByWorkload).flatMap(([name, times]) =>
		MODES.map((mode) => ({
			workload: { name, title: name, kind: "codec" },
			mode,
			figures: Object.entries(times).map(([contestant, time]) => ({
				...{ contestant, send: time / 2, receive: time / 2, noise: 0, growth: 10 },
				...{ bytes: contestant === RUNTIME ? 101 : 100, compressedBytes: 90, calls: 1, allocated: 100 },
			})),
		})),
	);
}

const heats = heatsOf({
	a: { [LIMIT]: 1, [RUNTIME]: 1, [BLINK]: 1.4, [BYTENET]: 1.699 },
	b: { [LIMIT]: 1, [RUNTIME]: 4, [BLINK]: 5.6, [BYTENET]: 8 },
});
const section = (key) =>
	reportSections(heats, [group])
		.find((one) => one.key === key)
		.text.replace(/ +/g, " ");

test("every workload delivers what was sent, in both modes", () => {
	const ask = askLune(buildDevPlace());
	const workloads = ask({ kind: "list" });
	assert.equal(workloads.length, 10);
	for (const { name } of workloads) {
		for (const mode of MODES) {
			// An audit raises at the first value that differs.
			const audits = ask({ kind: "audit", workload: name, mode });
			assert.equal(audits[0].contestant, LIMIT);
			for (const { contestant, bytes } of audits) assert.ok(bytes > 125, `${contestant} sent ${name}`);
		}
	}
});

test("BitBuffer reads back every save, and no verdict is given without the original", () => {
	// A race raises if a save reads back wrong.
	const table = bitBufferTable(askLune(buildDevPlace()), ["interpreted"], { processes: 1, seconds: 0.001 });
	assert.match(table, /unaligned +\| interpreted \| 65,540 \| +[\d.,]+ \| +- \| +- \| +20: - /);
});

test("targets are judged on the geometric mean, each mode against its own", () => {
	assert.match(section("targets"), /Unchecked limit \| native \| 0.45 \| 0.50 met/);
	assert.match(section("targets"), /Blink \| native \| 1.50 \| 1.(39|40) missed/);
	assert.match(section("targets"), /Blink \| interpreted \| 1.20 \| 1.(39|40) met/);
	assert.doesNotMatch(section("targets"), /QuickNet/);
});

test("a near miss and a spare byte are misses", () => {
	assert.match(section("bytenet"), /\| a \| 1.69 missed \| 1.69 missed \| 101 to 100 missed/);
	assert.match(section("bytenet"), /\| b \| 2.00 met/);
});

test("no mean is given for a group that ran in part", () => {
	const keys = reportSections(heats.slice(0, 2), [group]).map(({ key }) => key);
	assert.deepEqual(keys, ["native", "interpreted", "bytes", "allocation", "growth", "bytenet"]);
});

test("a slow spell that hits the whole field is not noise", () => {
	const race = (...times) => times.map((time) => ({ send: time, receive: time }));
	const [first] = pool([{}, {}], [race(1, 2), race(3, 6)]);
	assert.equal(first.send, 2);
	assert.ok(first.noise < 1e-9);
	assert.ok(pool([{}, {}], [race(1, 2), race(2, 2)])[0].noise > 0.1);
});

test("one disturbed process does not move a figure", () => {
	const race = (...times) => times.map((time) => ({ send: time, receive: time }));
	const figures = pool([{}, {}, {}], [race(1, 2, 3), race(1, 20, 3), race(1, 2, 3)]);
	assert.deepEqual(
		figures.map(({ send }) => send),
		[1, 2, 3],
	);
});

test("the page has a place for every table, and filling it twice changes nothing", () => {
	const sections = reportSections(heats, [group]);
	const page = fillPage(readFileSync(fromRoot("docs/performance.md"), "utf8"), sections);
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
	assert.throws(() => parseOptions(["--mode", "jit"]), /no mode "jit"/);
	assert.throws(() => parseOptions(["--write", "--peers", "x", "--only", "small"]), /--write replaces every figure/);
});
