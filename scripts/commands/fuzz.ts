import { randomInt } from "node:crypto";
import { parseArgs } from "node:util";
import { buildDevPlace } from "../build/buildDevPlace";
import { CommandError } from "../support/CommandError";
import { runLune } from "../support/runLune";

const USAGE = "Usage: npm run fuzz [-- --seconds <whole number> --seed <whole number>]";

function parseOptions(args: string[]): string[] {
	try {
		const { values } = parseArgs({ args, options: { seconds: { type: "string" }, seed: { type: "string" } } });
		return [values.seconds ?? "60", values.seed ?? String(randomInt(2 ** 30))];
	} catch {
		throw new CommandError(USAGE);
	}
}

/** `npm run fuzz [-- --seconds N --seed N]`: runs the codecs' property tests on new seeds, for a minute by default. */
export default function fuzz(args: string[]): void {
	const options = parseOptions(args);
	if (!options.every((option) => /^\d{1,10}$/.test(option))) throw new CommandError(USAGE);
	runLune("tests/fuzz/run.luau", [buildDevPlace(), ...options]);
}
