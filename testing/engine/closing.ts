import { datatypes } from "./datatypes/datatypes";
import { pack } from "./runtime/varargs";
import type { Simulation } from "./Simulation";
import { stepUntil } from "./stepUntil";
import type { ShutdownOptions } from "./types";

/** How long Roblox waits for BindToClose functions. */
const CLOSE_SECONDS = 30;

/** Removes the players and starts the BindToClose functions. Gives a function that says whether all have returned. */
function beginClosing(simulation: Simulation, { reason, playersLeave }: ShutdownOptions): () => boolean {
	const { scheduler, closeCallbacks } = simulation.server;
	const removePlayers = () => simulation.connected.forEach((link) => simulation.removePlayer(link.player));
	simulation.status = "closing";
	if (playersLeave !== "after") removePlayers();
	const threads = closeCallbacks.map((callback) => scheduler.createThread(callback));
	closeCallbacks.clear();
	for (const thread of threads) simulation.closingThreads.push(thread);
	const args = pack((datatypes.Enum as unknown as typeof Enum).CloseReason[reason ?? "DeveloperShutdown"]);
	for (const thread of threads) scheduler.resume(thread, args);
	removePlayers();
	return () => simulation.closingThreads.every((thread) => coroutine.status(thread) === "dead");
}

export function close(simulation: Simulation): void {
	if (simulation.server.scheduler.stopped) return;
	const allReturned = beginClosing(simulation, {});
	stepUntil(simulation.universe, allReturned, CLOSE_SECONDS, () => "A BindToClose function did not return");
	simulation.universe.broker.leave(simulation.station);
	simulation.status = "closed";
}

export function shutDown(simulation: Simulation, options: ShutdownOptions): void {
	if (simulation.status !== "open") return;
	const { clock, server } = simulation;
	const allReturned = beginClosing(simulation, options);
	const deadline = clock.now + CLOSE_SECONDS;
	const check = (): void => {
		if (allReturned()) return simulation.halt();
		if (!clock.hasReached(deadline)) return server.scheduler.delay(0, check);
		server.output.warn(`A BindToClose function did not return in ${CLOSE_SECONDS} seconds`);
		simulation.halt();
	};
	server.scheduler.delay(0, check);
}
