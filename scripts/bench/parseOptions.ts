import path from "node:path";
import { parseArgs } from "node:util";
import type { Mode } from "../../bench/job";
import { CommandError } from "../support/CommandError";
import { MODES } from "./results";

export interface Options {
	peers?: string;
	only?: string[];
	modes: readonly Mode[];
	quick: boolean;
	write: boolean;
}

const USAGE = `Usage: npm run bench -- [options]
  --peers <folder>   also race the libraries in this folder (see docs/performance.md)
  --only <names>     run these workloads, separated by commas; "core" and "codecs" name groups
  --mode <mode>      run only "native" or "interpreted"
  --quick            shorter races, and no run at ten times the data
  --write            rewrite the tables of docs/performance.md and draw docs/benchmark.svg`;

function refuse(problem: string): never {
	throw new CommandError(`${problem}\n\n${USAGE}`);
}

function readFlags(args: string[]) {
	const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
	try {
		return parseArgs({ args, options: { peers: text, only: text, mode: text, quick: flag, write: flag } }).values;
	} catch (error) {
		return refuse((error as Error).message);
	}
}

export function parseOptions(args: string[]): Options {
	const { peers, only, mode, quick = false, write = false } = readFlags(args);
	const modes = MODES.filter((known) => mode === undefined || known === mode);
	if (modes.length === 0) refuse(`There is no mode "${mode}".`);
	if (write && (quick || peers === undefined || only !== undefined || mode !== undefined)) {
		refuse("--write replaces every figure, so it needs --peers and none of --only, --mode and --quick.");
	}
	// npm runs scripts in the checkout, and tells them where the user was.
	const peersFolder = peers === undefined ? undefined : path.resolve(process.env.INIT_CWD ?? ".", peers);
	return { peers: peersFolder, only: only?.split(","), modes, quick, write };
}
