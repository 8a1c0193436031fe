import { parseArgs } from "node:util";
import { buildDevPlace } from "../build/buildDevPlace";
import { CommandError } from "../support/CommandError";
import { runLune } from "../support/runLune";

const USAGE = "Usage: npm run soak [-- --clients 100 --seconds 600 --seed 1]";
const DEFAULTS = { clients: "100", seconds: "600", seed: "1" };

function readSettings(args: string[]): Record<string, string | undefined> {
	const text = { type: "string" } as const;
	try {
		return { ...DEFAULTS, ...parseArgs({ args, options: { clients: text, seconds: text, seed: text } }).values };
	} catch (error) {
		throw new CommandError(`${(error as Error).message}\n${USAGE}`);
	}
}

/** `npm run soak`: plays a long, rough game in the simulator and checks that nothing is lost or leaked. */
export default function soak(args: string[]): void {
	const settings = readSettings(args);
	const numbers = Object.keys(DEFAULTS).map((name) => {
		const value = settings[name] ?? "";
		if (!/^[1-9]\d*$/.test(value)) throw new CommandError(`--${name} must be a whole number above 0.\n${USAGE}`);
		return value;
	});
	runLune("tests/soak/run.luau", [buildDevPlace(), ...numbers]);
}
