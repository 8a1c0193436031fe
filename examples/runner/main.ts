import { describeMarket } from "./describeMarket";
import { playMarket } from "./playMarket";

/** Plays the example and prints it. Returns whether it ran without a warning or an error. */
export function main(): boolean {
	const [bytelane, plain] = [playMarket("Bytelane"), playMarket("plain")];
	print(describeMarket(bytelane, plain));
	const problems = [...bytelane.problems, ...plain.problems];
	for (const problem of problems) warn(problem);
	return problems.isEmpty();
}
