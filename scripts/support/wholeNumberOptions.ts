import { parseArgs } from "node:util";
import { CommandError } from "./CommandError";

/** Reads `--name N` options for a Lune launcher. Returns their values in the order of `defaults`. */
export function wholeNumberOptions(
	command: string,
	args: string[],
	defaults: Record<string, number>,
	least: number,
): string[] {
	const names = Object.keys(defaults);
	const usage = `Usage: npm run ${command} [-- ${names.map((name) => `--${name} N`).join(" ")}]`;
	const options = Object.fromEntries(names.map((name) => [name, { type: "string" } as const]));
	let values: Record<string, string | undefined>;
	try {
		values = parseArgs({ args, options }).values;
	} catch (error) {
		throw new CommandError(`${(error as Error).message}\n${usage}`);
	}
	return names.map((name) => {
		const value = values[name] ?? String(defaults[name]);
		if (/^\d{1,10}$/.test(value) && Number(value) >= least) return value;
		throw new CommandError(`--${name} must be a whole number from ${least}, of up to ten digits.\n${usage}`);
	});
}
