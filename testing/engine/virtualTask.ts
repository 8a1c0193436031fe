import type { Scheduler } from "./runtime/Scheduler";
import { createTaskLibrary } from "./runtime/threadLibraries";
import { ownerOfRunningThread } from "./runtime/threads";
import { call, variadic } from "./runtime/varargs";

const NAMES = ["cancel", "defer", "delay", "spawn", "wait"] as const;

export type VirtualTask = Pick<typeof task, (typeof NAMES)[number]>;

const library: Record<string, Callback> = {};
for (const name of NAMES) {
	library[name] = variadic((args) => {
		const scheduler = ownerOfRunningThread() as Scheduler | undefined;
		if (scheduler === undefined) error(`task.${name} needs a peer. Call it inside peer.run or peer.spawn`, 0);
		return call(createTaskLibrary(scheduler, false)[name], args);
	});
}

/** `task` for a test's own code: that of whichever peer is running the caller. */
export const virtualTask = table.freeze(library) as unknown as VirtualTask;
