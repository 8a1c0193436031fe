// One thread runs at a time, so one flag serves every peer of every world.
let parallel = false;

export function isParallel(): boolean {
	return parallel;
}

/** Runs engine code that resumes threads, as a parallel phase. */
export function inParallel(action: () => void): void {
	const before = parallel;
	parallel = true;
	const [finished, problem] = pcall(action);
	parallel = before;
	if (!finished) error(problem, 0);
}

export function refuseInParallel(member: string, use: "call" | "read" | "write" = "call"): void {
	if (parallel) error(`${use === "call" ? "Function" : "Property"} ${member} is not safe to ${use} in parallel`, 0);
}
