import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { stripVTControlCharacters } from "node:util";
import { root } from "./root";

export interface Tally {
	passed: number;
	failed: number;
}

/** A runner that dies counts as a failure, whatever it reported. */
function withExitStatus(tally: Tally, status: number | null): Tally {
	return status === 0 ? tally : { passed: tally.passed, failed: Math.max(tally.failed, 1) };
}

/** Runs a program that ends with `N passed, N failed`, showing all its output but that line. */
export async function runCountingProgram(program: string, args: string[]): Promise<Tally> {
	const child = spawn(program, args, { cwd: root, stdio: ["ignore", "pipe", "inherit"] });
	let tally: Tally = { passed: 0, failed: 1 };
	createInterface(child.stdout).on("line", (line) => {
		const counts = /^(\d+) passed, (\d+) failed/.exec(stripVTControlCharacters(line));
		if (counts) tally = { passed: Number(counts[1]), failed: Number(counts[2]) };
		else console.log(line);
	});
	const [status] = (await once(child, "close")) as [number | null];
	return withExitStatus(tally, status);
}

/** Runs `node:test` files written in TypeScript, one at a time because several of them build into the checkout. */
export function runNodeSuites(files: string[]): Tally {
	const folder = mkdtempSync(path.join(tmpdir(), "bytelane-"));
	const report = path.join(folder, "report.tap");
	const reporters = [
		...["--test-reporter=spec", "--test-reporter-destination=stdout"],
		...["--test-reporter=tap", `--test-reporter-destination=${report}`],
	];
	const args = ["--import", "tsx", "--test", "--test-concurrency=1", ...reporters, ...files];
	const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });

	const tap = readFileSync(report, "utf8");
	rmSync(folder, { recursive: true });
	const count = (label: string): number => Number(new RegExp(`^# ${label} (\\d+)`, "m").exec(tap)?.[1] ?? 0);
	return withExitStatus({ passed: count("pass"), failed: count("fail") + count("cancelled") }, status);
}
