import { CommandError } from "./CommandError";

/** Returns the choices that a command line names, or all of them when it names none. */
export function choose<Choice extends string>(noun: string, names: string[], choices: readonly Choice[]): Choice[] {
	if (names.length === 0) return [...choices];
	return names.map((name) => {
		const choice = choices.find((candidate) => candidate === name);
		if (choice === undefined)
			throw new CommandError(`Unknown ${noun} "${name}". Use one of: ${choices.join(", ")}.`);
		return choice;
	});
}
