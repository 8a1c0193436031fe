import type { Simulation } from "./Simulation";

const DEFAULT_TIMEOUT = 60;

/** Steps until a condition holds. A timeout names the first uncaught error too, which is the usual cause. */
export function stepUntil(
	simulation: Simulation,
	condition: () => unknown,
	timeout = DEFAULT_TIMEOUT,
	describeWait = () => "The condition did not come true",
): void {
	const deadline = simulation.clock.now + timeout;
	for (let met = condition(); met === undefined || met === false; met = condition()) {
		if (simulation.clock.hasReached(deadline)) {
			const cause = simulation.errors.isEmpty() ? "" : `\nThe first uncaught error: ${simulation.errors[0]}`;
			error(`Timed out after ${timeout} simulated seconds. ${describeWait()}${cause}`, 0);
		}
		simulation.step();
	}
}
